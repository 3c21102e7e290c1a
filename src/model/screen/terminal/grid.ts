import type { Size } from '../types.ts';
import { blankRows, type Row } from './row.ts';

/** Hears of text just before the grid loses it. */
export interface GridObserver {
  wrote(row: Row, to: number): void;
  /** Row `y` is about to be overwritten or erased, from column `x`. */
  changing(y: number, x: number): void;
  /** The row is going into tmux's history. */
  leaving(row: Row): void;
  /** The main screen was cleared, after `leaving` for each of its rows. */
  cleared(): void;
}

/** Rows, a cursor and a scroll region, edited by tmux's rules. `background` is what blanks are filled with. */
export class Grid {
  cols: number;
  rows: Row[];
  /** Equals `cols` while a wrap is pending; unlike xterm, tmux keeps it so through most edits. */
  x = 0;
  y = 0;
  top = 0;
  bottom: number;
  /** Rows that scroll away or are cleared go into history; not so on the alternate screen. */
  hasHistory = true;
  observer: GridObserver | undefined;

  constructor({ cols, rows }: Size) {
    this.cols = cols;
    this.rows = blankRows(rows, cols);
    this.bottom = rows - 1;
  }

  get height(): number {
    return this.rows.length;
  }

  get row(): Row {
    return this.rows[this.y] as Row;
  }

  moveTo(x: number, y: number): void {
    this.x = clamp(x, 0, this.cols - 1);
    this.y = clamp(y, 0, this.height - 1);
  }

  /** Stops at the region's edge, unless already beyond it. */
  moveVertically(count: number): void {
    const highest = this.y < this.top ? 0 : this.top;
    const lowest = this.y > this.bottom ? this.height - 1 : this.bottom;
    this.moveTo(this.x, clamp(this.y + count, highest, lowest));
  }

  backspace(): void {
    if (this.x > 0) this.x--;
    else if (this.rows[this.y - 1]?.wraps) this.moveTo(this.cols, this.y - 1);
  }

  lineFeed(background: number): void {
    if (this.y === this.bottom) this.scrollUp(background);
    else if (this.y < this.rows.length - 1) this.y++;
  }

  reverseLineFeed(background: number): void {
    if (this.y === this.top) this.scrollDown(background);
    else if (this.y > 0) this.y--;
  }

  setRegion(top: number, bottom: number): void {
    const last = Math.min(bottom, this.height - 1);
    if (top >= last) return;
    this.top = top;
    this.bottom = last;
    this.moveTo(0, 0);
  }

  resetRegion(): void {
    this.top = 0;
    this.bottom = this.height - 1;
  }

  scrollUp(background: number): void {
    const { rows, top, bottom } = this;
    const whole = top === 0 && bottom === rows.length - 1;
    if (!this.hasHistory && !whole) {
      this.#moveRows(top + 1, top, bottom - top, background);
      return;
    }
    const row = rows[top] as Row;
    if (this.hasHistory) this.observer?.leaving(row);
    else this.observer?.changing(top, 0);
    row.clear(background);
    if (whole) rows.push(rows.shift() as Row);
    else rows.splice(bottom, 0, ...rows.splice(top, 1));
  }

  scrollDown(background: number): void {
    this.#moveRows(this.top, this.top + 1, this.bottom - this.top, background);
  }

  insertRows(wanted: number, background: number): void {
    const { count, kept, inRegion } = this.#shift(wanted);
    this.#moveRows(this.y, this.y + count, kept, background);
    if (inRegion) this.eraseRows(this.y + kept, count - kept, background);
  }

  deleteRows(wanted: number, background: number): void {
    const { count, kept } = this.#shift(wanted);
    this.#moveRows(this.y + count, this.y, kept, background);
    this.eraseRows(this.y + kept, count, background);
  }

  insertCells(wanted: number, background: number): void {
    const { x, cols } = this;
    if (x >= cols) return;
    this.observer?.changing(this.y, x);
    if (x === cols - 1) this.row.erase(x, cols, background);
    else this.row.move(x, x + wanted, cols - x - wanted, background);
  }

  deleteCells(wanted: number, background: number): void {
    const { x, cols } = this;
    const count = Math.min(wanted, cols - x);
    if (count === 0) return;
    this.observer?.changing(this.y, x);
    this.row.move(x + count, x, cols - x - count, background);
    this.eraseCells(cols - count, cols, background);
  }

  eraseCells(from: number, to: number, background: number): void {
    if (from === 0 && to >= this.cols) this.eraseRows(this.y, 1, background);
    else if (from < this.cols) {
      this.observer?.changing(this.y, from);
      this.row.erase(from, Math.min(to, this.cols), background);
    }
  }

  eraseRows(from: number, count: number, background: number): void {
    if (count === 0) return;
    for (let y = from; y < from + count; y++) this.observer?.changing(y, 0);
    for (let y = from; y < from + count; y++) this.rows[y]?.clear(background);
    this.#unwrap(from - 1);
  }

  clear(background: number): void {
    if (this.hasHistory && this.observer) {
      const used = this.rows.slice(0, this.rows.findLastIndex((row) => row.used > 0) + 1);
      this.#unwrap(used.length - 1);
      for (const row of used) this.observer.leaving(row);
      this.observer.cleared();
    }
    this.eraseRows(0, this.height, background);
  }

  /** Outside the region, rows are inserted and deleted down to the foot of the screen. */
  #shift(wanted: number): { count: number; kept: number; inRegion: boolean } {
    const inRegion = this.y >= this.top && this.y <= this.bottom;
    const room = (inRegion ? this.bottom + 1 : this.height) - this.y;
    const count = Math.min(wanted, room);
    return { count, kept: room - count, inRegion };
  }

  /** Moves `count` rows over others, which are reused as the blanks left behind. */
  #moveRows(from: number, to: number, count: number, background: number): void {
    if (count === 0) return;
    const { rows } = this;
    const covered = span(to, count).filter((y) => y < from || y >= from + count);
    const vacated = span(from, count).filter((y) => y < to || y >= to + count);
    for (const y of covered) this.observer?.changing(y, 0);
    const spare = covered.map((y) => rows[y] as Row);
    this.#unwrap(to - 1);
    rows.copyWithin(to, from, from + count);
    for (const [index, y] of vacated.entries()) {
      rows[y] = spare[index] as Row;
      rows[y].clear(background);
    }
    if (vacated.includes(from)) this.#unwrap(from - 1);
  }

  #unwrap(y: number): void {
    if (y >= 0) (this.rows[y] as Row).wraps = false;
  }
}

function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(value, highest));
}

function span(from: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => from + index);
}
