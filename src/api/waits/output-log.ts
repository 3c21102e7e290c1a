import { Echo } from '../../model/transcript/echo.ts';
import { EchoFilter } from '../../model/transcript/echo-filter.ts';
import { Excerpt } from '../../model/transcript/excerpt.ts';
import { erasedText, typedLines } from '../../model/transcript/typed-text.ts';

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

/** The latest input, from the start of its line, and the output since. Nothing is parsed until a wait asks. */
export class OutputLog {
  readonly #output = new Excerpt(KEPT_OUTPUT_BYTES);
  #input: Buffer = NOTHING;
  #earlier: Buffer = NOTHING;
  #editing = false;
  /** The shell may draw its prompt again as it takes the line, and that is no output. */
  #enteredAtShell = false;
  #ended = false;
  /** If the input was a run's wrapper: the OSC after which its output begins. */
  #opening: RegExp | undefined;
  /** How much of the output came before the last piece of input. */
  #old = 0;

  /** `editing`: a line editor may have the terminal. `atShell`: a shell's editor certainly has. */
  input(data: Uint8Array, editing: boolean, atShell = false): void {
    this.#enteredAtShell = atShell && data.at(-1) === CARRIAGE_RETURN;
    this.#opening = undefined;
    if (this.#input.length === 0 || this.#isEchoed() || this.#output.total > KEPT_INPUT_BYTES) {
      this.#earlier = lastBytes(this.#earlier, this.#input, KEPT_EARLIER_BYTES);
      this.#input = NOTHING;
      this.#editing = editing;
      this.#output.clear();
    }
    this.#input = lastBytes(this.#input, data, KEPT_INPUT_BYTES);
    this.#old = this.#output.length;
  }

  /** The last input was a run's wrapper, so nothing counts as output before the OSC that `opening` matches. */
  wrapped(opening: RegExp): void {
    this.clear();
    this.#opening = opening;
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
    this.#opening = undefined;
    this.#editing = this.#enteredAtShell = this.#ended = false;
  }

  /** A reader that has been given everything so far. */
  replay(): EchoFilter {
    const input = this.#input.toString();
    const others = [...erasedText(input), ...typedLines(this.#earlier.toString())];
    const echo = new Echo(typedLines(input), others, this.#editing);
    const reply = new EchoFilter(echo, this.#opening);
    if (this.#enteredAtShell) reply.skipEditor();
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
