import { bracketedButtons } from './buttons.ts';
import { readHeading } from './heading.ts';
import { entryOf } from './list.ts';
import { hasText, isKeyHint, type Row } from './rows.ts';
import { backgroundOf, inkedCells } from './styles.ts';
import type { DialogChoice, Structure, TextField, View } from './types.ts';

/** A box with buttons at its foot, as whiptail, dialog and pinentry draw. It may also hold a list or a text field. */
export function readFramedDialog(view: View, rows: readonly Row[]): Structure | undefined {
  const foot = rows.findLast((row) => row.bar !== undefined && bracketedButtons(view, row).length > 0);
  if (!foot) return readNestedField(view, rows);
  const { top } = readHeading(rows, foot.y);
  const { y } = view.screen.cursor;
  // dialog leaves its box on the screen when it ends, and the cursor below it.
  if (view.modes.cursorVisible && (y < top || y > foot.y)) return undefined;
  if (view.modes.cursorVisible && y < foot.y && !entryOf(rows[y] as Row).marker)
    return { textField: readTextField(view, rows, y) };

  const list = listIn(view, rows.slice(top + 1, foot.y));
  const heading = readHeading(rows, list[0]?.row ?? foot.y);
  const choices = list.length > 0 ? list : bracketedButtons(view, foot);
  const orientation = list.length > 0 ? 'vertical' : 'horizontal';
  return { dialog: { ...heading, choices, orientation, pickBy: 'arrows', bottom: foot.y } };
}

/** A frame of one row inside the dialog's frame, with the cursor in it and the keys named under it. */
function readNestedField(view: View, rows: readonly Row[]): Structure | undefined {
  const { y } = view.screen.cursor;
  const [above, below] = [rows[y - 1], rows[y + 1]];
  const isNested = above?.rule === 'top' && below?.rule === 'bottom' && above.bar !== undefined;
  return isNested && rows.slice(y).some(isKeyHint)
    ? { textField: { question: readHeading(rows, y).question } }
    : undefined;
}

function readTextField(view: View, rows: readonly Row[], y: number): TextField {
  const label = /\p{L}[^:│]*:(?= )/u.exec(view.screen.beforeCursor)?.[0];
  return { question: readHeading(rows, y).question ?? label, label };
}

/** The block of rows around the highlighted one. Each is a tag, as the script named it, and then its text. */
function listIn(view: View, body: readonly Row[]): DialogChoice[] {
  // whiptail colours every check box, and keeps the cursor on the selected one.
  const atCursor = body.findIndex((row) => row.y === view.screen.cursor.y && entryOf(row).marker);
  const at = atCursor >= 0 ? atCursor : body.findIndex((row) => hasText(row) && isHighlighted(view, row));
  if (at < 0) return [];
  const isOutside = (row: Row): boolean => !hasText(row) || row.start !== body[at]?.start;
  const from = body.slice(0, at).findLastIndex(isOutside) + 1;
  const after = body.slice(at).findIndex(isOutside);
  return body.slice(from, after < 0 ? undefined : at + after).map((row) => {
    const { marker, label: text, key: number } = entryOf(row);
    const [, key = number, label = text] = /^(\d+|\S)\s+(\S.*)$/.exec(number ? '' : text) ?? [];
    return {
      // whiptail draws its scroll bar at the end of the rows.
      label: label.replace(/\s+[↑↓▒▮]$/u, '').replace(/\s{2,}/g, ' '),
      selected: row === body[at],
      ...(key && { key }),
      ...(marker && { checked: !marker.includes(' ') }),
      row: row.y,
    };
  });
}

function isHighlighted(view: View, row: Row): boolean {
  const panel = backgroundOf(view.cell?.((row.bar ?? 0) + 1, row.y));
  return inkedCells(view, row.y, row.start, row.end).some((cell) => backgroundOf(cell) !== panel);
}
