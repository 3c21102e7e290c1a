import { hasBullet, plainQuestion, readHeading } from './heading.ts';
import { columnsOf, hasText, isKeyHint, type Row } from './rows.ts';
import { backgroundOf, inkedCells } from './styles.ts';
import type { Dialog, DialogChoice, View } from './types.ts';

/** A piece of a row, and the columns that it covers. */
interface Span {
  readonly label: string;
  readonly from: number;
  readonly to: number;
}

/** Buttons are at the foot of a dialog, with at most this many rows of text under them. */
const MAX_FOOTER_ROWS = 4;
const MAX_BUTTON_COLUMNS = 32;

const BRACKETED = /[<[]\s*(\p{L}[^<>[\]]{0,30}?)\s*[>\]]/gu;
const RADIO = /([●○◉◯]) ([^/●○◉◯]*[^\s/●○◉◯])/gu;
const TOGGLE = /^(.* [›‣]) (\S+) \/ (\S+)$/u;

/** The buttons of a row such as `<Yes>   <No>` or `[ OK ]  [ Cancel ]`; none if it has any other text. */
export function bracketedButtons(view: View, row: Row): DialogChoice[] {
  if (row.text.replace(BRACKETED, '').trim() !== '') return [];
  const spans = spansOf(row, BRACKETED);
  // One phrase in square brackets is more often a note, such as `[Pasted 60 lines]`.
  if (spans.length === 1 && /^\[\S/.test(row.text)) return [];
  const { x, y } = view.screen.cursor;
  const atCursor = spans.find(({ from, to }) => y === row.y && x >= from && x < to);
  const selected = atCursor ?? highlightedSpan(view, row, spans);
  return spans.map((span) => ({ label: span.label, selected: span === selected, row: row.y }));
}

/** Choices side by side with no frame of their own: radio buttons, a toggle, or words of which one is highlighted. */
export function readButtonRow(view: View, rows: readonly Row[]): Dialog | undefined {
  const foot = rows.filter(hasText).slice(-1 - MAX_FOOTER_ROWS);
  if (view.modes.cursorVisible && view.screen.cursor.y > (foot.at(-1)?.y ?? 0)) return undefined;
  for (const row of foot.reverse()) {
    const dialog =
      readToggle(view, row) ?? withHeading(rows, row, radios(row) ?? highlightedWords(view, rows, row));
    if (dialog) return dialog;
    if (hasBullet(row) || (view.modes.cursorVisible && view.screen.cursor.y === row.y)) break;
  }
  return undefined;
}

function withHeading(
  rows: readonly Row[],
  row: Row,
  choices: DialogChoice[] | undefined,
): Dialog | undefined {
  return (
    choices && {
      ...readHeading(rows, row.y),
      choices,
      orientation: 'horizontal',
      pickBy: 'arrows',
      bottom: row.y,
    }
  );
}

/** `● Yes / ○ No` */
function radios(row: Row): DialogChoice[] | undefined {
  const choices = [...row.text.matchAll(RADIO)].map(([, marker = '', label = '']) => ({
    label,
    selected: '●◉'.includes(marker),
    row: row.y,
  }));
  const isWholeRow = /^[\s/]*$/.test(row.text.replace(RADIO, ''));
  return isWholeRow && choices.length > 1 && choices.filter((each) => each.selected).length === 1
    ? choices
    : undefined;
}

/** `? Keep it › no / yes`, with the selected word underlined. */
function readToggle(view: View, row: Row): Dialog | undefined {
  const [, question, off, on] = (hasBullet(row) && TOGGLE.exec(row.text)) || [];
  if (!question || !off || !on) return undefined;
  const isOn = view.cell?.(row.end - 1, row.y)?.underline === true;
  const choices = [off, on].map((label) => ({ label, selected: isOn === (label === on), row: row.y }));
  const place = { top: row.y, bottom: row.y };
  return {
    question: plainQuestion(question),
    choices,
    orientation: 'horizontal',
    pickBy: 'arrows',
    ...place,
  };
}

/** Tabs and key bars look the same, so a question above or the keys to pick with must go with the words. */
function highlightedWords(view: View, rows: readonly Row[], row: Row): DialogChoice[] | undefined {
  const all = spansOf(row, /(\S+(?: \S+)*)/gu);
  const hint = all.findIndex(({ label }) => isKeyHint({ ...row, text: label }) || /^ctrl\+/i.test(label));
  const spans = hint < 0 ? all : all.slice(0, hint);
  const areLabels = spans.every(
    ({ label, from, to }) => /^\p{L}/u.test(label) && to - from <= MAX_BUTTON_COLUMNS,
  );
  const selected = spans.length > 1 && areLabels ? highlightedSpan(view, row, spans) : undefined;
  if (!selected) return undefined;
  const { question = '' } = readHeading(rows, row.y);
  const asks = question.endsWith('?') || rows.slice(row.y).some(isKeyHint);
  return asks
    ? spans.map((span) => ({ label: span.label, selected: span === selected, row: row.y }))
    : undefined;
}

function spansOf(row: Row, pattern: RegExp): Span[] {
  return [...row.text.matchAll(pattern)].map(({ 0: whole, 1: label = '', index }) => {
    const from = row.start + columnsOf(row.text.slice(0, index));
    return { label, from, to: from + columnsOf(whole) };
  });
}

/** The one span whose background is unlike the others'. Of two, it is the one that is unlike the row's or is coloured. */
function highlightedSpan(view: View, row: Row, spans: readonly Span[]): Span | undefined {
  const grounds = spans.map(({ from, to }) => backgroundOf(inkedCells(view, row.y, from, to).at(-1)));
  const around = backgroundOf(view.cell?.((spans[0]?.to ?? 0) + 1, row.y));
  const unique = spans.filter((_, index) => {
    const ground = grounds[index];
    return ground !== around && grounds.indexOf(ground ?? '') === grounds.lastIndexOf(ground ?? '');
  });
  return unique.length === 1 ? unique[0] : undefined;
}
