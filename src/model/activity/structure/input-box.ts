import { entryOf } from './list.ts';
import { columnsOf, hasText, isKeyHint, type Row } from './rows.ts';
import { backgroundOf, inkedCells, isMuted, isTinted } from './styles.ts';
import type { InputBox, View } from './types.ts';

/** What starts the draft. `!` and `*` stand for the shell and approval modes of some agents. */
const SIGIL = /^(?:[>›❯→➜»!*]|\(r:\))(?:\s+|$)/u;
const BARE_SIGIL = /^[>›❯](?:\s+|$)/u;
/** A footer has at most this many rows of text, unless a list of completions is open under the box. */
const MAX_FOOTER_ROWS = 6;
/** A box with no sign of a caret counts only if it is this near the foot. */
const SHORT_FOOTER_ROWS = 3;
/** A narrower frame is around a field of some form. */
const MIN_BOX_COLUMNS = 20;

/** Where a box is, and which of its rows hold the draft. */
interface Outline {
  readonly top: number;
  readonly bottom: number;
  readonly body: readonly Row[];
}

export function readInputBox(view: View, rows: readonly Row[]): InputBox | undefined {
  const outline = besideBar(view, rows) ?? betweenRules(view, rows) ?? unframed(view, rows);
  if (!outline) return undefined;
  const { top, bottom, body } = outline;
  const lines = draftIn(view, body);
  const box = { top, bottom, lines, text: lines.join('\n') };
  return rows.slice(bottom + 1).filter(hasText).length <= MAX_FOOTER_ROWS || isCompleting(box)
    ? box
    : undefined;
}

