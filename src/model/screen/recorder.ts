import { LineBuffer } from './line-buffer.ts';
import type { Grid, GridObserver } from './terminal/grid.ts';
import { joinRows, type Row, trimBlanks } from './terminal/row.ts';
import type { Passage } from './types.ts';

/** After so many screens in one piece of output, only the overwritten line is kept, which costs far less. */
const MAX_SCREENS = 16;
/** A line that wraps on and on is cut into lines of about this many characters. */
const MAX_LINE_LENGTH = 1024 * 1024;

/** Keeps the text that output takes off the screen before anyone could look. */
export class Recorder implements GridObserver {
  /** The part of the main screen's first line that has scrolled off. */
  head = '';
  readonly #grid: Grid;
  readonly #left = new LineBuffer();
  #clearedAt: number | undefined;
  #overwritten: string[] = [];
  /** Goes up whenever the whole screen has been recorded, or has been there for listeners to read. */
  #frame = 0;

  constructor(grid: Grid) {
    this.#grid = grid;
  }

  wrote(row: Row, to: number): void {
    row.writtenInFrame = this.#frame;
    row.writtenTo = to;
  }

  changing(y: number, x: number): void {
    const { rows } = this.#grid;
    const row = rows[y] as Row;
    // Only text written in this frame is unseen. Writing on to its right is the same redraw, which is not yet done.
    if (row.writtenInFrame !== this.#frame || x >= row.writtenTo) return;
    if (this.#overwritten.length < MAX_SCREENS) {
      this.#overwritten.push(
        joinRows(rows, this.#grid.hasHistory ? this.head : '')
          .join('\n')
          .trimEnd(),
      );
      this.#frame++;
      return;
    }
    let first = y;
    let last = y;
    while (first > 0 && rows[first - 1]?.wraps) first--;
    while (rows[last]?.wraps) last++;
    const line = rows.slice(first, last + 1);
    this.#overwritten.push(...joinRows(line));
    for (const part of line) part.writtenInFrame = -1;
  }

  leaving(row: Row): void {
    if (this.head === '' && !row.wraps) {
      this.#left.addRow(row);
      return;
    }
    this.head += row.text();
    if (row.wraps && this.head.length < MAX_LINE_LENGTH) return;
    this.#left.add(trimBlanks(this.head));
    this.head = '';
  }

  cleared(): void {
    this.#clearedAt = this.#left.count;
  }

  /** What has passed since the last call, if anything. */
  take(): Passage | undefined {
    this.#frame++;
    const clearedAt = this.#clearedAt;
    this.#clearedAt = undefined;
    if (this.#left.count === 0 && this.#overwritten.length === 0) return undefined;
    const passage = { left: this.#left.take(), overwritten: this.#overwritten, clearedAt };
    this.#overwritten = [];
    return passage;
  }
}
