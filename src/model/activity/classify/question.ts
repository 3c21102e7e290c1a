import type { Facts, Sample, ScreenReading } from '../facts.ts';
import {
  announcesWork,
  CREDENTIAL,
  isCountdown,
  looksLikePrompt,
  looksLikeQuestion,
  PRESS_A_KEY,
  SECRET,
  startsWithAny,
  WATCHING,
  YES_NO,
  yesNoIn,
} from '../shapes.ts';
import { plainQuestion } from '../structure/heading.ts';
import { type Dialog, readStructure, type View } from '../structure/index.ts';
import type { PromptKind } from '../types.ts';
import { viewerOf } from './viewers.ts';

/** Shapes are read from the end of a line, which also bounds the time that patterns take. */
const MAX_PROMPT_LENGTH = 400;

/** Spinners, timers and a form's header sit within this many rows of the prompt that they belong to. */
const STATUS_ROWS = 6;

const FRAME = /^[\s│┃║|┌└╭╰├─━═]+|(?<![\s│┃║┐┘╮╯┤─━═])[\s│┃║┐┘╮╯┤─━═]+$/gu;
const FORM_HEADER = /^[?◆▲] /u;
/** Typing that is shown as dots or stars, or the promise that it will be. */
const MASKED = /(^|\s)([*•●▪])\2{2,}_?$|\[input is (masked|hidden)\]/u;

type AtCursor = { readonly screen: Pick<View['screen'], 'beforeCursor'> };

/** The cursor's line up to the cursor. */
export function cursorLine({ screen }: AtCursor): string {
  return screen.beforeCursor.slice(-MAX_PROMPT_LENGTH);
}

/** Whether the cursor waits, in plain sight, on a line of its own. */
export function isOnOwnLine(view: View): boolean {
  return view.modes.cursorVisible && cursorLine(view).trim() === '';
}

/** A cheap test for a screen that may end in a prompt. It may say yes wrongly, which only costs a sample. */
export function mayBeAtRest(view: AtCursor & Pick<View, 'modes'>): boolean {
  return view.modes.bracketedPaste === true || looksLikePrompt(cursorLine(view));
}

/** The last rows around the cursor, where a program shows that it is at work. */
export function statusRows({ screen, modes }: View): string[] {
  const near = modes.cursorVisible ? screen.rows.slice(0, screen.cursor.y + STATUS_ROWS) : screen.rows;
  return near.filter((row) => row !== '').slice(-STATUS_ROWS);
}

/** A test runner or a dev server that has listed its keys, and waits for files to change. */
export function showsWatcher(view: View): boolean {
  const hasPrompt = cursorLine(view).trim() !== '' || view.modes.alternate;
  return (
    !hasPrompt &&
    contentOf(view.screen.rows)
      .slice(-2 * STATUS_ROWS)
      .some((row) => WATCHING.test(row))
  );
}

/** The last line of a full screen says that something is under way, as `Initializing...` does. */
export function endsInWork(sample: Sample): boolean {
  const last = contentOf(sample.screen.rows).at(-1) ?? '';
  return sample.modes.alternate && announcesWork(last) && /(\.\.\.|…)$/u.test(last) && !viewerOf(sample);
}

/** A program that takes pastes has drawn only a few rows of a full screen, and offers nothing to type into. */
export function isSplashScreen({ screen, modes }: View): boolean {
  const isSparse = contentOf(screen.rows).length < screen.rows.length / 3;
  return modes.alternate && modes.bracketedPaste === true && !modes.cursorVisible && isSparse;
}

/** A dialog, a password prompt or a countdown. Ordinary output does not resemble these by chance. */
export function isCertainQuestion({ question, dialog }: Omit<ScreenReading, 'shape'>): boolean {
  if (dialog || !question?.kind) return dialog !== undefined;
  return question.kind !== 'text' || isCountdown(question.text);
}

/** Whether the terminal's echo setting could make this question a password, or show that it is none. */
export function dependsOnLineMode({ question }: ScreenReading): boolean {
  return question?.kind === 'text' || (question?.kind === 'password' && !SECRET.test(question.text));
}

export function readScreen(sample: Sample & Partial<Pick<Facts, 'answered' | 'knownShell'>>): ScreenReading {
  if (
    isOnOwnLine(sample) &&
    !sample.modes.alternate &&
    followsCommandLine(sample, sample.knownShell?.prompts)
  )
    return { shape: 'none' };
  const reading = readShapes(sample);
  const { question } = reading;
  // Enter alone leaves no answer on the screen: it only moves the cursor from the question to the next row.
  if (question && isOnOwnLine(sample) && sample.answered?.includes(question.text) && !hasList(reading))
    return { shape: 'none' };
  if (question?.kind !== 'text' || PRESS_A_KEY.test(question.text)) return reading;
  // Where the kernel edits the line, its echo setting tells. A program that edits for itself may mask what it shows.
  const { lineMode } = sample;
  const isHidden = lineMode?.canonical
    ? !lineMode.echo
    : reading.shape === 'asks' && CREDENTIAL.test(question.text);
  return isHidden ? { shape: 'asks', question: { ...question, kind: 'password' } } : reading;
}

