import { widthOf } from '../../vt/width.ts';
import type { View } from './types.ts';

/** One row of the screen, with any frame taken off its sides. */
export interface Row {
  readonly y: number;
  /** Without blanks at either end. For a rule, the title that is set into it. */
  readonly text: string;
  /** The column where the text starts, and the one after its end. */
  readonly start: number;
  readonly end: number;
  /** The column of the outermost frame line on its left. */
  readonly bar: number | undefined;
  /** The column that text cannot reach: the frame on its right, or else the edge of the screen. */
  readonly limit: number;
  /** Set if the row is a horizontal line. A `divider` is dashed, or joins the sides of a frame. */
  readonly rule: 'top' | 'bottom' | 'plain' | 'divider' | undefined;
}

/** Only so much of a row is read, which bounds the time that patterns take. */
const MAX_ROW_LENGTH = 500;
/** A shorter run of line characters is punctuation. */
const MIN_RULE_LENGTH = 8;
/** Programs wrap their text up to this many columns short of the limit. */
const WRAP_MARGIN = 4;

const SIDES = '│┃║▌▎';
/** Variation selectors and zero-width spaces. */
const INVISIBLE = /\ufe0e|\ufe0f|\u200b/g;
/** A scroll bar's thumb or arrow, far to the right of the text. */
const THUMB = /(?<= {2})[█▐↑↓▲▼]$/u;
const LEFT_FRAME = new RegExp(`^[\\s${SIDES}]*`, 'u');
const RULE_START = /^([┌╭╔┏└╰╚┗╹├╟╠┣+]?)([─━═▔▁▀▄╌┄┈╍]|(?<=\+)-)/u;
const LINE_PARTS = /[─-╿▔▁▀▄]|[+-]{3,}/gu;

export function rowsOf({ screen, width }: View): Row[] {
  const cols = width?.() ?? Math.max(80, ...screen.rows.map((row) => row.length));
  return screen.rows.map((row, y) => rowOf(row.slice(0, MAX_ROW_LENGTH).replace(INVISIBLE, ''), y, cols));
}

function rowOf(shown: string, y: number, cols: number): Row {
  const raw = /^\s*\|.*\|$/.test(shown)
    ? shown.replace('|', '│').replace(/\|$/, '│')
    : shown.replace(THUMB, '│');
  const left = LEFT_FRAME.exec(raw)?.[0] ?? '';
  let cut = raw.length;
  while (cut > left.length && ` \u00a0${SIDES}`.includes(raw.charAt(cut - 1))) cut--;
  const text = raw.slice(left.length, cut);
  const end = left.length + columnsOf(text);
  const [bar, side] = [left.search(/\S/), raw.slice(cut).search(/\S/)];
  const rule = ruleOf(text);
  return {
    y,
    text: rule ? text.replace(LINE_PARTS, '').trim() : text,
    start: left.length,
    end,
    bar: bar < 0 ? undefined : bar,
    limit: side < 0 ? cols : end + side,
    rule,
  };
}

function ruleOf(text: string): Row['rule'] {
  if (text === '└') return 'bottom';
  const [, corner, line] = RULE_START.exec(text) ?? [];
  if (!line || text.length - text.replace(LINE_PARTS, '').length < MIN_RULE_LENGTH) return undefined;
  if (/[├╟╠┣╌┄┈╍]/u.test(corner + line)) return 'divider';
  return /[┌╭╔┏]/u.test(corner ?? '') ? 'top' : /[└╰╚┗╹]/u.test(corner ?? '') ? 'bottom' : 'plain';
}

export function columnsOf(text: string): number {
  let columns = 0;
  for (const char of text) columns += widthOf(char.codePointAt(0) ?? 0);
  return columns;
}

/** The row has words of its own: it is neither blank nor a rule. */
export function hasText(row: Row | undefined): row is Row {
  return row !== undefined && row.text !== '' && !row.rule;
}

/** Whether `next` carries on from `row` because its first word did not fit there. */
export function wrapsInto(row: Row, next: Row): boolean {
  return row.end + 1 + columnsOf(next.text.split(' ', 1)[0] ?? '') > row.limit - WRAP_MARGIN;
}

/** Joins wrapped text. A long word, such as a path, that filled its row was cut and gets no space. */
export function joinWrapped(text: string, row: Row, next: Row): string {
  const wasCut = /\S[-/]$/.test(row.text) || (!row.text.includes(' ') && row.end >= row.limit - WRAP_MARGIN);
  return text + (wasCut ? '' : ' ') + next.text;
}

/** A row that names the keys of a dialog, such as `↑/↓ to navigate · enter to select`. */
export function isKeyHint(row: Row): boolean {
  // A label may end in its own key, as in `No (Esc to stop)`.
  const text = row.text.replace(/(?<=\w) \(esc[^()]*\)$/i, '');
  return /[↑↓⇆⏎↵]|←\/?→|\b(enter|return|esc(ape)?|tab|space)>?:? (to|for|or|select|confirm|submit|cancel|close|dismiss)\b|\barrow[- ]keys\b/iu.test(
    text,
  );
}

/** A hint that the up and down keys move through a list. */
export function namesArrowKeys({ text }: Row): boolean {
  return /(↑.?↓|\bup\/down\b|\barrow[- ]keys\b).*\b(select|navigate|move|choose)/iu.test(text);
}
