import { type Pen, PLAIN } from '../../vt/pen.ts';

/** A cell is three words: its content, then the pen's `fg` and `bg`. All zeros is a blank. */
const STRIDE = 3;
const CODE_POINT = 0x1fffff;
/** The cell's text is in `clusters`. */
const CLUSTER = 0x200000;
const WIDE = 0x400000;
/** The right half of a wide character. */
const PADDING = 0x800000;
const SPACE = 0x20;

/** Where most rows become strings: a wait or a reader turns every row of a flood into one. */
const latin1 = Buffer.alloc(1024);
/** For fewer columns, the call into Node's native code costs more than it saves. */
const SHORT_ROW = 32;

/** One row of cells. As in tmux, erasing or moving half of a wide character leaves the other half alone. */
export class Row {
  readonly cols: number;
  /** The next row continues this one. */
  wraps = false;
  /** How many columns have been written to. */
  used = 0;
  /** For the `Recorder`: the frame in which this row was last written to, and the column where that ended. */
  writtenInFrame = -1;
  writtenTo = 0;
  readonly #cells: Int32Array;
  #clusters: string[] | undefined;
  /** A background has been painted beyond `used`. */
  #painted = false;
  #text: string | undefined;
  #copy: Row | undefined;

  constructor(cols: number, cells = new Int32Array(cols * STRIDE)) {
    this.cols = cols;
    this.#cells = cells;
  }

  /** How many columns may differ from a blank. */
  get extent(): number {
    return this.#painted ? this.cols : this.used;
  }

  /** The used columns, blanks included. */
  text(): string {
    this.#text ??= this.textBefore(this.used);
    return this.#text;
  }

  textBefore(end: number): string {
    const cells = this.#cells;
    if (end < SHORT_ROW || end > latin1.length) return this.#anyTextBefore(end);
    for (let x = 0; x < end; x++) {
      const content = cells[x * STRIDE] ?? 0;
      if (content > 0xff) return this.#anyTextBefore(end);
      latin1[x] = content || SPACE;
    }
    return latin1.toString('latin1', 0, end);
  }

  /** Writes the text, without its trailing blanks, at `start`. Gives where it ends, or -1 if it is not all Latin-1. */
  copyLatin1(target: Uint8Array, start: number): number {
    const cells = this.#cells;
    let end = start;
    for (let x = 0; x < this.used; x++) {
      const content = cells[x * STRIDE] ?? 0;
      if (content > 0xff) return -1;
      target[start + x] = content || SPACE;
      if (content > SPACE) end = start + x + 1;
    }
    return end;
  }

