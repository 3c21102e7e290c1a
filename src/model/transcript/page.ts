import { Excerpt } from './excerpt.ts';
import { Row } from './row.ts';

/** Slots above the top row are dropped this many at a time. */
const MOST_SPENT_SLOTS = 1024;

/** The rows that a program can still reach, and the text of those that have scrolled past. */
export class Page {
  readonly #scrolled: Excerpt;
  readonly #colors: boolean;
  /** Grows as rows are first used. */
  #rows: Row[] = [];
  /** Where the top row is. Scrolling moves this, not every row. */
  #first = 0;
  /** The style at the end of the scrolled text. */
  #style = '';

  constructor(limit: number, colors: boolean) {
    this.#scrolled = new Excerpt(limit);
    this.#colors = colors;
  }

  row(y: number): Row {
    while (this.#rows.length <= this.#first + y) this.#rows.push(new Row(this.#colors));
    return this.#rows[this.#first + y] as Row;
  }

  /** Moves rows `top` to `bottom` up by one. With `keep`, the first joins the scrolled text. */
  scrollUp(top: number, bottom: number, keep: boolean): void {
    this.row(bottom);
    const leaving = this.row(top);
    if (keep) this.#style = leaving.writeTo(this.#scrolled, this.#style);
    leaving.clear();
    if (top > 0 || this.#first + bottom < this.#rows.length - 1) this.#move(top, bottom);
    else {
      this.#rows.push(leaving);
      if (++this.#first < MOST_SPENT_SLOTS) return;
      this.#rows = this.#visible;
      this.#first = 0;
    }
  }

  scrollDown(top: number, bottom: number): void {
    this.row(bottom).clear();
    this.#move(bottom, top);
  }

  /** Empties rows from `start` up to, but not including, `end`. */
  erase(start: number, end: number): void {
    for (const row of this.#visible.slice(start, end)) row.clear();
  }

  forgetScrolled(): void {
    this.#scrolled.clear();
    this.#style = '';
  }

  /** Everything down to the last text or to the row above the cursor, without the final line feed. */
  text(cursorY: number): { text: string; truncated: boolean } {
    const count = Math.max(
      cursorY,
      this.#visible.findLastIndex((row) => row.length + row.attachedCount > 0) + 1,
    );
    const visible = new Excerpt(Number.POSITIVE_INFINITY);
    let style = this.#style;
    for (let y = 0; y < count; y++) style = this.row(y).writeTo(visible, style);
    const last = visible.length > 0 ? visible : this.#scrolled;
    return this.#scrolled.text(visible.parts().head, last.bytes[last.length - 1] === 0x0a ? 1 : 0);
  }

  get #visible(): Row[] {
    return this.#rows.slice(this.#first);
  }

  #move(from: number, to: number): void {
    this.#rows.splice(this.#first + to, 0, ...this.#rows.splice(this.#first + from, 1));
  }
}
