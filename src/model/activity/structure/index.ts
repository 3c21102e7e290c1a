import type { Mirror } from '../../screen/mirror.ts';
import type { Screen, ScreenText } from '../../screen/types.ts';
import { readButtonRow } from './buttons.ts';
import { readFramedDialog } from './framed-dialog.ts';
import { isCompleting, readInputBox } from './input-box.ts';
import { readOverlay } from './overlay.ts';
import { readPointerMenu } from './pointer-menu.ts';
import { namesArrowKeys, type Row, rowsOf } from './rows.ts';
import { readStatusLine } from './status-line.ts';
import { readTickList } from './tick-list.ts';
import { readTypedMenu } from './typed-menu.ts';
import type { Dialog, InputBox, Structure, View } from './types.ts';

export type { Dialog, DialogChoice, InputBox, StatusLine, Structure, View } from './types.ts';

/** A mirror gives the same `ScreenText` until its screen changes, so each screen is read once. */
const known = new WeakMap<ScreenText, Structure>();

/** The mirror's screen as it is now. Read it before any more output can come. */
export function viewOf(mirror: Pick<Mirror, 'text' | 'modes' | 'snapshot'>): View {
  // Most samples need no cells, so the snapshot is taken at the first use.
  let snapshot: Screen | undefined;
  const cells = (): Screen => {
    snapshot ??= mirror.snapshot();
    return snapshot;
  };
  return {
    screen: mirror.text(),
    modes: mirror.modes,
    width: () => cells().cols,
    cell: (x, y) => cells().cell(x, y),
  };
}

/** Finds a dialog, a text field or an input box by its shape, whichever program drew it and in whatever words. */
export function readStructure(view: View): Structure {
  const structure = known.get(view.screen) ?? read(view);
  known.set(view.screen, structure);
  return structure;
}

function read(view: View): Structure {
  const rows = rowsOf(view);
  const framed = readFramedDialog(view, rows);
  const inputBox =
    framed && (framed.textField || view.modes.cursorVisible) ? undefined : readInputBox(view, rows);
  if (inputBox) {
    const dialog = isCompleting(inputBox) ? undefined : dialogBeside(view, rows, inputBox);
    return dialog ? { dialog } : { inputBox, statusLine: readStatusLine(rows, inputBox) };
  }
  return (
    framed ?? {
      dialog:
        readOverlay(view) ??
        readButtonRow(view, rows) ??
        readPointerMenu(view, rows) ??
        readTickList(view, rows) ??
        readTypedMenu(view, rows),
    }
  );
}

/** Above an input box is the conversation, where a dialog can only be a quotation, unless the box filters a list. */
function dialogBeside(view: View, rows: readonly Row[], { top, bottom }: InputBox): Dialog | undefined {
  const isFilter = rows.slice(bottom + 1).some(namesArrowKeys);
  const isBox = ({ y }: Row): boolean => y >= top && y <= bottom;
  const withoutBox = rows.map((row) => (isBox(row) ? { ...row, text: '' } : row));
  const dialog = readPointerMenu(view, withoutBox);
  return isFilter || (dialog?.choices[0]?.row ?? 0) > bottom ? dialog : undefined;
}
