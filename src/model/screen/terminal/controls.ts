import type { Params } from './parser.ts';
import type { TerminalState } from './state.ts';
import { backgroundOf } from './style.ts';

/** The controls that tmux acts on. It ignores many that xterm knows, and so must its mirror. */

type Control = (state: TerminalState) => void;
/** `count` is the first parameter, or 1 for none. */
type Sequence = (state: TerminalState, count: number, params: Params) => void;

const MOUSE_TRACKING = [1000, 1002, 1003];

export function execute(state: TerminalState, code: number): void {
  const { grid } = state;
  if (code === 0x0d) grid.x = 0;
  else if (code >= 0x0a && code <= 0x0c) grid.lineFeed(backgroundOf(state.pen));
  else if (code === 0x08) grid.backspace();
  else if (code === 0x09) tab(state);
  else if (code === 0x0e || code === 0x0f) state.charsets = { ...state.charsets, shifted: code === 0x0e };
}

export const ESCAPES = byId<Control>({
  '7': (state) => state.saveCursor(),
  '8': (state) => state.restoreCursor(),
  c: (state) => state.reset(),
  D: ({ grid, pen }) => grid.lineFeed(backgroundOf(pen)),
  E: ({ grid, pen }) => {
    grid.x = 0;
    grid.lineFeed(backgroundOf(pen));
  },
  H: (state) => setTab(state, true),
  M: ({ grid, pen }) => grid.reverseLineFeed(backgroundOf(pen)),
  '=': ({ modes }) => Object.assign(modes, { applicationKeypad: true }),
  '>': ({ modes }) => Object.assign(modes, { applicationKeypad: false }),
  '(0': designate({ g0: true }),
  '(B': designate({ g0: false }),
  ')0': designate({ g1: true }),
  ')B': designate({ g1: false }),
  '#8': alignmentTest,
});

export const SEQUENCES = byId<Sequence>({
  A: ({ grid }, count) => grid.moveVertically(-count),
  B: ({ grid }, count) => grid.moveVertically(count),
  C: ({ grid }, count) => grid.moveTo(grid.x + count, grid.y),
  D: ({ grid }, count) => Object.assign(grid, { x: Math.max(0, grid.x - count) }),
  E: ({ grid }, count) => Object.assign(grid, { x: 0 }).moveVertically(count),
  F: ({ grid }, count) => Object.assign(grid, { x: 0 }).moveVertically(-count),
  G: moveToColumn,
  '`': moveToColumn,
  H: moveToCell,
  f: moveToCell,
  d: (state, count) => Object.assign(state.grid, { y: state.rowAt(count - 1) }),
  Z: backTab,
  s: (state) => state.saveCursor(),
  u: (state) => state.restoreCursor(),

  J: (state, _, { params }) => eraseInScreen(state, params[0]),
  K: (state, _, { params }) => eraseInRow(state, params[0]),
  X: ({ grid, pen }, count) => grid.eraseCells(grid.x, grid.x + count, backgroundOf(pen)),
  '@': ({ grid, pen }, count) => grid.insertCells(count, backgroundOf(pen)),
  P: ({ grid, pen }, count) => grid.deleteCells(count, backgroundOf(pen)),
  L: ({ grid, pen }, count) => grid.insertRows(count, backgroundOf(pen)),
  M: ({ grid, pen }, count) => grid.deleteRows(count, backgroundOf(pen)),
  S: (state, count) => scroll(state, 'scrollUp', count),
  T: (state, count) => scroll(state, 'scrollDown', count),

  r: setRegion,
  g: (state, _, { params }) => {
    if (params[0] === 0) setTab(state, false);
    if (params[0] === 3) state.tabs = [];
  },
  h: setAll(setAnsiMode, true),
  l: setAll(setAnsiMode, false),
  '?h': setAll(setPrivateMode, true),
  '?l': setAll(setPrivateMode, false),
  '>m': (state, _, params) => setKeyMode(state, params.params[0], second(params)),
  '>n': (state, _, { params }) => setKeyMode(state, params[0], 0),
});

export function idOf(name: string): number {
  return [...name].reduce((id, char) => (id << 8) | char.charCodeAt(0), 0);
}

function byId<Handler>(handlers: Record<string, Handler>): ReadonlyMap<number, Handler> {
  return new Map(Object.entries(handlers).map(([name, handler]) => [idOf(name), handler]));
}

function second({ params, length }: Params): number {
  return length > 1 ? (params[1] as number) : 0;
}

function moveToColumn({ grid }: TerminalState, column: number): void {
  grid.moveTo(column - 1, grid.y);
}

function moveToCell(state: TerminalState, row: number, params: Params): void {
  state.grid.moveTo(second(params) - 1, state.rowAt(row - 1));
}

function setRegion(state: TerminalState, top: number, params: Params): void {
  // tmux ignores a bottom of 0 but not a missing one, and xterm.js reads the two alike.
  state.guessed ||= params.length > 1 && second(params) === 0;
  state.grid.setRegion(top - 1, (second(params) || state.grid.height) - 1);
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
  const letters = new Uint32Array(grid.cols).fill('E'.charCodeAt(0));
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
