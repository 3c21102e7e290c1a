// The controls that tmux acts on. It ignores many that xterm knows, and so must its mirror.

import { type Csi, idOf } from '../../vt/csi.ts';
import { backgroundOf } from '../../vt/pen.ts';
import type { TerminalState } from './state.ts';

type Control = (state: TerminalState) => void;
/** `count` is the first parameter, or 1 for none. */
type Sequence = (state: TerminalState, count: number, csi: Csi) => void;

const BACKSPACE = 0x08;
const TAB = 0x09;
const LINE_FEED = 0x0a;
const FORM_FEED = 0x0c;
const CARRIAGE_RETURN = 0x0d;
const SHIFT_OUT = 0x0e;
const SHIFT_IN = 0x0f;
const MOUSE_TRACKING = [1000, 1002, 1003];

/** Acts on a C0 control. Gives false for one that leaves the screen alone. */
export function execute(state: TerminalState, code: number): boolean {
  const { grid } = state;
  if (code === CARRIAGE_RETURN) grid.x = 0;
  else if (code >= LINE_FEED && code <= FORM_FEED) grid.lineFeed(backgroundOf(state.pen));
  else if (code === BACKSPACE) grid.backspace();
  else if (code === TAB) tab(state);
  else if (code === SHIFT_OUT || code === SHIFT_IN)
    state.charsets = { ...state.charsets, shifted: code === SHIFT_OUT };
  else return false;
  return true;
}

export const ESCAPES = byId<Control>({
  // DECSC: save the cursor
  '7': (state) => state.saveCursor(),
  // DECRC: restore the cursor
  '8': (state) => state.restoreCursor(),
  // RIS: full reset
  c: (state) => state.reset(),
  // IND: index
  D: ({ grid, pen }) => grid.lineFeed(backgroundOf(pen)),
  // NEL: next line
  E: ({ grid, pen }) => {
    grid.x = 0;
    grid.lineFeed(backgroundOf(pen));
  },
  // HTS: set a tab stop
  H: (state) => setTab(state, true),
  // RI: reverse index
  M: ({ grid, pen }) => grid.reverseLineFeed(backgroundOf(pen)),
  // DECKPAM, DECKPNM: keypad mode
  '=': ({ modes }) => Object.assign(modes, { applicationKeypad: true }),
  '>': ({ modes }) => Object.assign(modes, { applicationKeypad: false }),
  // SCS: choose line drawing or ASCII for G0 and G1
  '(0': designate({ g0: true }),
  '(B': designate({ g0: false }),
  ')0': designate({ g1: true }),
  ')B': designate({ g1: false }),
  // DECALN: fill the screen with E
  '#8': alignmentTest,
});

export const SEQUENCES = byId<Sequence>({
  // CUU, CUD, CUF, CUB: cursor up, down, forward and back
  A: ({ grid }, count) => grid.moveVertically(-count),
  B: ({ grid }, count) => grid.moveVertically(count),
  C: ({ grid }, count) => grid.moveTo(grid.x + count, grid.y),
  D: ({ grid }, count) => Object.assign(grid, { x: Math.max(0, grid.x - count) }),
  // CNL, CPL: to the start of a later or an earlier row
  E: ({ grid }, count) => Object.assign(grid, { x: 0 }).moveVertically(count),
  F: ({ grid }, count) => Object.assign(grid, { x: 0 }).moveVertically(-count),
  // CHA, HPA: to a column
  G: moveToColumn,
  '`': moveToColumn,
  // CUP, HVP: to a cell
  H: moveToCell,
  f: moveToCell,
  // VPA: to a row
  d: (state, count) => Object.assign(state.grid, { y: state.rowAt(count - 1) }),
  // CBT: back by tab stops
  Z: backTab,
  // SCOSC, SCORC: save and restore the cursor
  s: (state) => state.saveCursor(),
  u: (state) => state.restoreCursor(),

  // ED, EL, ECH: erase in the screen, in the row, or so many cells
  J: (state, _, { params }) => eraseInScreen(state, params[0]),
  K: (state, _, { params }) => eraseInRow(state, params[0]),
  X: ({ grid, pen }, count) => grid.eraseCells(grid.x, grid.x + count, backgroundOf(pen)),
  // ICH, DCH: insert and delete cells
  '@': ({ grid, pen }, count) => grid.insertCells(count, backgroundOf(pen)),
  P: ({ grid, pen }, count) => grid.deleteCells(count, backgroundOf(pen)),
  // IL, DL: insert and delete rows
  L: ({ grid, pen }, count) => grid.insertRows(count, backgroundOf(pen)),
  M: ({ grid, pen }, count) => grid.deleteRows(count, backgroundOf(pen)),
  // SU, SD: scroll up and down
  S: (state, count) => scroll(state, 'scrollUp', count),
  T: (state, count) => scroll(state, 'scrollDown', count),

  // DECSTBM: set the scroll region
  r: setRegion,
  // TBC: clear tab stops
  g: (state, _, { params }) => {
    if (params[0] === 0) setTab(state, false);
    if (params[0] === 3) state.tabs = [];
  },
  // SM, RM, DECSET, DECRST: set and reset modes
  h: setAll(setAnsiMode, true),
  l: setAll(setAnsiMode, false),
  '?h': setAll(setPrivateMode, true),
  '?l': setAll(setPrivateMode, false),
  // XTMODKEYS: extended keys
  '>m': (state, _, csi) => setKeyMode(state, csi.param(0), csi.param(1)),
  '>n': (state, _, { params }) => setKeyMode(state, params[0], 0),
});

