import { type Pen, PLAIN } from '../../vt/pen.ts';
import type { Position, Size } from '../types.ts';
import { Grid } from './grid.ts';
import { fitRows, reflow } from './reflow.ts';
import { blankRows, type Row } from './row.ts';

export interface Modes {
  wrap: boolean;
  insert: boolean;
  origin: boolean;
  cursorVisible: boolean;
  applicationCursor: boolean;
  applicationKeypad: boolean;
  bracketedPaste: boolean | undefined;
  extendedKeys: 0 | 1 | 2;
  /** The number of the tracking mode that is on, or 0. */
  mouse: number;
  utf8Mouse: boolean;
  sgrMouse: boolean;
}

/** Which of the two character sets draw lines, and whether the second is in use. */
export interface Charsets {
  readonly g0: boolean;
  readonly g1: boolean;
  readonly shifted: boolean;
}

export interface SavedCursor extends Position {
  readonly pen: Pen;
  readonly charsets: Charsets;
  readonly origin: boolean;
}

/** What waits behind the alternate screen. */
interface MainScreen {
  readonly rows: Row[];
  /** Whether tmux is sure to bring back these very rows; not after a resize. */
  readonly exact: boolean;
}

export const ASCII_ONLY: Charsets = { g0: false, g1: false, shifted: false };
const HOME: SavedCursor = { x: 0, y: 0, pen: PLAIN, charsets: ASCII_ONLY, origin: false };
const TAB_WIDTH = 8;

/** All that a pane's terminal remembers. Only `grid`, `modes` and `pen` change in place. */
export class TerminalState {
  readonly grid: Grid;
  modes = freshModes();
  pen: Pen = { ...PLAIN };
  charsets = ASCII_ONLY;
  /** The columns of the tab stops, in rising order. */
  tabs: readonly number[];
  /** What `ESC 7` saved. Unknown after output was skipped. */
  saved: SavedCursor | undefined = HOME;
  main: MainScreen | undefined;
  /** The main screen's cursor and pen outlast the alternate screen: leaving it a second time restores them again. */
  mainCursor: Position | undefined;
  mainPen: Readonly<Pen> = PLAIN;
  /** tmux's `alternate-screen` option. */
  allowsAlternate = true;
  /** Something happened whose effect in tmux can only be guessed. */
  guessed = false;

  constructor(size: Size) {
    this.grid = new Grid(size);
    this.tabs = defaultTabs(size.cols);
  }

  get drawsLines(): boolean {
    return this.charsets.shifted ? this.charsets.g1 : this.charsets.g0;
  }

  /** In origin mode, rows count from the top of the scroll region. */
  rowAt(y: number): number {
    const { top, bottom, height } = this.grid;
    return this.modes.origin ? Math.min(top + y, bottom) : Math.min(y, height - 1);
  }

  saveCursor(): void {
    const { x, y } = this.grid;
    this.saved = { x, y, pen: { ...this.pen }, charsets: this.charsets, origin: this.modes.origin };
  }

  restoreCursor(): void {
    this.guessed ||= !this.saved;
    const { x, y, pen, charsets, origin } = this.saved ?? HOME;
    this.pen = { ...pen };
    this.charsets = charsets;
    this.modes.origin = origin;
    this.grid.moveTo(x, y);
  }

  enterAlternate(withCursor: boolean): void {
    const { grid } = this;
    if (this.main || !this.allowsAlternate) return;
    if (withCursor) this.mainCursor = { x: grid.x, y: grid.y };
    this.mainPen = { ...this.pen };
    this.main = { rows: grid.rows, exact: true };
    this.#showRows(blankRows(grid.height, grid.cols));
  }

  leaveAlternate(withCursor: boolean): void {
    const { grid, main } = this;
    if (!this.allowsAlternate) return;
    const restored = withCursor ? this.mainCursor : undefined;
    if (restored) this.pen = { ...this.mainPen };
    const { x, y } = restored ?? grid;
    this.main = undefined;
    if (main) this.#showRows(main.exact ? main.rows : fitRows(main.rows, grid.cols, grid.height));
    this.guessed ||= main?.exact === false;
    grid.moveTo(x, y);
  }

  /** As the reset sequence does in tmux, which stays on the alternate screen. */
  reset(): void {
    const { grid } = this;
    this.modes = freshModes();
    this.pen = { ...PLAIN };
    this.charsets = ASCII_ONLY;
    this.saved = { ...HOME, origin: this.saved?.origin ?? false };
    this.tabs = defaultTabs(grid.cols);
    grid.resetRegion();
    grid.clear(0);
    grid.moveTo(0, 0);
  }

  /** The result is a guess, since tmux may bring rows back from its history. */
  resize({ cols, rows }: Size): void {
    const { grid } = this;
    if (cols !== grid.cols) this.tabs = defaultTabs(cols);
    if (this.main) this.main = { ...this.main, exact: false };
    const keepsRegion = rows === grid.height;
    reflow(grid, cols, rows);
    if (!keepsRegion) grid.resetRegion();
  }

  #showRows(rows: Row[]): void {
    const { grid } = this;
    for (let y = 0; y < grid.height; y++) grid.observer?.changing(y, 0);
    grid.rows = rows;
    grid.hasHistory = !this.main;
  }
}

function freshModes(): Modes {
  return {
    wrap: true,
    insert: false,
    origin: false,
    cursorVisible: true,
    applicationCursor: false,
    applicationKeypad: false,
    bracketedPaste: false,
    extendedKeys: 0,
    mouse: 0,
    utf8Mouse: false,
    sgrMouse: false,
  };
}

function defaultTabs(cols: number): number[] {
  return Array.from({ length: Math.ceil(cols / TAB_WIDTH) - 1 }, (_, index) => (index + 1) * TAB_WIDTH);
}
