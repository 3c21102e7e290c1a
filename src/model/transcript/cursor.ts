import { widthOf } from '../vt/width.ts';
import type { Page } from './page.ts';
import type { Row } from './row.ts';

const TAB_STOP = 8;

/** A row holding more characters without width wraps early, so an endless run of them is bounded too. */
const MOST_ATTACHED = 1024;

/** A terminal's cursor: it moves over a page, and writes and erases there. */
export class Cursor {
  /** Equals `cols` while a wrap is pending. */
  x = 0;
  y: number;
  /** The SGR sequence that sets the style in force. */
  style = '';
  cols: number;
  rows: number;
  wrapping = true;
  readonly #page: Page;
  #top = 0;
  #bottom: number;
  /** A carriage return has left the later row of a long line, which may since have been erased. */
  #returned: 'no' | 'yes' | 'erased' = 'no';
  /** The cursor is redrawing a long line from its first row. */
  #redrawing = false;

  constructor(page: Page, cols: number, rows: number) {
    this.#page = page;
    this.cols = cols;
    this.rows = rows;
    this.y = 0;
    this.#bottom = rows - 1;
  }

  get #row(): Row {
    return this.#page.row(this.y);
  }

  ascii(bytes: Uint8Array, start: number, end: number): void {
    if (this.#returned !== 'no') this.#rewind();
    for (let from = start; from < end; ) {
      if (this.x >= this.cols) this.#wrap(1);
      const count = Math.min(end - from, this.cols - this.x);
      this.#row.putAscii(this.x, bytes, from, from + count, this.style);
      this.x += count;
      from += count;
    }
  }

  character(codePoint: number): void {
    if (this.#returned !== 'no') this.#rewind();
    const width = Math.min(widthOf(codePoint), this.cols);
    if (width === 0) {
      this.#attach(String.fromCodePoint(codePoint));
      return;
    }
    if (this.x + width > this.cols) this.#wrap(width);
    this.#row.put(this.x, codePoint, width, this.style);
    this.x += width;
  }

  tab(): void {
    const stop = Math.min(this.x + TAB_STOP - (this.x % TAB_STOP), this.cols - 1);
    if (stop > this.x) {
      this.#row.putTab(this.x, stop - this.x, this.style);
      this.x = stop;
    } else if (this.x >= this.#row.length) this.#attach('\t');
  }

  backspace(): void {
    if (this.x > 0) this.x--;
    else if (this.#continuesLine(this.y)) this.moveTo(this.cols - 1, this.y - 1);
  }

  carriageReturn(): void {
    this.x = 0;
    // Line editors force a wrap with a space and return: they mean this row.
    if (this.#continuesLine(this.y) && this.#row.hasText) this.#returned = 'yes';
  }

  lineFeed(): void {
    if (this.#redrawing) while (this.#row.wraps && this.y < this.#bottom) this.y++;
    this.#redrawing = false;
    this.#returned = 'no';
    this.#down();
  }

  reverseLineFeed(): void {
    if (this.y === this.#top) this.#page.scrollDown(this.#top, this.#bottom);
    else this.moveTo(this.x, this.y - 1);
  }

  moveTo(x: number, y: number): void {
    this.x = Math.max(0, Math.min(x, this.cols - 1));
    this.y = Math.max(0, Math.min(y, this.rows - 1));
    this.#returned = 'no';
    this.#redrawing = false;
  }

  setRegion(top: number, bottom: number): void {
    if (top >= Math.min(bottom, this.rows - 1)) return;
    this.#top = top;
    this.#bottom = Math.min(bottom, this.rows - 1);
    this.moveTo(0, 0);
  }

  resize(cols: number, rows: number): void {
    for (; this.y >= rows; this.y--) this.#page.scrollUp(0, this.rows - 1, true);
    this.cols = cols;
    this.rows = rows;
    this.#top = 0;
    this.#bottom = rows - 1;
  }

  /** Erases this row's cells from `start` up to, but not including, `end`. */
  erase(start: number, end: number): void {
    const row = this.#row;
    row.erase(start, end);
    if (end < this.cols || start >= this.cols) return;
    if (this.#redrawing) this.#eraseContinuation();
    row.wraps = false;
    if (this.#returned !== 'no') this.#returned = 'erased';
  }

  shiftCells(by: number): void {
    this.#row.shift(this.x, Math.min(by, this.cols), this.cols);
  }

  /** Scrolls the region up, or down if `count` is negative. */
  scroll(count: number): void {
    this.#moveRows(this.#top, count, this.#top === 0);
  }

  /** Deletes rows at the cursor, or inserts them if `count` is negative. */
  deleteRows(count: number): void {
    if (this.y >= this.#top && this.y <= this.#bottom) this.#moveRows(this.y, count, false);
  }

  #moveRows(top: number, count: number, keep: boolean): void {
    for (let left = Math.min(Math.abs(count), this.rows); left > 0; left--) {
      if (count > 0) this.#page.scrollUp(top, this.#bottom, keep);
      else this.#page.scrollDown(top, this.#bottom);
    }
  }

  #attach(text: string): void {
    if (this.#row.attachedCount >= MOST_ATTACHED) this.#wrap(0);
    this.#row.attach(this.x - 1, text);
  }

  #wrap(width: number): void {
    if (!this.wrapping && width > 0) {
      this.x = this.cols - width;
      return;
    }
    this.#row.wraps = true;
    this.x = 0;
    this.#down();
  }

  #down(): void {
    if (this.y === this.#bottom) this.#page.scrollUp(this.#top, this.#bottom, this.#top === 0);
    else if (this.y < this.rows - 1) this.y++;
  }

  #continuesLine(y: number): boolean {
    return y > 0 && this.#page.row(y - 1).wraps;
  }

  /** A progress bar that is wider than the pane returns in order to redraw its whole line, not just its last row. */
  #rewind(): void {
    while (this.#continuesLine(this.y)) this.y--;
    const erased = this.#returned === 'erased';
    this.#returned = 'no';
    this.#redrawing = true;
    if (erased) this.erase(0, this.cols);
  }

  #eraseContinuation(): void {
    let last = this.y;
    while (this.#page.row(last).wraps) last++;
    this.#page.erase(this.y + 1, last + 1);
  }
}
