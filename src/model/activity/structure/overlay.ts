import { readHeading } from './heading.ts';
import { entryOf } from './list.ts';
import { hasText, isKeyHint, type Row, rowsOf } from './rows.ts';
import { backgroundOf, inkedCells } from './styles.ts';
import type { Dialog, View } from './types.ts';

const MIN_PANEL_COLUMNS = 20;
const MIN_PANEL_ROWS = 4;

/**
 * A picker on a panel of its own colour, laid over the rest of the screen: a title, a search field with the cursor
 * in it, and a list with one row highlighted.
 */
export function readOverlay(view: View): Dialog | undefined {
  const panel = view.modes.cursorVisible && view.modes.alternate ? panelAtCursor(view) : undefined;
  if (!panel) return undefined;
  const { rows, ground } = panel;
  const cellsOf = (row: Row) => inkedCells(view, row.y, row.start, row.end);
  const isHighlighted = (row: Row): boolean => cellsOf(row).some((cell) => backgroundOf(cell) !== ground);
  // The name of a group is bold, and the last row lists keys.
  const isEntry = (row: Row): boolean =>
    !cellsOf(row)[0]?.bold && !isKeyHint(row) && !/\bctrl\+\w/.test(row.text);
  const listed = rows
    .slice(view.screen.cursor.y + 1)
    .filter((row) => hasText(row) && (isHighlighted(row) || isEntry(row)));
  if (listed.filter(isHighlighted).length !== 1) return undefined;
  const { top, question } = readHeading(rows, view.screen.cursor.y);
  const choices = listed.map((row) => ({
    label: firstColumn(entryOf(row).label),
    selected: isHighlighted(row),
    row: row.y,
  }));
  const bottom = listed.at(-1)?.y ?? top;
  return {
    question: question && firstColumn(question),
    choices,
    orientation: 'vertical',
    pickBy: 'arrows',
    top,
    bottom,
  };
}

/** The screen's rows with everything outside the panel blanked, and the panel's colour. */
function panelAtCursor(view: View): { rows: Row[]; ground: string } | undefined {
  const { x, y } = view.screen.cursor;
  const groundAt = (atX: number, atY: number): string => backgroundOf(view.cell?.(atX, atY));
  const ground = groundAt(x, y);
  if (ground === 'default') return undefined;
  let [left, right, top, bottom] = [x, x, y, y];
  while (groundAt(left - 1, y) === ground) left--;
  while (groundAt(right + 1, y) === ground) right++;
  while (groundAt(left, top - 1) === ground) top--;
  while (groundAt(left, bottom + 1) === ground) bottom++;
  if (left === 0 || right - left < MIN_PANEL_COLUMNS || bottom - top < MIN_PANEL_ROWS) return undefined;
  const textOf = (row: number): string =>
    Array.from({ length: right + 1 }, (_, at) => (at < left ? ' ' : view.cell?.(at, row)?.char)).join('');
  const rows = view.screen.rows.map((_, row) => (row < top || row > bottom ? '' : textOf(row).trimEnd()));
  return { rows: rowsOf({ ...view, screen: { ...view.screen, rows } }), ground };
}

function firstColumn(text: string): string {
  return text.split(/\s{2,}/)[0] ?? '';
}
