// The stream is lines of bytes. Between `%begin` and the guard that repeats its three numbers every
// line is body text, whatever it looks like; outside, every line is a message of its own.

import { PanewireError } from './errors.ts';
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
/** `-CC` wraps the stream in a device control string. */
const DCS_OPEN = '\x1bP1000p';
const BEGIN = /^%begin( (\d+) (\d+) (\d+))$/;

interface OpenBlock {
  readonly header: RegExpExecArray;
  readonly end: string;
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
      block.bytes += lineFeed - start + LINE_OVERHEAD_BYTES;
      this.#bodyLine(block, bytes.toString('utf8', start, crlf && block.crlf ? lineFeed - 1 : lineFeed));
      return;
    }
    const end = crlf ? lineFeed - 1 : lineFeed;
    const output = this.#outputs.decode(bytes, start, end);
    if (output) this.#onMessage(output);
    else this.#outerLine(bytes.toString('utf8', start, end), crlf);
  }

  #outerLine(text: string, crlf: boolean): void {
    const opening = text.startsWith('%') ? -1 : text.indexOf(DCS_OPEN);
    const line = opening < 0 ? text : text.slice(opening + DCS_OPEN.length);
    const header = BEGIN.exec(line);
    if (header) this.#block = { header, end: `%end${header[1]}`, crlf, lines: [], bytes: 0 };
    else this.#onMessage(parseNotification(line));
  }

  #bodyLine(block: OpenBlock, line: string): void {
    const { header, lines } = block;
    const ok = line === block.end;
    if (ok || (line.startsWith('%error') && line === `%error${header[1]}`)) {
      this.#block = undefined;
      this.#onMessage({
        type: 'block',
        ok,
        time: Number(header[2]),
        number: Number(header[3]),
        flags: Number(header[4]),
        lines,
      });
      return;
    }
    if (block.bytes > MAX_BLOCK_BYTES) this.#break(`a reply larger than ${MAX_BLOCK_BYTES / MIB} MiB`);
    // Most replies are one line, and the first push would make room for 17.
    if (lines.length === 0) block.lines = [line];
    else lines.push(line);
  }

  #break(what: string): never {
    this.#partial = [];
    this.#block = undefined;
    this.#broken = new PanewireError('LIMIT', `tmux sent ${what}. Ask for less at a time.`);
    throw this.#broken;
  }
}
