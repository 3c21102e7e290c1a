import { Echo } from '../model/transcript/echo.ts';
import { Excerpt } from '../model/transcript/excerpt.ts';
import { Reply } from '../model/transcript/reply.ts';
import { erasedText, typedLines } from '../model/transcript/typed-text.ts';
import { MARKER_CODE } from './run/markers.ts';
import { isWrapper } from './run/wrapper.ts';

/** The first and last half of this much output are kept for a wait that comes later. */
const KEPT_OUTPUT_BYTES = 192 * 1024;

/** The echo of longer input is only recognised for its last part. */
const KEPT_INPUT_BYTES = 64 * 1024;

/** Earlier input may still be waiting in the terminal, to be echoed by a line editor. */
const KEPT_EARLIER_BYTES = 4096;

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const NOTHING = Buffer.alloc(0);

/** Ends whatever sequence and line were cut off. */
const BREAK = Buffer.from('\x1b\\\x18\n');

const RUN_START = new RegExp(`^${MARKER_CODE};\\w+;start;`);

/** The latest input, from the start of its line, and the output since. Nothing is parsed until a wait asks. */
export class OutputLog {
  readonly #output = new Excerpt(KEPT_OUTPUT_BYTES);
  #input: Buffer = NOTHING;
  #earlier: Buffer = NOTHING;
  #editing = false;
  #ended = false;
  /** The input was a run's, whose output starts at its marker. */
  #inRun = false;
  /** How much of the output came before the last piece of input. */
  #old = 0;

  /** `editing`: a line editor has the terminal. */
  input(data: Uint8Array, editing: boolean): void {
    if (isWrapper(data)) {
      this.clear();
      this.#inRun = true;
      return;
    }
    this.#inRun = false;
    if (this.#input.length === 0 || this.#isEchoed() || this.#output.total > KEPT_INPUT_BYTES) {
      this.#earlier = lastBytes(this.#earlier, this.#input, KEPT_EARLIER_BYTES);
      this.#input = NOTHING;
      this.#editing = editing;
      this.#output.clear();
    }
    this.#input = lastBytes(this.#input, data, KEPT_INPUT_BYTES);
    this.#old = this.#output.length;
  }

  /** The program has ended, so any more output is another's. */
  ended(): void {
    this.#ended = true;
  }

  /** Another program has taken over, perhaps a while ago: its first output must not be lost. */
  respawned(): void {
    if (this.#ended) this.clear();
  }

  output(data: Uint8Array): void {
    this.respawned();
    this.#output.write(data);
  }

  gap(): void {
    this.#output.write(BREAK);
  }

  clear(): void {
    this.#output.clear();
    this.#input = NOTHING;
    this.#earlier = NOTHING;
    this.#old = 0;
    this.#editing = this.#inRun = this.#ended = false;
  }

  /** A reader that has been given everything so far. */
  replay(): Reply {
    const input = this.#input.toString();
    const others = [...erasedText(input), ...typedLines(this.#earlier.toString())];
    const echo = new Echo(typedLines(input), others, this.#editing);
    const reply = new Reply(echo, this.#inRun ? RUN_START : undefined);
    const { head, tail } = this.#output.parts();
    reply.write(head.subarray(0, this.#old));
    reply.forget();
    reply.write(head.subarray(this.#old));
    if (tail.length > 0) reply.write(Buffer.concat([BREAK, tail]));
    return reply;
  }

  /** The input was a whole line, and a line feed has answered it. */
  #isEchoed(): boolean {
    const last = this.#input.at(-1);
    if (last !== CARRIAGE_RETURN && last !== LINE_FEED) return false;
    return this.#output.bytes.subarray(this.#old, this.#output.length).includes(LINE_FEED);
  }
}

function lastBytes(first: Uint8Array, second: Uint8Array, count: number): Buffer {
  const tail = second.subarray(-count);
  return Buffer.concat([first.subarray(Math.max(0, first.length + tail.length - count)), tail]);
}
