import type { Question, Sight } from './facts.ts';
import { looksLikePrompt, looksLikeQuestion, PRESS_A_KEY, SECRET, YES_NO } from './shapes.ts';
import type { PromptKind } from './types.ts';

/**
 * How much the screen looks like a request for input.
 * - `asks`: a question, a menu or a form.
 * - `prompt`: the cursor follows something like `>>> `.
 * - `text`: the cursor follows other text.
 * - `none`: the cursor is on an empty line.
 */
type Shape = 'asks' | 'prompt' | 'text' | 'none';

export interface Reading {
  readonly shape: Shape;
  readonly question?: Question;
}

/** A question is at most this many rows above the end of its choices. */
const FORM_ROWS = 25;
/** Shapes are read from the end of a line, which also bounds the time that patterns take. */
const MAX_PROMPT_LENGTH = 400;

/** Spinners and timers sit within this many rows of the prompt that they belong to. */
const STATUS_ROWS = 6;

const FRAME = /^[\s│┃║|┌└╭╰├─━═]+|(?<![\s│┃║┐┘╮╯┤─━═])[\s│┃║┐┘╮╯┤─━═]+$/gu;
const BULLET = /^[?◆◇▲△✔✋]\s+/u;
const WIDGET_HINT = / (…|›( - .*)?)$/u;
const POINTER = /^([❯›▸▶►→●◉◼☒]|>(?= \S)|[[(][*xX•][\])]) ?\S*/u;
const OPTION = /^([❯›▸▶►→>] ?)?([○◯●◉◻◼☐☒] |[[(][ *xX•][\])] |[[(]?\d{1,2}[.):\]] )/u;
/** A numbered list is only a menu if its heading asks for a choice. */
const CHOOSE = /\?$|\b(choose|select|pick|enter|menu|options?)\b/i;
const FORM_HEADER = /^[?◆▲] /u;

/** The cursor's line up to the cursor. */
export function cursorLine({ screen }: Sight): string {
  return screen.beforeCursor.slice(-MAX_PROMPT_LENGTH);
}

/** Whether the cursor waits, in plain sight, on a line of its own. */
export function isOnOwnLine(sight: Sight): boolean {
  return sight.modes.cursorVisible && cursorLine(sight).trim() === '';
}

/** A quick test that lets through every screen on which work has just ended in a prompt. */
export function mayBeAtRest({ screen, modes }: Pick<Sight, 'screen' | 'modes'>): boolean {
  return modes.bracketedPaste === true || looksLikePrompt(screen.beforeCursor.slice(-MAX_PROMPT_LENGTH));
}

/** The last rows around the cursor, where a program shows that it is at work. */
export function statusRows({ screen, modes }: Sight): string[] {
  const near = modes.cursorVisible ? screen.rows.slice(0, screen.cursor.y + STATUS_ROWS) : screen.rows;
  return near.filter((row) => row !== '').slice(-STATUS_ROWS);
}

/** Output that only happens to look like a prompt never looks like one of these. */
export function isUnmistakable(question: Question | undefined): boolean {
  return question?.kind !== undefined && question.kind !== 'text';
}

export function readScreen(sight: Sight): Reading {
  const reading = sight.modes.alternate ? readFullScreen(sight) : readLines(sight);
  const hidesTyping = sight.lineMode?.canonical && !sight.lineMode.echo;
  if (!hidesTyping || !reading.question || reading.question.kind !== 'text') return reading;
  if (PRESS_A_KEY.test(reading.question.text)) return reading;
  return { shape: 'asks', question: { ...reading.question, kind: 'password' } };
}

/** The question of a dialog that a rule has recognised, wherever the cursor is. */
export function dialogQuestion(sight: Sight): Question | undefined {
  const rows = contentOf(sight.screen.rows).slice(-FORM_ROWS);
  const last = rows.at(-1) ?? '';
  if (YES_NO.test(last)) return ask(last).question;
  const firstChoice = rows.findLastIndex((row) => /^(\S )?1[.)] /u.test(row));
  const above = firstChoice < 0 ? rows : rows.slice(0, firstChoice);
  const header = above.findLast((row) => /\?$|permission required/i.test(row));
  if (header === undefined) return readScreen(sight).question;
  return ask(header, firstChoice >= 0 || /allow/i.test(rows.join()) ? 'menu' : undefined).question;
}

