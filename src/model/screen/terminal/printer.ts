import type { Dialect } from './dialect.ts';
import { lineDrawingGlyph } from './line-drawing.ts';
import type { Row } from './row.ts';
import type { TerminalState } from './state.ts';

const FIRST_NON_ASCII = 0x80;
const JOINER = '\u200d';
const JOINER_CODE = 0x200d;
const EMOJI_SELECTOR = 0xfe0f;
const FIRST_EMOJI_PLANE = 0x1f000;

/** Puts characters at the cursor, in the cells that tmux would. */
export class Printer {
  /** What the repeat sequence would print; any control forgets it. */
  repeatable = 0;
  readonly #state: TerminalState;
  readonly #dialect: Dialect;
  #joinerWaits = false;

  constructor(state: TerminalState, dialect: Dialect) {
    this.#state = state;
    this.#dialect = dialect;
  }

  ascii(bytes: Uint8Array, start: number, end: number): void {
    const { modes, drawsLines } = this.#state;
    const inRuns = modes.wrap && !modes.insert && !drawsLines;
    for (let at = start; at < end; ) {
      if (inRuns) at = this.#printRun(bytes, at, end);
      else {
        const code = bytes[at++] as number;
        this.#printOne(code, drawsLines ? lineDrawingGlyph(code) : code);
      }
    }
    this.repeatable = bytes[end - 1] as number;
  }

  /** Prints a character above ASCII. */
  character(code: number): void {
    this.#printOne(code, code);
    this.repeatable = this.#dialect.repeatsAny ? code : 0;
  }

  /** Prints the last character again, but never past the end of the row. */
  repeat(wanted: number): void {
    const { cols, x } = this.#state.grid;
    const code = this.repeatable;
    const count = code ? Math.min(wanted, cols - x) : 0;
    if (code >= FIRST_NON_ASCII) for (let left = count; left > 0; left--) this.character(code);
    else if (count > 0) this.ascii(new Uint8Array(count).fill(code), 0, count);
  }

  /** The path of nearly all output: as much ASCII as fits the row. Gives the offset after it. */
  #printRun(bytes: Uint8Array, start: number, end: number): number {
    const { grid, pen } = this.#state;
    if (grid.x >= grid.cols) this.#wrap();
    const { row, x } = grid;
    const stop = Math.min(end, start + grid.cols - x);
    grid.x = x + stop - start;
    if (x < row.used) {
      grid.observer?.changing(grid.y, x);
      if (x > 0 && row.widthAt(x) === 0) this.#eraseWideUnderAscii(row, x);
      row.dropPadding(grid.x);
    }
    row.write(x, bytes, start, stop, pen);
    grid.observer?.wrote(row, grid.x);
    return stop;
  }

  #eraseWideUnderAscii(row: Row, x: number): void {
    const owner = ownerOf(row, x);
    const erased = row.widthAt(owner) !== 1 && (owner > 0 || !this.#dialect.sparesFirstColumn);
    row.erase(erased ? owner : owner + 1, x, 0);
  }

  #printOne(code: number, glyph: number): void {
    const { grid, modes, pen } = this.#state;
    const width = code < FIRST_NON_ASCII ? 1 : this.#dialect.widthOf(code);
    if (this.#combine(code, width) || width > grid.cols) return;
    const overflows = grid.x + width > grid.cols;
    if (overflows && !modes.wrap) return;
    if (modes.insert) grid.insertCells(width, 0);
    if (overflows) this.#wrap();

    const { row, x } = grid;
    if (x < row.used) {
      grid.observer?.changing(grid.y, x);
      const covered = row.widthAt(x);
      if (covered === 0) row.erase(ownerOf(row, x), x, 0);
      if (covered !== 1 || width !== 1) row.dropPadding(x + width);
    }
    row.put(x, glyph, width, pen);
    grid.x = Math.min(x + width, modes.wrap ? grid.cols : grid.cols - 1);
    grid.observer?.wrote(row, x + width);
  }

  #wrap(): void {
    const { grid } = this.#state;
    grid.row.wraps = true;
    grid.lineFeed(0);
    grid.x = 0;
  }

  /** Whether the character is used up without a cell of its own. */
  #combine(code: number, width: number): boolean {
    const { joiner } = this.#dialect;
    if (joiner === 'joins') return code >= FIRST_NON_ASCII && this.#combineAsEmoji(code, width);
    if (joiner === 'waits' && code === JOINER_CODE) {
      this.#joinerWaits = true;
      return true;
    }
    if (width > 0 && !this.#joinerWaits) return false;
    const { row, x } = this.#state.grid;
    const owner = ownerOf(row, x - 1);
    if (x > 0 && row.widthAt(owner) > 0) {
      if (this.#joinerWaits) this.#append(owner, JOINER_CODE, row.widthAt(owner));
      this.#append(owner, code, row.widthAt(owner));
    }
    this.#joinerWaits = false;
    return true;
  }

  #combineAsEmoji(code: number, width: number): boolean {
    const { grid } = this.#state;
    const { row, x } = grid;
    const before = x > 1 && row.widthAt(x - 1) === 0 ? 2 : 1;
    if (x === 0 || row.widthAt(x - before) !== before) return width === 0;

    const pairs = code >= FIRST_EMOJI_PLANE && this.#dialect.pairs(row.charAt(x - before), code);
    if (width > 0 && !pairs && !row.charAt(x - before).endsWith(JOINER)) return false;
    const after = pairs || code === EMOJI_SELECTOR ? 2 : before;
    if (!this.#append(x - before, code, after)) return width === 0;
    if (after > before) this.#widen();
    return true;
  }

  /** The cell before the cursor has become wide. */
  #widen(): void {
    const { widening, wideningCancelsWrap } = this.#dialect;
    if (widening === 'stays') return;
    const { grid } = this.#state;
    const { row, x } = grid;
    row.pad(widening === 'skips' ? x + 1 : x, row.penAt(x - 1));
    if (x < grid.cols) grid.x = x + 1;
    else if (wideningCancelsWrap) grid.x = grid.cols - 1;
  }

  #append(x: number, code: number, width: number): boolean {
    const { row, observer } = this.#state.grid;
    const text = row.charAt(x) + String.fromCodePoint(code);
    if (Buffer.byteLength(text) > this.#dialect.maxCellBytes) return false;
    row.putCluster(x, text, width);
    observer?.wrote(row, x + 1);
    return true;
  }
}

/** The nearest column at or before `x` that is no padding, or else the first. */
function ownerOf(row: Row, x: number): number {
  let owner = x;
  while (owner > 0 && row.widthAt(owner) === 0) owner--;
  return owner;
}