  charAt(x: number): string {
    const content = this.#cells[x * STRIDE] ?? 0;
    if (content & PADDING) return '';
    return content & CLUSTER
      ? (this.#clusters?.[x] as string)
      : String.fromCodePoint(content & CODE_POINT || SPACE);
  }

  widthAt(x: number): 0 | 1 | 2 {
    const content = this.#cells[x * STRIDE] ?? 0;
    return content & PADDING ? 0 : content & WIDE ? 2 : 1;
  }

  penAt(x: number): Pen {
    return { fg: this.#cells[x * STRIDE + 1] ?? 0, bg: this.#cells[x * STRIDE + 2] ?? 0 };
  }

  /** A copy for reading only, shared until this row changes. */
  frozen(): Row {
    if (this.#copy?.wraps === this.wraps) return this.#copy;
    const copy = new Row(this.cols, this.#cells.slice(0, this.extent * STRIDE));
    copy.#clusters = this.#clusters?.slice();
    copy.#painted = this.#painted;
    copy.#text = this.#text;
    copy.used = this.used;
    copy.wraps = this.wraps;
    this.#copy = copy;
    return copy;
  }

  /** Writes a stretch of printable ASCII. */
  write(x: number, bytes: Uint8Array, start: number, end: number, { fg, bg }: Pen): void {
    const cells = this.#cells;
    for (let from = start, at = x * STRIDE; from < end; from++, at += STRIDE) {
      cells[at] = bytes[from] as number;
      cells[at + 1] = fg;
      cells[at + 2] = bg;
    }
    this.#changed(x + end - start);
  }

  put(x: number, code: number, width: number, pen: Pen): void {
    this.#set(x, width === 2 ? code | WIDE : code, pen);
    if (width === 2) this.#set(x + 1, PADDING, pen);
  }

  /** Replaces a cell's text and keeps its pen. */
  putCluster(x: number, text: string, width: number): void {
    this.#clusters ??= new Array<string>(this.cols).fill('');
    this.#clusters[x] = text;
    this.#set(x, width === 2 ? CLUSTER | WIDE : CLUSTER, this.penAt(x));
  }

  pad(x: number, pen: Pen): void {
    if (x < this.cols) this.#set(x, PADDING, pen);
  }

  /** Copies one cell of another row. */
  take(x: number, source: Row, sourceX: number): void {
    const content = source.#cells[sourceX * STRIDE] ?? 0;
    this.#set(x, content, source.penAt(sourceX));
    if (content & CLUSTER) this.putCluster(x, source.charAt(sourceX), source.widthAt(sourceX));
  }

  /** Blanks the paddings from `x` rightwards. */
  dropPadding(x: number): void {
    for (let at = x; this.widthAt(at) === 0; at++) this.#set(at, 0, PLAIN);
  }

  erase(from: number, to: number, background: number): void {
    const cells = this.#cells;
    const end = (background === 0 ? Math.min(to, this.extent) : to) * STRIDE;
    for (let at = from * STRIDE; at < end; at += STRIDE) {
      cells[at] = 0;
      cells[at + 1] = 0;
      cells[at + 2] = background;
    }
    this.#painted ||= background !== 0;
    this.#changed(0);
  }

  /** Counts the columns from `x` on as never written to. */
  shorten(x: number): void {
    this.erase(x, this.cols, 0);
    this.used = Math.min(this.used, x);
  }

  clear(background: number): void {
    this.erase(0, this.cols, background);
    this.#painted = background !== 0;
    this.#clusters = undefined;
    this.used = 0;
    this.wraps = false;
    this.writtenInFrame = -1;
  }

  /** Moves `count` cells and blanks those that they leave. */
  move(from: number, to: number, count: number, background: number): void {
    if (count <= 0) return;
    this.#cells.copyWithin(to * STRIDE, from * STRIDE, (from + count) * STRIDE);
    this.#clusters?.copyWithin(to, from, from + count);
    this.#changed(to + count);
    if (to > from) this.erase(from, Math.min(to, from + count), background);
    else this.erase(Math.max(from, to + count), from + count, background);
  }

  #anyTextBefore(end: number): string {
    const units: number[] = [];
    for (let x = 0; x < end; x++) {
      const content = this.#cells[x * STRIDE] ?? 0;
      if (content <= 0xffff) units.push(content || SPACE);
      else for (let at = 0, char = this.charAt(x); at < char.length; at++) units.push(char.charCodeAt(at));
    }
    return String.fromCharCode(...units);
  }

  #set(x: number, content: number, { fg, bg }: Pen): void {
    const at = x * STRIDE;
    this.#cells[at] = content;
    this.#cells[at + 1] = fg;
    this.#cells[at + 2] = bg;
    this.#changed(x + 1);
  }

  #changed(end: number): void {
    if (end > this.used) this.used = end;
    this.#text = undefined;
    this.#copy = undefined;
  }
}

export function blankRows(count: number, cols: number): Row[] {
  return Array.from({ length: count }, () => new Row(cols));
}

/** The rows' text with wrapped ones joined, without trailing blanks. `head` is the start of the first. */
export function joinRows(rows: readonly Row[], head = ''): string[] {
  const lines: string[] = [];
  let line = head;
  for (const [y, row] of rows.entries()) {
    line += row.text();
    if (row.wraps && y < rows.length - 1) continue;
    lines.push(trimBlanks(line));
    line = '';
  }
  return lines;
}

/** Unlike `trimEnd`, keeps no-break and ideographic spaces, as tmux does. */
export function trimBlanks(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) === SPACE) end--;
  return end === text.length ? text : text.slice(0, end);
}