function readLines(sight: Sight): Reading {
  const { rows, cursor } = sight.screen;
  const line = cursorLine(sight);
  const text = unframe(line);
  const above = contentOf(rows.slice(0, cursor.y)).slice(-FORM_ROWS);
  const below = contentOf(rows.slice(cursor.y + 1));
  // Menu libraries hide the cursor and leave it anywhere.
  const form = sight.modes.cursorVisible ? undefined : readForm(contentOf(rows).slice(-FORM_ROWS));
  if (form) return form;
  if (text === '') return readAbove(above, rows[cursor.y - 1] !== '' || rows[cursor.y - 2] !== '');

  const hasChoices = endsInChoices(above) || below.some((row) => POINTER.test(row) || OPTION.test(row));
  if (looksLikeQuestion(line) || (hasChoices && /[?:#]/.test(text)))
    return ask(text, hasChoices ? 'menu' : undefined);
  const previous = above.at(-1) ?? '';
  if (/^[>›❯:?]$/u.test(text) && (previous.endsWith('?') || YES_NO.test(previous))) return ask(previous);
  return { shape: looksLikePrompt(line) ? 'prompt' : 'text', question: { text, kind: 'text' } };
}

/** The cursor is on an empty line: a question may have ended with a newline. */
function readAbove(above: readonly string[], near: boolean): Reading {
  const last = above.at(-1);
  if (last === undefined || !near) return { shape: 'none' };
  if (looksLikeQuestion(last)) return ask(last, endsInChoices(above.slice(0, -1)) ? 'menu' : undefined);
  const header = above.findLast((row) => !OPTION.test(row));
  const isMenu = endsInChoices(above) && header !== undefined && CHOOSE.test(header);
  return isMenu ? ask(header, 'menu') : { shape: 'none' };
}

/** A header such as `? Pick one`, and under it a field or choices. */
function readForm(rows: readonly string[]): Reading | undefined {
  const pointer = rows.findLastIndex((row) => POINTER.test(row));
  const marked = rows.findLastIndex((row) => FORM_HEADER.test(row));
  const header = marked >= 0 ? marked : rows.slice(0, Math.max(pointer, 0)).findLastIndex(looksLikeQuestion);
  const text = rows[header];
  if (text === undefined) return readBareField(rows, pointer);
  const body = rows.slice(header + 1);
  // An answered form is followed by what came of it.
  if (body.some((row) => /^[◇✔■◒◐◓◑]/u.test(row))) return undefined;
  if (body.some((row) => YES_NO.test(row))) return ask(text, 'yes-no');
  return ask(text, body.some((row) => POINTER.test(row) || OPTION.test(row)) ? 'menu' : undefined);
}

/** With no header, a pointer among choices is a menu, and one alone is an input box. */
function readBareField(rows: readonly string[], pointer: number): Reading | undefined {
  const text = rows[pointer] ?? rows.slice(-STATUS_ROWS).findLast((row) => /^[>›❯]$/u.test(row));
  if (text === undefined) return undefined;
  const isMenu = [rows[pointer - 1], rows[pointer + 1]].some((row) => row !== undefined && OPTION.test(row));
  return isMenu ? ask(text, 'menu') : { shape: 'prompt', question: { text, kind: 'text' } };
}

function readFullScreen(sight: Sight): Reading {
  const { rows, cursor } = sight.screen;
  const content = contentOf(rows);
  const line = cursorLine(sight);
  const isButtons = (row: string): boolean => /<\s*(yes|ok)\s*>/i.test(row);
  const buttons = content.find(isButtons);
  if (buttons) {
    const text = content.find(looksLikeQuestion) ?? content[0] ?? '';
    return ask(text, /<\s*yes/i.test(buttons) ? 'yes-no' : undefined);
  }
  // Editors and pagers ask on their last rows; what is higher up is the document.
  if (cursor.y >= rows.length - 3 && looksLikeQuestion(line)) return ask(unframe(line));
  const text = content.at(-1);
  if (text === undefined) return { shape: 'none' };
  return { shape: 'prompt', question: text === '~' ? undefined : { text: text.replace(/\s{2,}/g, '  ') } };
}

function ask(line: string, kind?: PromptKind): Reading {
  const text = line.replace(BULLET, '').replace(WIDGET_HINT, '');
  if (YES_NO.test(text)) return { shape: 'asks', question: { text, kind: 'yes-no' } };
  const byWords = /--More--|\(END\)/.test(text) ? undefined : SECRET.test(text) ? 'password' : 'text';
  return { shape: 'asks', question: { text, kind: kind ?? byWords } };
}

function endsInChoices(rows: readonly string[]): boolean {
  const last = rows.slice(-2);
  const inColumns = /^1[.):] .*\s2[.):] /;
  return (
    (last.length === 2 && last.every((row) => OPTION.test(row))) || last.some((row) => inColumns.test(row))
  );
}

function contentOf(rows: readonly string[]): string[] {
  return rows.map(unframe).filter((row) => row !== '');
}

function unframe(row: string): string {
  return row.slice(0, MAX_PROMPT_LENGTH).replace(FRAME, '');
}
