import { Excerpt } from './excerpt.ts';
import { Row } from './row.ts';

/** The rows that a program can still reach, and the text of those that have scrolled past. */
export class Page {
  readonly #scrolled: Excerpt;
  readonly #colors: boolean;
  /** Grows as rows are first used. */
  #rows: Row[] = [];
  /** The pen at the end of the scrolled text. */
  #pen = '';

  constructor(limit: number, colors: boolean) {
    this.#scrolled = new Excerpt(limit);
    this.#colors = colors;
  }

  row(y: number): Row {
    while (this.#rows.length <= y) this.#rows.push(new Row(this.#colors));
    return this.#rows[y] as Row;
  }

  /** Moves rows `top` to `bottom` up by one. With `keep`, the first joins the scrolled text. */
  scrollUp(top: number, bottom: number, keep: boolean): void {
    this.row(bottom);
    const rows = this.#rows;
    const leaving = rows[top] as Row;
    if (keep) this.#pen = leaving.writeTo(this.#scrolled, this.#pen);
    leaving.clear();
    if (top === 0 && bottom === rows.length - 1) {
      rows.shift();
      rows.push(leaving);
    } else rows.splice(bottom, 0, ...rows.splice(top, 1));
  }

  scrollDown(top: number, bottom: number): void {
    this.row(bottom).clear();
    this.#rows.splice(top, 0, ...this.#rows.splice(bottom, 1));
  }

  /** Empties rows from `start` up to, but not including, `end`. */
  erase(start: number, end: number): void {
    for (const row of this.#rows.slice(start, end)) row.clear();
  }

  forgetScrolled(): void {
    this.#scrolled.clear();
    this.#pen = '';
  }

  /** Everything down to the last text or to the row above the cursor, without the final line feed. */
  text(cursorY: number): { text: string; truncated: boolean } {
    const count = Math.max(
      cursorY,
      this.#rows.findLastIndex((row) => row.length + row.attachedCount > 0) + 1,
    );
    const visible = new Excerpt(Number.POSITIVE_INFINITY);
    let pen = this.#pen;
    for (let y = 0; y < count; y++) pen = this.row(y).writeTo(visible, pen);
    const last = visible.length > 0 ? visible : this.#scrolled;
    return this.#scrolled.text(visible.parts().head, last.bytes[last.length - 1] === 0x0a ? 1 : 0);
  }
}
