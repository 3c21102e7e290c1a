import type { Excerpt } from './excerpt.ts';
import { RESET } from './style-sequence.ts';

/** Never written, or erased: a space within a line, and nothing at its end. */
const BLANK = 0;
const TAB = 0x09;
const SPACE = 0x20;
/** A cell covered by the wide character or tab to its left. */
const COVERED = -1;

/** One row of a terminal, which remembers what a screen forgets: tabs, and spaces that were really printed. */
export class Row {
  /** How many cells are in use. */
  length = 0;
  /** Whether the line goes on in the next row. */
  wraps = false;
  /** How many characters without width are attached. */
  attachedCount = 0;
  readonly #cells: number[] = [];
  /** Each cell's style, as an SGR sequence; only kept when colours are wanted. */
  readonly #styles: string[] | undefined;
  /** What was printed without width, by the column that it follows; -1 is the row's start. */
  #attached: Map<number, string> | undefined;

  constructor(colors: boolean) {
    this.#styles = colors ? [] : undefined;
  }

  get hasText(): boolean {
    for (let x = 0; x < this.length; x++) if ((this.#cells[x] as number) > SPACE) return true;
    return false;
  }

  clear(): void {
    this.length = 0;
    this.wraps = false;
    this.attachedCount = 0;
    this.#attached = undefined;
  }

  putAscii(x: number, bytes: Uint8Array, start: number, end: number, style: string): void {
    this.#claim(x, x + end - start, style);
    const cells = this.#cells;
    for (let from = start, to = x; from < end; from++, to++) cells[to] = bytes[from] as number;
  }

  put(x: number, codePoint: number, width: number, style: string): void {
    this.#claim(x, x + width, style);
    this.#cells[x] = codePoint;
    for (let covered = 1; covered < width; covered++) this.#cells[x + covered] = COVERED;
  }

  /** A tab only moves the cursor, so it is text only where nothing else is. */
  putTab(x: number, width: number, style: string): void {
    if (x >= this.length) this.put(x, TAB, width, style);
  }

  attach(x: number, text: string): void {
    if (x >= this.length) this.put(x, SPACE, 1, '');
    this.#attached ??= new Map();
    this.#attached.set(x, (this.#attached.get(x) ?? '') + text);
    this.attachedCount++;
  }

  erase(start: number, end: number): void {
    if (start >= this.length) return;
    const last = Math.min(end, this.length);
    this.#claim(start, last, '');
    this.#cells.fill(BLANK, start, last);
    this.#trim();
  }

  /** Moves the cells from `x` on to the right, or to the left if `by` is negative. */
  shift(x: number, by: number, cols: number): void {
    if (x >= this.length) return;
    const removed = Math.min(Math.max(-by, 0), this.length - x);
    const added = Math.max(by, 0);
    this.#claim(x, x + removed, '');
    this.#cells.length = this.length;
    this.#cells.splice(x, removed, ...new Array<number>(added).fill(BLANK));
    this.#styles?.splice(x, removed, ...new Array<string>(added).fill(''));
    this.#attached &&= new Map([...this.#attached].map(([at, text]) => [at < x ? at : at + by, text]));
    this.length = this.#cells.length;
    this.erase(cols, this.length);
    this.#trim();
  }

  /** Writes the row as UTF-8, and a line feed unless it wraps. Each line ends with the style reset. */
  writeTo(out: Excerpt, style: string): string {
    let last = '';
    if (this.#styles || this.#attached) last = this.#writeDecorated(out, style);
    else this.#writeCells(out, 0, this.length);
    if (this.wraps) return last;
    if (last) writeAscii(out, RESET, '');
    out.reserve(1);
    out.bytes[out.length++] = 0x0a;
    return '';
  }

  #writeCells(out: Excerpt, start: number, end: number): void {
    out.reserve(4 * (end - start));
    const cells = this.#cells;
    const { bytes } = out;
    let at = out.length;
    for (let x = start; x < end; x++) {
      const cell = cells[x] as number;
      if (cell > 0 && cell < 0x80) bytes[at++] = cell;
      else at = encode(cell, bytes, at);
    }
    out.length = at;
  }

  #writeDecorated(out: Excerpt, firstStyle: string): string {
    const styles = this.#styles;
    const attached = this.#attached;
    let style = firstStyle;
    if (attached) out.writeText(attached.get(-1) ?? '');
    for (let start = 0, end = 1; start < this.length; start = end++) {
      const next = styles?.[start] ?? '';
      if (next !== style) writeAscii(out, style ? RESET : '', next);
      style = next;
      while (end < this.length && (!styles || styles[end] === style) && !attached?.has(end - 1)) end++;
      this.#writeCells(out, start, end);
      if (attached) out.writeText(attached.get(end - 1) ?? '');
    }
    return style;
  }

  /** Readies cells to be written, blanking any wide character or tab that they cut through. */
  #claim(start: number, end: number, style: string): void {
    if (start < this.length) {
      this.#breakAt(start);
      this.#breakAt(end);
      if (this.#attached) for (let x = start; x < end; x++) this.#attached.delete(x);
    }
    for (let x = this.length; x < start; x++) this.#cells[x] = BLANK;
    const styles = this.#styles;
    if (styles) for (let x = Math.min(start, this.length); x < end; x++) styles[x] = x < start ? '' : style;
    if (end > this.length) this.length = end;
  }

  #breakAt(x: number): void {
    const cells = this.#cells;
    if (x >= this.length || cells[x] !== COVERED) return;
    let first = x;
    while (cells[first] === COVERED) first--;
    cells[first] = BLANK;
    for (let at = first + 1; at < this.length && cells[at] === COVERED; at++) cells[at] = BLANK;
  }

  #trim(): void {
    while (this.length > 0 && this.#cells[this.length - 1] === BLANK) this.length--;
  }
}

/** For a few characters, this beats a call to Node's encoder. */
function writeAscii(out: Excerpt, first: string, second: string): void {
  out.reserve(first.length + second.length);
  for (let index = 0; index < first.length; index++) out.bytes[out.length++] = first.charCodeAt(index);
  for (let index = 0; index < second.length; index++) out.bytes[out.length++] = second.charCodeAt(index);
}

function encode(cell: number, bytes: Uint8Array, start: number): number {
  if (cell === COVERED) return start;
  if (cell < 0x80) {
    bytes[start] = cell || SPACE;
    return start + 1;
  }
  const further = cell < 0x800 ? 1 : cell < 0x10000 ? 2 : 3;
  bytes[start] = ((0xff80 >> further) & 0xff) | (cell >> (6 * further));
  for (let index = 1; index <= further; index++)
    bytes[start + index] = 0x80 | ((cell >> (6 * (further - index))) & 0x3f);
  return start + further + 1;
}
