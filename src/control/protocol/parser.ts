// The stream is lines of bytes. Between `%begin` and the `%end` or `%error` that repeats its three numbers,
// every line is body text, whatever it looks like; outside, every line is a message of its own.

import { PanewireError } from '../../common/errors.ts';
import { BEGIN, type Delimiter, END, ERROR, readDelimiter } from './block-delimiter.ts';
import type { ControlMessage } from './messages.ts';
import { parseNotification } from './notifications.ts';
import { OutputDecoder } from './output-line.ts';

const MIB = 1024 * 1024;
const MAX_LINE_BYTES = 32 * MIB;
const MAX_BLOCK_BYTES = 128 * MIB;
/** What holding one more line costs, so that a block of empty lines has a limit too. */
const LINE_OVERHEAD_BYTES = 32;

const LF = 0x0a;
const CR = 0x0d;
const PERCENT = 0x25;
/** `-CC` wraps the stream in a device control string. */
const DCS_OPEN = '\x1bP1000p';

interface OpenBlock {
  readonly opening: Delimiter;
  /** A terminal between us and tmux has turned each LF into CRLF. */
  readonly crlf: boolean;
  lines: string[];
  bytes: number;
}

/** Turns the bytes of `tmux -C` or `-CC` into messages, however they are cut into chunks. Does no I/O. */
export class ControlParser {
  readonly #onMessage: (message: ControlMessage) => void;
  readonly #outputs = new OutputDecoder();
  #partial: Buffer[] = [];
  #partialBytes = 0;
  #block: OpenBlock | undefined;
  #broken: PanewireError | undefined;

  constructor(onMessage: (message: ControlMessage) => void) {
    this.#onMessage = onMessage;
  }

  /** Throws `LIMIT`, now and from then on, for a line over 32 MiB or a block over 128 MiB. */
  push(bytes: Uint8Array): void {
    if (this.#broken) throw this.#broken;
    const chunk = Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

    let start = 0;
    while (start < chunk.length) {
      const end = chunk.indexOf(LF, start);
      if (end < 0) {
        // Copied, because the caller may fill its buffer again.
        this.#keep(Buffer.from(chunk.subarray(start)));
        return;
      }
      if (this.#partialBytes > 0 || end - start > MAX_LINE_BYTES)
        this.#completeLine(chunk.subarray(start, end + 1));
      else this.#line(chunk, start, end);
      start = end + 1;
    }
  }

  #keep(piece: Buffer): void {
    this.#partialBytes += piece.length;
    if (this.#partialBytes > MAX_LINE_BYTES) this.#break(`a line longer than ${MAX_LINE_BYTES / MIB} MiB`);
    this.#partial.push(piece);
  }

  #completeLine(rest: Buffer): void {
    this.#keep(rest);
    const line = Buffer.concat(this.#partial);
    this.#partial = [];
    this.#partialBytes = 0;
    this.#line(line, 0, line.length - 1);
  }

  #line(bytes: Buffer, start: number, lineFeed: number): void {
    const crlf = lineFeed > start && bytes[lineFeed - 1] === CR;
    const block = this.#block;
    if (block) {
      this.#bodyLine(block, bytes, start, crlf && block.crlf ? lineFeed - 1 : lineFeed);
      return;
    }
    const end = crlf ? lineFeed - 1 : lineFeed;
    const output = this.#outputs.decode(bytes, start, end);
    if (output) this.#onMessage(output);
    else this.#outerLine(bytes, start, end, crlf);
  }

  #outerLine(bytes: Buffer, lineStart: number, end: number, crlf: boolean): void {
    const dcs = bytes[lineStart] === PERCENT ? -1 : bytes.subarray(lineStart, end).indexOf(DCS_OPEN);
    const start = dcs < 0 ? lineStart : lineStart + dcs + DCS_OPEN.length;
    const opening = readDelimiter(BEGIN, bytes, start, end);
    if (opening) this.#block = { opening, crlf, lines: [], bytes: 0 };
    else this.#onMessage(parseNotification(bytes.toString('utf8', start, end)));
  }

  #bodyLine(block: OpenBlock, bytes: Buffer, start: number, end: number): void {
    const { time, number, flags } = block.opening;
    const ended = readDelimiter(END, bytes, start, end);
    const closing = ended ?? readDelimiter(ERROR, bytes, start, end);
    if (closing?.time === time && closing.number === number && closing.flags === flags) {
      this.#block = undefined;
      this.#onMessage({ type: 'block', ok: ended !== undefined, time, number, flags, lines: block.lines });
      return;
    }
    block.bytes += end - start + LINE_OVERHEAD_BYTES;
    if (block.bytes > MAX_BLOCK_BYTES) this.#break(`a reply larger than ${MAX_BLOCK_BYTES / MIB} MiB`);
    const line = bytes.toString('utf8', start, end);
    // Most replies are one line, and the first push would make room for 17.
    if (block.lines.length === 0) block.lines = [line];
    else block.lines.push(line);
  }

  #break(what: string): never {
    this.#partial = [];
    this.#block = undefined;
    this.#broken = new PanewireError('LIMIT', `tmux sent ${what}. Ask for less at a time.`);
    throw this.#broken;
  }
}
