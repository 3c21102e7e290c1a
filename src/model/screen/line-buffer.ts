import { type Row, trimBlanks } from './terminal/row.ts';

/** Holds the short lines of one piece of output. With more, they become text in several steps. */
const BUFFER_BYTES = 8 * 1024;
const LINE_FEED = 0x0a;

/** Gathers lines into one text. In a flood, making a string of each row would cost more than drawing the row did. */
export class LineBuffer {
  /** How many lines were added since the last `take`. */
  count = 0;
  #text = '';
  /** The lines that follow `#text`, as Latin-1. Most panes never need this buffer. */
  #bytes: Buffer | undefined;
  #length = 0;

  add(line: string): void {
    this.#flush();
    this.#text += `${line}\n`;
    this.count++;
  }

  /** Adds the row as a line, without its trailing blanks. */
  addRow(row: Row): void {
    this.#bytes ??= Buffer.allocUnsafeSlow(BUFFER_BYTES);
    if (this.#length + row.used >= BUFFER_BYTES) this.#flush();
    const end = row.used < BUFFER_BYTES ? row.copyLatin1(this.#bytes, this.#length) : -1;
    if (end < 0) {
      this.add(trimBlanks(row.text()));
      return;
    }
    this.#bytes[end] = LINE_FEED;
    this.#length = end + 1;
    this.count++;
  }

  /** Gives the lines, each with its line feed, and starts again. */
  take(): string {
    this.#flush();
    const text = this.#text;
    this.#text = '';
    this.count = 0;
    return text;
  }

  #flush(): void {
    if (this.#length > 0) this.#text += this.#bytes?.toString('latin1', 0, this.#length);
    this.#length = 0;
  }
}
