import { endsLikeShellPrompt } from '../shapes.ts';
import { hasBullet, readHeading } from './heading.ts';
import { choicesOf, type Entry, entryOf, type List, listAround } from './list.ts';
import { hasText, isKeyHint, namesArrowKeys, type Row } from './rows.ts';
import { backgroundOf, inkedCells, isMuted } from './styles.ts';
import type { Dialog, View } from './types.ts';

/** A menu is at the foot of what its program has drawn: only hints and a status bar come after it. */
const MAX_FOOTER_ROWS = 7;

/** A list with the rows of text above and below it. */
interface Candidate {
  readonly entries: readonly Entry[];
  readonly heading: readonly Row[];
  readonly footer: readonly Row[];
}

/** A list in which a pointer, a filled radio button or a highlight shows the selection, and the arrow keys move it. */
export function readPointerMenu(view: View, rows: readonly Row[]): Dialog | undefined {
  for (const anchor of anchors(view, rows)) {
    const list = listAround(rows, anchor);
    const { entries, bottom } = list;
    const footer = rows.slice(bottom + 1).filter(hasText);
    if (footer.length > MAX_FOOTER_ROWS) return undefined;
    const first = entries[0]?.row.y ?? 0;
    const heading = readHeading(rows, first);
    if (
      !isLive(view, footer) ||
      !asksToPick(view, { entries, footer, heading: rows.slice(heading.top, first).filter(hasText) })
    )
      continue;
    const choices = choicesOf(rows, list, highlightedRow(view, list));
    return { ...heading, choices, orientation: 'vertical', pickBy: 'arrows', bottom };
  }
  return undefined;
}

/** The rows that could hold the selection, lowest first. */
function anchors(view: View, rows: readonly Row[]): Entry[] {
  const entries = rows.map(entryOf);
  const hint = rows.findLastIndex(namesArrowKeys);
  const isAnchor = (entry: Entry): boolean => {
    if (!hasText(entry.row) || entry.label === '' || isKeyHint(entry.row)) return false;
    return Boolean(entry.pointer ?? entry.marker) || (entry.row.y < hint && isHighlighted(view, entry.row));
  };
  return entries
    .filter(isAnchor)
    .reverse()
    .map((entry) => pointerBeside(entries, entry) ?? entry);
}

/** In a list of check boxes, the one with a pointer. */
function pointerBeside(entries: readonly Entry[], entry: Entry): Entry | undefined {
  for (const step of entry.pointer ? [] : [-1, 1])
    for (let y = entry.row.y + step; entries[y]?.marker; y += step)
      if (entries[y]?.pointer) return entries[y];
  return undefined;
}

/** A menu that is only printed text has the cursor further down, at a prompt or in the output that followed. */
function isLive({ screen, modes }: View, footer: readonly Row[]): boolean {
  // clack marks a step that is done, or under way, after the one that was answered.
  if (footer.some((row) => hasBullet(row) || (row.start === 0 && /^[◇✔■◒◐◓◑]/u.test(row.text)))) return false;
  if (!modes.cursorVisible) return true;
  const movedOn = footer.some((row) => row.y <= screen.cursor.y && row.bar === undefined && !isKeyHint(row));
  return !movedOn && !endsLikeShellPrompt(screen.beforeCursor.trimStart().replace(/^[❯›>]\s*$/u, ''));
}

/** A quoted or wrapped message also starts with `>`, so a menu needs one more sign of being one. */
function asksToPick({ modes }: View, { entries, heading, footer }: Candidate): boolean {
  const hasPointer = entries.some(({ pointer }) => pointer);
  const hasSearchField = heading.some(({ text }) => text === '>');
  if (entries.length < 2)
    return (
      hasPointer &&
      (hasSearchField ||
        footer.some(namesArrowKeys) ||
        (entries[0]?.key !== undefined && footer.some(isKeyHint)))
    );
  const isHeaded = heading.some(hasBullet) || /[?:]$/.test(heading.at(-1)?.text ?? '');
  if (!hasPointer) {
    // Agents start each reply with a filled circle.
    if (entries.every(({ marker }) => marker === '●')) return false;
    return heading.some(hasBullet) || (isHeaded && !modes.cursorVisible) || footer.some(isKeyHint);
  }
  if (isHeaded || hasSearchField || [...heading, ...footer].some(isKeyHint)) return true;
  return (
    entries.every(({ key, marker }) => key ?? marker) ||
    (!modes.cursorVisible && footer.length === 0 && !modes.alternate)
  );
}

/** A list with no pointer gives the selected entry a background, underlines it, or dims all the others. */
function highlightedRow(view: View, { entries }: List): number | undefined {
  const isRadio = entries.filter(({ marker }) => marker === '●').length === 1;
  if (isRadio || entries.some(({ pointer }) => pointer)) return undefined;
  const rows = entries.map(({ row }) => row);
  const lastCell = (row: Row) => inkedCells(view, row.y, row.end - 2, row.end).at(-1);
  const isBright = (row: Row): boolean => {
    const cell = lastCell(row);
    return cell !== undefined && !isMuted(cell);
  };
  return (
    rows.find((row) => isHighlighted(view, row)) ??
    rows.find((row) => lastCell(row)?.underline) ??
    rows.find(isBright)
  )?.y;
}

/** The text has a background that is unlike that of the rows above and below it. */
function isHighlighted(view: View, { y, start }: Row): boolean {
  const groundAt = (row: number): string => backgroundOf(view.cell?.(start, row));
  return groundAt(y) !== 'default' && groundAt(y) !== groundAt(y - 1) && groundAt(y) !== groundAt(y + 1);
}