function byId<Handler>(handlers: Record<string, Handler>): ReadonlyMap<number, Handler> {
  return new Map(Object.entries(handlers).map(([name, handler]) => [idOf(name), handler]));
}

function moveToColumn({ grid }: TerminalState, column: number): void {
  grid.moveTo(column - 1, grid.y);
}

function moveToCell(state: TerminalState, row: number, csi: Csi): void {
  state.grid.moveTo(csi.param(1) - 1, state.rowAt(row - 1));
}

function setRegion(state: TerminalState, top: number, csi: Csi): void {
  // tmux ignores a bottom of 0 but not a missing one, and a `Csi` has 0 for both.
  state.guessed ||= csi.length > 1 && csi.param(1) === 0;
  state.grid.setRegion(top - 1, (csi.param(1) || state.grid.height) - 1);
}

function tab({ grid, tabs }: TerminalState): void {
  if (grid.x < grid.cols - 1) grid.x = tabs.find((stop) => stop > grid.x) ?? grid.cols - 1;
}

function backTab({ grid, tabs }: TerminalState, count: number): void {
  grid.x = tabs.filter((stop) => stop < Math.min(grid.x, grid.cols - 1)).at(-count) ?? 0;
}

function setTab(state: TerminalState, on: boolean): void {
  const { x, cols } = state.grid;
  const others = state.tabs.filter((stop) => stop !== x);
  state.tabs = on && x < cols ? [...others, x].sort((a, b) => a - b) : others;
}

function designate(change: { g0: boolean } | { g1: boolean }): Control {
  return (state) => {
    state.charsets = { ...state.charsets, ...change };
  };
}

function alignmentTest({ grid }: TerminalState): void {
  const letters = new Uint8Array(grid.cols).fill('E'.charCodeAt(0));
  for (const [y, row] of grid.rows.entries()) {
    grid.observer?.changing(y, 0);
    row.write(0, letters, 0, grid.cols, { fg: 0, bg: 0 });
  }
  grid.resetRegion();
  grid.moveTo(0, 0);
}

function eraseInRow({ grid, pen }: TerminalState, part: number | undefined): void {
  const background = backgroundOf(pen);
  // tmux leaves an untouched row alone, and so the row above still wraps into it.
  if (background === 0 && grid.row.extent === 0) return;
  if (part === 0) grid.eraseCells(grid.x, grid.cols, background);
  else if (part === 1) grid.eraseCells(0, grid.x + 1, background);
  else if (part === 2) grid.eraseCells(0, grid.cols, background);
}

function eraseInScreen({ grid, pen }: TerminalState, part: number | undefined): void {
  const background = backgroundOf(pen);
  if (part === 2 || (part === 0 && grid.x === 0 && grid.y === 0)) grid.clear(background);
  else if (part === 0) {
    grid.eraseCells(grid.x, grid.cols, background);
    grid.eraseRows(grid.y + 1, grid.height - grid.y - 1, background);
  } else if (part === 1) {
    grid.eraseRows(0, grid.y, background);
    grid.eraseCells(0, grid.x + 1, background);
  }
}

function scroll({ grid, pen }: TerminalState, way: 'scrollUp' | 'scrollDown', count: number): void {
  for (let left = Math.min(count, grid.bottom - grid.top + 1); left > 0; left--) grid[way](backgroundOf(pen));
}

function setAll(set: (state: TerminalState, mode: number, on: boolean) => void, on: boolean): Sequence {
  return (state, _, { params, length }) => {
    for (let index = 0; index < length; index++) set(state, params[index] as number, on);
  };
}

function setAnsiMode({ modes }: TerminalState, mode: number, on: boolean): void {
  if (mode === 4) modes.insert = on;
}

function setPrivateMode(state: TerminalState, mode: number, on: boolean): void {
  const { modes, grid } = state;
  if (mode === 1) modes.applicationCursor = on;
  else if (mode === 7) modes.wrap = on;
  else if (mode === 25) modes.cursorVisible = on;
  else if (mode === 1005) modes.utf8Mouse = on;
  else if (mode === 1006) modes.sgrMouse = on;
  else if (mode === 2004) modes.bracketedPaste = on;
  else if (MOUSE_TRACKING.includes(mode)) modes.mouse = on ? mode : 0;
  else if (mode === 47 || mode === 1047 || mode === 1049) {
    if (on) state.enterAlternate(mode === 1049);
    else state.leaveAlternate(mode === 1049);
  } else if (mode === 3 || mode === 6) {
    if (mode === 6) modes.origin = on;
    else grid.clear(backgroundOf(state.pen));
    grid.moveTo(0, state.rowAt(0));
  }
}

/** xterm's modifyOtherKeys is resource 4; no resource at all resets every one. */
function setKeyMode({ modes }: TerminalState, resource: number | undefined, level: number): void {
  if (resource === 4 || resource === 0)
    modes.extendedKeys = resource === 4 && (level === 1 || level === 2) ? level : 0;
}
