import { PLAIN } from '../vt/pen.ts';
import { Tokenizer } from '../vt/tokenizer.ts';
import type { Capture, CapturedScreen, CaptureFields, QuickCapture } from './capture.ts';
import { plainLines, withoutLinks } from './captured-text.ts';
import { type Dialect, forCaptures } from './terminal/dialect.ts';
import { Interpreter } from './terminal/interpreter.ts';
import { Row, trimBlanks } from './terminal/row.ts';
import { ASCII_ONLY, type Modes, TerminalState } from './terminal/state.ts';

/** What `alternate_saved_x` holds when no cursor is saved. */
const UNSET = 2 ** 32 - 1;
const SHIFT_OUT = '\x0e';
const KEY_MODES: Record<string, 1 | 2> = { 'Ext 1': 1, 'Ext 2': 2 };

/** Gives `state` everything that a capture tells, and leaves the rest as it is. */
export function seed(state: TerminalState, { fields, screen, saved }: Capture, dialect: Dialect): void {
  const { grid } = state;
  grid.cols = Number(fields.pane_width);
  state.tabs = fields.pane_tabs ? fields.pane_tabs.split(',').map(Number) : [];
  grid.rows = paint(screen, state, dialect);
  grid.x = Math.min(Number(fields.cursor_x), grid.cols);
  grid.y = Math.min(Number(fields.cursor_y), grid.height - 1);
  grid.top = Number(fields.scroll_region_upper);
  grid.bottom = Number(fields.scroll_region_lower);

  const alternate = fields.alternate_on === '1';
  const mainCursor = { x: Number(fields.alternate_saved_x), y: Number(fields.alternate_saved_y) };
  grid.hasHistory = !alternate;
  state.main = alternate ? { rows: paint(saved, state, dialect), exact: false } : undefined;
  state.mainCursor = mainCursor.x === UNSET ? undefined : mainCursor;
  state.allowsAlternate = fields['alternate-screen'] !== '0';
  state.modes = { ...state.modes, ...modesOf(fields), ...inputModesOf(fields) };
}

/** Output was skipped, so whatever only the stream tells is no longer known. */
export function forgetStream(state: TerminalState, { fields, screen }: Capture): void {
  // A program declares the line-drawing set once, when it starts.
  const g1 =
    state.charsets.g1 || fields.alternate_on === '1' || screen.rows.some((row) => row.includes(SHIFT_OUT));
  state.charsets = { ...ASCII_ONLY, g1 };
  state.pen = { ...PLAIN };
  state.saved = undefined;
  forgetInputModes(state);
}

export function forgetInputModes({ modes }: TerminalState): void {
  modes.bracketedPaste = undefined;
  modes.extendedKeys = 0;
}

/** Compares size, cursor, modes and text, but not styles. */
export function agrees({ grid, main, modes }: TerminalState, { fields, rows }: QuickCapture): boolean {
  return (
    grid.cols === Number(fields.pane_width) &&
    grid.height === rows.length &&
    grid.x === Math.min(Number(fields.cursor_x), grid.cols) &&
    grid.y === Number(fields.cursor_y) &&
    (main !== undefined) === (fields.alternate_on === '1') &&
    Object.entries(modesOf(fields)).every(([name, value]) => modes[name as keyof Modes] === value) &&
    plainLines(rows).every((line, y) => sameText(line, trimBlanks((grid.rows[y] as Row).text())))
  );
}

/** From 3.6 a capture has a tab for the blanks that one crossed, and does not say how many. */
function sameText(captured: string, own: string): boolean {
  const squeeze = (text: string): string => trimBlanks(text.replace(/[ \t]+/g, ' '));
  return captured === own || (captured.includes('\t') && squeeze(captured) === squeeze(own));
}