/** The draft ends in a command or a file name, for which agents list completions beside the box. */
export function isCompleting({ text }: InputBox): boolean {
  return /^\/|(^|\s)[@$#]\S*$/.test(text);
}

/** Rows between two horizontal lines, with or without sides. */
function betweenRules(view: View, rows: readonly Row[]): Outline | undefined {
  const rules = rows.filter(({ rule, start, end }) => rule && end - start >= MIN_BOX_COLUMNS);
  for (let at = rules.length - 1; at > 0; at--) {
    const [top, bottom] = [rules[at - 1] as Row, rules[at] as Row];
    if (top.rule === 'bottom' || bottom.rule === 'top' || top.start !== bottom.start || top.bar !== undefined)
      continue;
    const body = rows.slice(top.y + 1, bottom.y);
    if (takesText(view, body, rows.slice(bottom.y).filter(hasText).length <= SHORT_FOOTER_ROWS))
      return { top: top.y, bottom: bottom.y, body };
  }
  return undefined;
}

function takesText(view: View, body: readonly Row[], isAtFoot: boolean): boolean {
  const first = body.find(hasText);
  // A fuzzy finder's field has a count of the matches beside it.
  if (body.some(({ text }) => /^\d+\/\d+[\s\d()─]*$/u.test(text))) return false;
  const hasCursor = body.some(({ y }) => y === view.screen.cursor.y);
  if (body.length === 0 || (view.modes.cursorVisible && !hasCursor)) return false;
  const hasCaret = view.modes.cursorVisible || body.some((row) => drawnCaret(view, row) !== undefined);
  const isMenu = body.some(
    (row) => entryOf(row).pointer !== undefined && (row !== first || entryOf(row).key === '1'),
  );
  // A sent message may be framed like the box, but is further up. A framed list has its pointer where the sigil is.
  if (first && SIGIL.test(first.text)) return hasCaret || (!isMenu && (hasCursor || isAtFoot));
  // With no sigil, only its caret and its width tell an input box from other framed text and from a form's field.
  const isWide = body.every(({ bar = 0, limit }) => bar <= 2 && limit >= (view.width?.() ?? 0) - 4);
  return hasCaret && isWide && !isMenu;
}

/** A panel with a heavy line down its left side and the cursor in it. Its last paragraph names the mode and model. */
function besideBar(view: View, rows: readonly Row[]): Outline | undefined {
  const { screen, modes } = view;
  const at = rows[screen.cursor.y];
  const isHeavy = (row: Row | undefined): boolean =>
    row?.bar !== undefined && row.bar === at?.bar && /^\s*[┃▌▎][^┃▌▎]*$/u.test(screen.rows[row.y] ?? '');
  if (!at || !modes.cursorVisible || !isHeavy(at)) return undefined;
  let [top, last] = [at.y, at.y];
  // An earlier message on a panel of another colour may touch the box.
  const groundOf = (y: number): string => backgroundOf(view.cell?.((at.bar ?? 0) + 1, y));
  while (isHeavy(rows[top - 1]) && groundOf(top - 1) === groundOf(at.y)) top--;
  while (isHeavy(rows[last + 1])) last++;
  const panel = rows.slice(top, last + 1);
  // A dialog may be drawn in the same panel.
  if (
    panel.some((row) => row.y < at.y && /^[△⚠] /u.test(row.text)) ||
    panel.some((row) => row.y > at.y && isKeyHint(row))
  )
    return undefined;
  const label = panel.findLastIndex((row) => row.y > at.y && row.text === '');
  const body = panel.slice(
    panel[0] !== at && panel[0]?.text === '' ? 1 : 0,
    label < 0 ? at.y - top + 1 : label,
  );
  return { top, bottom: rows[last + 1]?.rule ? last + 1 : last, body };
}

/** A sigil with the caret after it, on a coloured band or over a footer that a blank row sets apart. */
function unframed(view: View, rows: readonly Row[]): Outline | undefined {
  const { screen, modes } = view;
  const first = rows.findLast((row) => row.bar === undefined && row.start < 4 && BARE_SIGIL.test(row.text));
  if (!first || modes.bracketedPaste === false) return undefined;
  // On the main screen, a sigil with a drawn caret is the field of a prompt library.
  const hasDrawnCaret = (row: Row): boolean =>
    modes.alternate && hasText(row) && drawnCaret(view, row) !== undefined;
  const caret = modes.cursorVisible ? rows[screen.cursor.y] : rows.slice(first.y).find(hasDrawnCaret);
  if (!caret || caret.y < first.y || (modes.cursorVisible && screen.cursor.x <= first.start))
    return undefined;
  if (rows.slice(first.y + 1, caret.y + 1).some((row) => hasText(row) && row.start <= first.start))
    return undefined;
  const gap = rows.findIndex((row) => row.y > caret.y && row.text === '');
  // A multiplexer's status line and a REPL's toolbar have a background.
  const footer = gap > 0 ? rows.slice(gap, gap + 3).find(hasText) : undefined;
  const hasFooter = footer !== undefined && backgroundOf(view.cell?.(footer.start, footer.y)) === 'default';
  const onBand = backgroundOf(view.cell?.((view.width?.() ?? 0) - 2, first.y)) !== 'default';
  if (!hasFooter && !(onBand && gap > 0)) return undefined;
  return { top: first.y, bottom: gap - 1, body: rows.slice(first.y, gap) };
}

function draftIn(view: View, body: readonly Row[]): string[] {
  const filled = body.slice(0, body.findLastIndex(hasText) + 1);
  const first = filled.find(hasText);
  if (!first) return [];
  const sigil = SIGIL.exec(first.text)?.[0] ?? '';
  const margin = first.start + columnsOf(sigil);
  if (isPlaceholder(view, first, margin)) return [];
  const lines = filled.slice(filled.indexOf(first)).map((row) => {
    if (row === first) return row.text.slice(sigil.length);
    return ' '.repeat(hasText(row) ? Math.max(row.start - margin, 0) : 0) + row.text;
  });
  return lines.join('') === '' ? [] : lines;
}

/** An empty box shows a hint in faint or coloured text, with the caret before it or on its first letter. */
function isPlaceholder(view: View, row: Row, margin: number): boolean {
  const { x, y } = view.screen.cursor;
  const caret = view.modes.cursorVisible ? (y === row.y ? x : row.end) : drawnCaret(view, row);
  if (caret !== undefined && caret > margin) return false;
  const cells = inkedCells(view, row.y, margin + 1, row.end);
  return cells.length > 0 && cells.every((cell) => isMuted(cell) || (caret !== undefined && isTinted(cell)));
}

/** Programs that hide the cursor draw their own, as one cell in reverse video. */
function drawnCaret(view: View, { y, start, end, text, bar }: Row): number | undefined {
  const from = text === '' ? (bar ?? 0) : start;
  for (let x = from; x <= Math.max(end, from) + 2; x++)
    if (view.cell?.(x, y)?.inverse) return view.cell(x + 2, y)?.inverse ? undefined : x;
  return undefined;
}