/** The question of a program that a rule says is waiting, wherever the cursor is. */
export function readRuledQuestion(sample: Sample): ScreenReading {
  const reading = readScreen(sample);
  if (reading.shape === 'asks') return reading;
  const rows = contentOf(sample.screen.rows);
  const header = rows.slice(-2 * STATUS_ROWS).findLast((row) => row.endsWith('?') || /^[△⚠✋] /u.test(row));
  return header === undefined ? reading : ask(header);
}

function hasList({ dialog }: ScreenReading): boolean {
  return dialog !== undefined && dialog.top !== dialog.bottom;
}

/** The cursor is just under the echo of a command, which may well quote a question, and may have wrapped. */
function followsCommandLine(
  { screen: { rows, wrapped, cursor } }: Sample,
  prompts: readonly string[] | undefined,
): boolean {
  let y = rows.slice(0, cursor.y).findLastIndex((row) => row !== '');
  while (wrapped[y]) y--;
  return startsWithAny(rows[y] ?? '', prompts);
}

function readShapes(sample: Sample): ScreenReading {
  // What an editor or a pager shows is a document, whatever it looks like.
  const { dialog, textField } = viewerOf(sample) ? {} : readStructure(sample);
  const { rows, cursor } = sample.screen;
  const isInDocument = sample.modes.alternate && dialog?.pickBy === 'typing' && cursor.y < rows.length - 3;
  if (dialog && !isInDocument) return readDialog(dialog);
  if (textField)
    return ask(textField.question ?? '', SECRET.test(textField.label ?? '') ? 'password' : undefined);
  return sample.modes.alternate ? readFullScreen(sample) : readLines(sample);
}

export function readDialog(dialog: Dialog): ScreenReading {
  const { choices, orientation, pickBy } = dialog;
  const labels = choices.map(({ label }) => label.toLowerCase()).sort();
  const isYesNo = orientation === 'horizontal' && (pickBy === 'typing' || labels.join() === 'no,yes');
  const text = dialog.question ?? choices.find(({ selected }) => selected)?.label ?? '';
  return { shape: 'asks', question: { text, kind: isYesNo ? 'yes-no' : 'menu' }, dialog };
}

function readLines(sample: Sample): ScreenReading {
  const { rows, cursor } = sample.screen;
  const line = cursorLine(sample);
  const text = unframe(line);
  const previous = contentOf(rows.slice(0, cursor.y)).at(-1) ?? '';
  // Prompt libraries hide the cursor and leave it anywhere.
  const form = sample.modes.cursorVisible ? undefined : readForm(contentOf(rows).slice(-STATUS_ROWS));
  if (form) return form;
  // A line that is redrawn each second may end with a return to its start.
  if (isCountdown(rows[cursor.y] ?? '')) return ask(unframe(rows[cursor.y] ?? ''));
  if (text === '') {
    const isNear = rows[cursor.y - 1] !== '' || rows[cursor.y - 2] !== '';
    return isNear && looksLikeQuestion(previous) && !yesNoIn(previous)?.isAnswered
      ? ask(previous)
      : { shape: 'none' };
  }
  if (looksLikeQuestion(line)) return ask(text);
  if (/^[>›❯:?]$/u.test(text) && (previous.endsWith('?') || YES_NO.test(previous))) return ask(previous);
  return { shape: looksLikePrompt(line) ? 'prompt' : 'text', question: { text, kind: 'text' } };
}

/** A header such as `? Project name` and under it a field, or else a bare sigil. */
function readForm(rows: readonly string[]): ScreenReading | undefined {
  const header = rows.findLastIndex((row) => FORM_HEADER.test(row));
  if (header < 0) {
    const text = rows.findLast((row) => /^[>›❯]( |$)/u.test(row));
    return text === undefined ? undefined : { shape: 'prompt', question: { text, kind: 'text' } };
  }
  const body = rows.slice(header + 1);
  // An answered form is followed by what came of it.
  if (body.some((row) => /^[◇✔■◒◐◓◑]/u.test(row))) return undefined;
  return ask(rows[header] ?? '', body.some((row) => MASKED.test(row)) ? 'password' : undefined);
}

function readFullScreen(sample: Sample): ScreenReading {
  const { rows, cursor } = sample.screen;
  const line = cursorLine(sample);
  // Editors and pagers ask on their last rows; what is higher up is the document.
  if (cursor.y >= rows.length - 3 && looksLikeQuestion(line)) return ask(unframe(line));
  const text = contentOf(rows).at(-1);
  if (text === undefined) return { shape: 'none' };
  return { shape: 'prompt', question: text === '~' ? undefined : { text: text.replace(/\s{2,}/g, '  ') } };
}

/** The reading for a line that is known to ask something. Its words decide the kind, unless that is given. */
export function ask(line: string, kind?: PromptKind): ScreenReading {
  const text = plainQuestion(line.replace(MASKED, '').trimEnd());
  if (/--More--|\(END\)/.test(text)) return { shape: 'asks', question: { text, kind } };
  const byWords = YES_NO.test(text) ? 'yes-no' : SECRET.test(text) || MASKED.test(line) ? 'password' : 'text';
  return { shape: 'asks', question: { text, kind: kind ?? byWords } };
}

function contentOf(rows: readonly string[]): string[] {
  return rows.map(unframe).filter((row) => row !== '');
}

function unframe(row: string): string {
  return row.slice(0, MAX_PROMPT_LENGTH).replace(FRAME, '');
}
