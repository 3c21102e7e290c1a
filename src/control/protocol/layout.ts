import { PanewireError } from '../../common/errors.ts';

interface Area {
  readonly x: number;
  readonly y: number;
  readonly cols: number;
  readonly rows: number;
}

export interface LayoutPane extends Area {
  readonly type: 'pane';
  readonly paneId: string;
  /** It lies over the tiled panes (tmux 3.7 and later). */
  readonly floating?: true;
}

export interface LayoutSplit extends Area {
  /** `horizontal` children stand side by side; `vertical` ones are stacked. */
  readonly type: 'horizontal' | 'vertical';
  readonly children: readonly Layout[];
}

export type Layout = LayoutPane | LayoutSplit;

/** Each level takes two more cells of the window, so no screen holds this many. */
const MAX_DEPTH = 500;
const MAX_LENGTH = 4 * 1024 * 1024;
const CHECKSUM = /[0-9a-f]{4},/y;
const CELL = /(\d+)x(\d+),(-?\d+),(-?\d+)(?:,(\d+)(?![\dx])|([{[]))/y;

/** Reads a `window_layout`, in the classic form or in the JSON of tmux 3.8. */
export function parseLayout(text: string): Layout {
  if (text.length > MAX_LENGTH)
    throw new PanewireError('LIMIT', `A layout is at most ${MAX_LENGTH} characters.`);
  return text.startsWith('{') ? parseJson(text) : new ClassicReader(text).read();
}

/** A layout's panes, in order. */
export function layoutPanes(layout: Layout): LayoutPane[] {
  return layout.type === 'pane' ? [layout] : layout.children.flatMap(layoutPanes);
}

class ClassicReader {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  read(): Layout {
    this.#match(CHECKSUM, 'a checksum');
    const root = this.#cell(0);
    // Floating panes stand in the tree, and again in a list after it.
    const floating = this.#take('<') ? this.#cells('>', 1).flatMap(layoutPanes) : [];
    if (this.#at < this.#text.length) throw this.#expected('the end');
    return floating.length === 0 ? root : markFloating(root, new Set(floating.map((pane) => pane.paneId)));
  }

  #cell(depth: number): Layout {
    assertDepth(depth);
    const [, cols, rows, x, y, pane, opening] = this.#match(CELL, 'a cell');
    const area = { x: Number(x), y: Number(y), cols: Number(cols), rows: Number(rows) };
    if (pane !== undefined) return { type: 'pane', ...area, paneId: `%${pane}` };
    if (opening === '{') return { type: 'horizontal', ...area, children: this.#cells('}', depth + 1) };
    return { type: 'vertical', ...area, children: this.#cells(']', depth + 1) };
  }

  #cells(closing: string, depth: number): Layout[] {
    const cells = [this.#cell(depth)];
    while (this.#take(',')) cells.push(this.#cell(depth));
    if (!this.#take(closing)) throw this.#expected(`"${closing}"`);
    return cells;
  }

  #take(character: string): boolean {
    const found = this.#text[this.#at] === character;
    if (found) this.#at++;
    return found;
  }

  #match(pattern: RegExp, what: string): RegExpExecArray {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text);
    if (!match) throw this.#expected(what);
    this.#at = pattern.lastIndex;
    return match;
  }

  #expected(what: string): PanewireError {
    return invalid(`expected ${what} at character ${this.#at}`);
  }
}

function markFloating(layout: Layout, paneIds: ReadonlySet<string>): Layout {
  if (layout.type === 'pane') return paneIds.has(layout.paneId) ? { ...layout, floating: true } : layout;
  return { ...layout, children: layout.children.map((child) => markFloating(child, paneIds)) };
}

function parseJson(text: string): Layout {
  let root: unknown;
  try {
    root = JSON.parse(text).L;
  } catch {
    throw invalid('its JSON is broken');
  }
  return jsonCell(root, 0);
}

function jsonCell(cell: unknown, depth: number): Layout {
  assertDepth(depth);
  const {
    t: type,
    x,
    y,
    w: cols,
    h: rows,
    I: paneId,
    z,
    c: children,
  } = (cell ?? {}) as Record<string, unknown>;
  const area = { x, y, cols, rows } as Area;
  if (!Object.values(area).every(Number.isInteger)) throw invalid('a cell has no size or place');
  if (type === 'p' && typeof paneId === 'string') {
    return { type: 'pane', ...area, paneId, ...(z !== undefined && { floating: true }) };
  }
  if ((type !== 'h' && type !== 'v') || !Array.isArray(children))
    throw invalid('a cell is no pane and no split');
  const direction = type === 'h' ? 'horizontal' : 'vertical';
  return { type: direction, ...area, children: children.map((child) => jsonCell(child, depth + 1)) };
}

function assertDepth(depth: number): void {
  if (depth > MAX_DEPTH) throw new PanewireError('LIMIT', `A layout nests at most ${MAX_DEPTH} levels deep.`);
}

function invalid(why: string): PanewireError {
  return new PanewireError('INVALID_ARGUMENT', `This is not a tmux layout: ${why}.`);
}
