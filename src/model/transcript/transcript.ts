import { Page } from './page.ts';
import { Pen } from './pen.ts';
import { alternateScreenChange, SequenceParser } from './sequence-parser.ts';
import { Typesetter } from './typesetter.ts';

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

/**
 * Renders a program's bytes to the text that they leave on a terminal with endless scrollback.
 * Unlike a screen, it joins wrapped rows and keeps tabs and trailing spaces as they were printed.
 */
export class Transcript {
  readonly #parser: SequenceParser;
  readonly #page: Page;
  readonly #cursor: Typesetter;
  readonly #pen: Pen | undefined;
  #saved = { x: 0, y: 0 };
  /** Nothing drawn on the alternate screen outlives it. */
  #alternate = false;

  constructor({ cols, rows, colors = false, limit = DEFAULT_LIMIT }: TranscriptOptions) {
    this.#page = new Page(limit, colors);
    this.#cursor = new Typesetter(this.#page, cols, rows);
    this.#pen = colors ? new Pen() : undefined;
    this.#parser = new SequenceParser({
      ascii: (bytes, start, end) => this.#alternate || this.#cursor.ascii(bytes, start, end),
      character: (codePoint) => this.#alternate || this.#cursor.character(codePoint),
      control: (byte) => this.#alternate || this.#control(byte),
      escape: (sequence) => this.#alternate || this.#escape(sequence),
      csi: (parameters, final) => this.#csi(parameters, final),
    });
  }

  write(bytes: Uint8Array): void {
    this.#parser.write(bytes);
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
      this.#style('0');
      cursor.setRegion(0, cursor.rows - 1);
      this.#eraseDisplay(2);
    }
  }

  #csi(parameters: string, final: string): void {
    this.#alternate = alternateScreenChange(parameters, final) ?? this.#alternate;
    if (this.#alternate || (final === 'm' && !this.#pen)) return;
    if (parameters === '?7' && (final === 'h' || final === 'l')) this.#cursor.wrapping = final === 'h';
    if (/[^\d;:]/.test(parameters)) return;
    if (final === 'm') this.#style(parameters);
    else {
      const [first, second] = parameters.split(';');
      this.#move(final, Number(first) || 1, Number(second) || 0);
      this.#edit(final, Number(first) || 0);
    }
  }

  #style(parameters: string): void {
    this.#pen?.apply(parameters);
    this.#cursor.pen = this.#pen?.sequence ?? '';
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
