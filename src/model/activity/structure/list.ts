import { hasBullet } from './heading.ts';
import { columnsOf, hasText, isKeyHint, joinWrapped, type Row, wrapsInto } from './rows.ts';
import type { DialogChoice } from './types.ts';

/** A row, read as an entry of a list. */
export interface Entry {
  readonly row: Row;
  readonly pointer: string | undefined;
  /** A radio button or a check box. */
  readonly marker: string | undefined;
  readonly key: string | undefined;
  readonly label: string;
  /** The column after the pointer, which the entries of one list share. */
  readonly column: number;
}

export interface List {
  readonly entries: readonly Entry[];
  /** The row where the last entry ends. */
  readonly bottom: number;
}

const ENTRY =
  /^((?:([❯›▸▶►→➜➤»‣⮞])\s*|(>|●(?=\s+\d{1,2}[.)]\s))\s+)?)(?:([○◯●◉◻◼☐☒☑⬡⬢]|[[(][ *xX•✔✓][\])])\s+)?(?:[[(]?(\d{1,2}|[a-z](?=\)))[.):\]]\s+)?(.*)$/u;
const FILLED = /[●◉◼☒☑⬢*xX•✔✓]/u;
/** Numbered entries may be this many rows apart, with descriptions, blanks or a rule between them. */
const MAX_GAP_ROWS = 8;

export function entryOf(row: Row): Entry {
  const [, lead = '', glyph, sigil, marker, key, label = ''] = ENTRY.exec(row.text) ?? [];
  return { row, pointer: glyph ?? sigil, marker, key, label, column: row.start + columnsOf(lead) };
}

/** The list around an entry: the rows above and below it that line up with it and are of its kind. */
export function listAround(rows: readonly Row[], anchor: Entry): List {
  const above = neighbours(rows, anchor, -1).reverse();
  const entries = [...above, anchor, ...neighbours(rows, anchor, 1)];
  let bottom = entries.at(-1)?.row.y ?? anchor.row.y;
  while (isUnder(rows[bottom + 1], anchor)) bottom++;
  return { entries, bottom };
}

function neighbours(rows: readonly Row[], anchor: Entry, step: 1 | -1): Entry[] {
  const found: Entry[] = [];
  for (let y = anchor.row.y + step, last = anchor; Math.abs(y - last.row.y) <= MAX_GAP_ROWS; y += step) {
    const row = rows[y];
    if (!row) break;
    const entry = entryOf(row);
    if (hasText(row) && isNext(entry, last, step)) {
      found.push(entry);
      last = entry;
    } else if (!isUnder(row, anchor) && !(isNumbered(anchor) && !hasText(row))) break;
  }
  return found;
}

function isNext(entry: Entry, last: Entry, step: 1 | -1): boolean {
  if (isNumbered(last)) return Number(entry.key) === Number(last.key) + step;
  if (entry.column !== last.column || entry.pointer || !entry.marker !== !last.marker) return false;
  if (entry.marker) return true;
  return !isKeyHint(entry.row) && !hasBullet(entry.row) && !(step < 0 && /[?:]$/.test(entry.label));
}

function isNumbered({ key }: Entry): boolean {
  return key !== undefined && /\d/.test(key);
}

/** An indented row under an entry holds the rest of its label, or a description. */
function isUnder(row: Row | undefined, entry: Entry): row is Row {
  if (!hasText(row) || isKeyHint(row)) return false;
  return (
    row.start > entry.column || (row.start >= entry.column - 1 && isNumbered(entry) && !entryOf(row).key)
  );
}

/** `highlighted` is the row that is drawn as selected, for lists that have no pointer. */
export function choicesOf(rows: readonly Row[], { entries }: List, highlighted?: number): DialogChoice[] {
  const hasPointer = entries.some(({ pointer }) => pointer);
  const isRadio = !hasPointer && highlighted === undefined;
  return entries.map((entry) => {
    const { row, pointer, marker } = entry;
    const filled = marker !== undefined && FILLED.test(marker);
    const label = labelOf(rows, entry, entries);
    const key = entry.key ?? /\((\w)\)$/.exec(label)?.[1];
    return {
      label,
      selected: hasPointer ? pointer !== undefined : isRadio ? filled : row.y === highlighted,
      ...(key && { key }),
      ...(marker && !isRadio && { checked: filled }),
      row: row.y,
    };
  });
}

function labelOf(rows: readonly Row[], entry: Entry, entries: readonly Entry[]): string {
  let { label, row } = entry;
  for (let next = rows[row.y + 1]; isUnder(next, entry) && wrapsInto(row, next); next = rows[row.y + 1]) {
    if (entries.some((each) => each.row === next)) break;
    label = joinWrapped(label, row, next);
    row = next;
  }
  // A description may follow in a column of its own, and a tick marks the setting in force.
  return (label.split(/\s{2,}/)[0] ?? '').replace(/\s*[✔✓]$/u, '');
}