function modesOf(fields: CaptureFields): Partial<Modes> {
  const on = (field: keyof CaptureFields): boolean => fields[field] === '1';
  return {
    wrap: on('wrap_flag'),
    insert: on('insert_flag'),
    origin: on('origin_flag'),
    cursorVisible: on('cursor_flag'),
    applicationCursor: on('keypad_cursor_flag'),
    applicationKeypad: on('keypad_flag'),
    mouse: on('mouse_all_flag')
      ? 1003
      : on('mouse_button_flag')
        ? 1002
        : on('mouse_standard_flag')
          ? 1000
          : 0,
    utf8Mouse: on('mouse_utf8_flag'),
    sgrMouse: on('mouse_sgr_flag'),
  };
}

function inputModesOf(fields: CaptureFields): Partial<Modes> {
  // In copy mode, these formats describe the mode's own screen.
  if (fields.pane_in_mode !== '0') return {};
  // With its `extended-keys` option off, tmux reports none whatever the program asked for.
  const extendedKeys = KEY_MODES[fields.pane_key_mode];
  return {
    ...(extendedKeys && { extendedKeys }),
    ...(fields.bracket_paste_flag && { bracketedPaste: fields.bracket_paste_flag === '1' }),
  };
}

function paint({ rows, joined }: CapturedScreen, { grid, tabs }: TerminalState, dialect: Dialect): Row[] {
  const { cols } = grid;
  // The draft is twice as wide, so that no text is lost where tmux took a character to be narrower.
  const draft = new TerminalState({ cols: cols * 2, rows: Math.max(1, rows.length) });
  draft.tabs = [...tabs, cols - 1];
  draft.charsets = { ...ASCII_ONLY, g1: true };
  new Tokenizer(new Interpreter(forCaptures(dialect), draft)).write(
    Buffer.from(withoutLinks(rows.join('\r\n'))),
  );
  const painted = draft.grid.rows.map((row) => squeeze(row, cols));
  markWraps(painted, joined, cols);
  return painted;
}

/** Fits the row's text into `cols` columns, if need be by leaving out paddings, last first. */
function squeeze(draft: Row, cols: number): Row {
  const columns = Array.from({ length: draft.used }, (_, x) => x);
  const textEnd = columns.findLastIndex((x) => draft.widthAt(x) > 0 && draft.charAt(x) !== ' ') + 1;
  for (let x = textEnd - 1, excess = textEnd - cols; x >= 0 && excess > 0; x--)
    if (draft.widthAt(x) === 0) excess -= columns.splice(x, 1).length;
  const row = new Row(cols);
  for (const [x, from] of columns.slice(0, cols).entries()) row.take(x, draft, from);
  return row;
}

/** Finds the rows that wrap, by lining them up with the joined capture. Blanks do not count: the two keep different ones. */
function markWraps(rows: Row[], joined: readonly string[], cols: number): void {
  const nonBlanksOf = (text: string): number => [...text.replace(/[ \t]/g, '')].length;
  const inRow = rows.map((row) => nonBlanksOf(row.text()));
  const inLine = joined.map(nonBlanksOf);
  const blanksFrom = (counts: number[], from: number): number =>
    [...counts.slice(from), 1].findIndex((size) => size > 0);

  let y = 0;
  for (const [index, line] of joined.entries()) {
    const first = y;
    let missing = inLine[index] as number;
    do missing -= inRow[y++] as number;
    while (missing > 0 && y < rows.length);
    // Blank rows that no later line accounts for continue this one.
    const blankLines = blanksFrom(inLine, index + 1);
    const indent = Math.floor(Math.max(0, joined[index + 1 + blankLines]?.search(/[^ ]/) ?? 0) / cols);
    if (line.length >= cols / 2) y += Math.max(0, blanksFrom(inRow, y) - blankLines - indent);
    for (const [offset, row] of rows.slice(first, y - 1).entries())
      wrap(row, rows[first + offset + 1] as Row);
    if (y >= rows.length) return;
  }
}

function wrap(row: Row, next: Row): void {
  row.wraps = true;
  // A wide character that did not fit left the last column unused.
  const last = row.cols - 1;
  if (next.widthAt(0) === 2 && row.charAt(last) === ' ') row.shorten(last);
}
