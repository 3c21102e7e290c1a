import { alternateScreenChange, autoWrapChange, type Csi } from '../vt/csi.ts';
import { Tokenizer } from '../vt/tokenizer.ts';
import { Cursor } from './cursor.ts';
import { Page } from './page.ts';
import { StyleSequence } from './style-sequence.ts';

interface TranscriptOptions {
  /** The size of the terminal that the program wrote for. */
  cols: number;
  rows: number;
  /** Keep colours and styles, as SGR sequences. */
  colors?: boolean | undefined;
  /** Past this many bytes of text, only the head and the tail are kept. */
  limit?: number | undefined;
}

/** Above the log of a large build, and small enough to hold for many panes at once. */
const DEFAULT_LIMIT = 16 * 1024 * 1024;
const REPLACEMENT_CHARACTER = 0xfffd;

/**
 * Renders a program's bytes to the text that they leave on a terminal with endless scrollback.
 * Unlike a screen, it joins wrapped rows and keeps tabs and trailing spaces as they were printed.
 */
export class Transcript {
  readonly #tokenizer: Tokenizer;
  readonly #page: Page;
  readonly #cursor: Cursor;
  readonly #style: StyleSequence | undefined;
  #saved = { x: 0, y: 0 };
  /** Nothing drawn on the alternate screen outlives it. */
  #alternate = false;

  constructor({ cols, rows, colors = false, limit = DEFAULT_LIMIT }: TranscriptOptions) {
    this.#page = new Page(limit, colors);
    this.#cursor = new Cursor(this.#page, cols, rows);
    this.#style = colors ? new StyleSequence() : undefined;
    this.#tokenizer = new Tokenizer({
      ascii: (bytes, start, end) => this.#alternate || this.#cursor.ascii(bytes, start, end),
      character: (codePoint) => this.#alternate || this.#cursor.character(codePoint),
      control: (byte) => this.#alternate || this.#control(byte),
      invalid: () => this.#alternate || this.#cursor.character(REPLACEMENT_CHARACTER),
      escape: (id) => this.#alternate || this.#escape(String.fromCharCode(id)),
      csi: (csi) => this.#csi(csi),
    });
  }

  write(bytes: Uint8Array): void {
    this.#tokenizer.write(bytes);
  }

  resize(cols: number, rows: number): void {
    if (cols !== this.#cursor.cols || rows !== this.#cursor.rows) this.#cursor.resize(cols, rows);
  }

  /** The text so far, `\n`-separated and without the last line feed. */
  read(): { text: string; truncated: boolean } {
    return this.#page.text(this.#cursor.y);
  }

  #control(byte: number): void {
    if (byte === 0x0d) this.#cursor.carriageReturn();
    else if (byte >= 0x0a && byte <= 0x0c) this.#cursor.lineFeed();
    else if (byte === 0x09) this.#cursor.tab();
    else if (byte === 0x08) this.#cursor.backspace();
  }

  #escape(sequence: string): void {
    const cursor = this.#cursor;
    if (sequence === '7') this.#saved = { x: cursor.x, y: cursor.y };
    else if (sequence === '8') cursor.moveTo(this.#saved.x, this.#saved.y);
    else if (sequence === 'M') cursor.reverseLineFeed();
    else if (sequence === 'D' || sequence === 'E') {
      if (sequence === 'E') cursor.carriageReturn();
      cursor.lineFeed();
    } else if (sequence === 'c') {
      this.#style?.reset();
      cursor.style = '';
      cursor.setRegion(0, cursor.rows - 1);
      this.#eraseDisplay(2);
    }
  }

  #csi(csi: Csi): void {
    const cursor = this.#cursor;
    const final = csi.plainFinal;
    this.#alternate = alternateScreenChange(csi) ?? this.#alternate;
    if (this.#alternate) return;
    if (final === 'm') cursor.style = this.#style?.apply(csi) ?? '';
    else if (final === '') cursor.wrapping = autoWrapChange(csi) ?? cursor.wrapping;
    else {
      this.#move(final, csi.param(0) || 1, csi.param(1));
      this.#edit(final, csi.param(0));
    }
  }

  #move(final: string, count: number, second: number): void {
    const cursor = this.#cursor;
    const { x, y } = cursor;
    if (final === 'A') cursor.moveTo(x, y - count);
    else if (final === 'B') cursor.moveTo(x, y + count);
    else if (final === 'C') cursor.moveTo(x + count, y);
    else if (final === 'D') cursor.moveTo(x - count, y);
    else if (final === 'E') cursor.moveTo(0, y + count);
    else if (final === 'F') cursor.moveTo(0, y - count);
    else if (final === 'G' && count === 1) cursor.carriageReturn();
    else if (final === 'G' || final === '`') cursor.moveTo(count - 1, y);
    else if (final === 'd') cursor.moveTo(x, count - 1);
    else if (final === 'H' || final === 'f') cursor.moveTo(second - 1, count - 1);
    else if (final === 'r') cursor.setRegion(count - 1, (second || cursor.rows) - 1);
    else if (final === 's') this.#escape('7');
    else if (final === 'u') this.#escape('8');
  }

  #edit(final: string, parameter: number): void {
    const cursor = this.#cursor;
    const count = parameter || 1;
    if (final === 'K') this.#eraseLine(parameter);
    else if (final === 'J') this.#eraseDisplay(parameter);
    else if (final === 'X') cursor.erase(cursor.x, cursor.x + count);
    else if (final === 'P') cursor.shiftCells(-count);
    else if (final === '@') cursor.shiftCells(count);
    else if (final === 'M') cursor.deleteRows(count);
    else if (final === 'L') cursor.deleteRows(-count);
    else if (final === 'S') cursor.scroll(count);
    else if (final === 'T') cursor.scroll(-count);
  }

  /** 0 erases from the cursor on, 1 up to the cursor, and 2 both. */
  #eraseLine(part: number): void {
    const { x, cols } = this.#cursor;
    if (part <= 2) this.#cursor.erase(part === 0 ? x : 0, part === 1 ? x + 1 : cols);
  }

  /** As for a line, and 3 erases the scrollback. */
  #eraseDisplay(part: number): void {
    const { y } = this.#cursor;
    this.#eraseLine(part);
    if (part === 0 || part === 2) this.#page.erase(y + 1, Number.POSITIVE_INFINITY);
    if (part === 1 || part === 2) this.#page.erase(0, y);
    if (part === 3) this.#page.forgetScrolled();
  }
}
