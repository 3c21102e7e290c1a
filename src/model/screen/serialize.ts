import { type Pen, PLAIN, sgrOf } from '../vt/pen.ts';
import type { Row } from './terminal/row.ts';
import type { Charsets, Modes, SavedCursor, TerminalState } from './terminal/state.ts';
import type { Position } from './types.ts';

export interface FrozenState extends Position {
  readonly rows: readonly Row[];
  /** The main screen, while the alternate one shows. */
  readonly mainRows: readonly Row[] | undefined;
  readonly mainCursor: Position | undefined;
  readonly top: number;
  readonly bottom: number;
  readonly modes: Readonly<Modes>;
  readonly pen: Readonly<Pen>;
  readonly charsets: Charsets;
  readonly tabs: readonly number[];
  readonly saved: SavedCursor | undefined;
}

const RESET = sgrOf(PLAIN);

export function freeze({
  grid,
  main,
  mainCursor,
  modes,
  pen,
  charsets,
  tabs,
  saved,
}: TerminalState): FrozenState {
  const { x, y, top, bottom } = grid;
  const rows = grid.rows.map((row) => row.frozen());
  const mainRows = main?.rows.map((row) => row.frozen());
  return {
    rows,
    mainRows,
    mainCursor,
    x,
    y,
    top,
    bottom,
    modes: { ...modes },
    pen: { ...pen },
    charsets,
    tabs,
    saved,
  };
}

/** The row's text with its styles, which end with it. */
export function rowToAnsi(row: Row): string {
  return cellsToAnsi(row, 0, visibleEnd(row), false);
}

/** What makes a fresh terminal of the same size take on this state. */
export function serialize(state: FrozenState): string {
  const { rows, mainRows, mainCursor, saved, modes } = state;
  return [
    mainRows && `${paint(mainRows.slice(0, rows.length))}${moveTo(mainCursor ?? { x: 0, y: 0 })}\x1b[?1049h`,
    paint(rows),
    `\x1b[3g${state.tabs.map((x) => `\x1b[${x + 1}G\x1bH`).join('')}`,
    saved && `${moveTo(saved)}${sgrOf(saved.pen)}\x1b7${RESET}`,
    `\x1b[${state.top + 1};${state.bottom + 1}r`,
    modes.origin && '\x1b[?6h',
    placeCursor(state),
    setModes(modes),
    sgrOf(state.pen),
    state.charsets.g0 && '\x1b(0',
    state.charsets.g1 && '\x1b)0',
    state.charsets.shifted && '\x0e',
  ]
    .filter(Boolean)
    .join('');
}

function paint(rows: readonly Row[]): string {
  return rows
    .map((row, y) => {
      // A full row and one more character are the only way to mark a wrap.
      const continues = rows[y - 1]?.wraps === true;
      const end = row.wraps ? row.cols : Math.max(visibleEnd(row), continues ? 1 : 0);
      return (continues ? '' : moveTo({ x: 0, y })) + cellsToAnsi(row, 0, end, true);
    })
    .join('');
}

function visibleEnd(row: Row): number {
  let end = row.extent;
  while (end > 0 && row.charAt(end - 1) === ' ' && sgrOf(row.penAt(end - 1)) === RESET) end--;
  return end;
}

/** `pinned` keeps tmux's columns on a terminal that gives some character another width. */
function cellsToAnsi(row: Row, from: number, to: number, pinned: boolean): string {
  let ansi = '';
  let pen: Pen = PLAIN;
  for (let x = from; x < to; x++) {
    const char = row.charAt(x);
    if (char === '') continue;
    const next = row.penAt(x);
    if (next.fg !== pen.fg || next.bg !== pen.bg) ansi += sgrOf(next);
    pen = next;
    ansi += char;
    const after = x + (row.widthAt(x + 1) === 0 ? 2 : 1);
    if (pinned && (char.length > 1 || row.widthAt(x) === 2) && after < to) ansi += `\x1b[${after + 1}G`;
  }
  return pen.fg === 0 && pen.bg === 0 ? ansi : ansi + RESET;
}

function placeCursor({ rows, x, y, top, modes }: FrozenState): string {
  const row = rows[y] as Row;
  const line = modes.origin ? Math.max(0, y - top) : y;
  if (x < row.cols) return moveTo({ x, y: line });
  // Only writing the last cell leaves a wrap pending.
  const last = Math.max(0, row.cols - (row.widthAt(row.cols - 1) === 0 ? 2 : 1));
  return moveTo({ x: last, y: line }) + cellsToAnsi(row, last, row.cols, false);
}

function setModes(modes: Readonly<Modes>): string {
  return [
    !modes.wrap && '\x1b[?7l',
    modes.insert && '\x1b[4h',
    !modes.cursorVisible && '\x1b[?25l',
    modes.applicationCursor && '\x1b[?1h',
    modes.applicationKeypad && '\x1b=',
    modes.bracketedPaste && '\x1b[?2004h',
    modes.extendedKeys && `\x1b[>4;${modes.extendedKeys}m`,
    modes.mouse && `\x1b[?${modes.mouse}h`,
    modes.utf8Mouse && '\x1b[?1005h',
    modes.sgrMouse && '\x1b[?1006h',
  ]
    .filter(Boolean)
    .join('');
}

function moveTo({ x, y }: Position): string {
  return `\x1b[${y + 1};${x + 1}H`;
}
