// The reply of a program that prints line after line: a REPL, a debugger, a shell, or a script with a menu.

import type { Activity } from '../activity/types.ts';
import { keyOf } from './page.ts';

/** How a turn began. */
export interface LineOpening {
  /** The main screen's lines at that moment. */
  readonly before: readonly string[];
  /** The cursor's line up to the cursor. */
  readonly prompt: string;
  /** The text that was entered, or the label that was chosen. */
  readonly input: string;
  /** The question of the menu, if the input was a choice. */
  readonly menu?: { readonly question: string | undefined };
}

/** What stands before a further line of input, such as `... `, `   ...: ` or `db-# `; or nothing. */
const CONTINUATION = /^(?:.{0,40}[>.:#$%)\]|*?»❯›…-] ?)?\s*$/u;
/** The line that a prompt library draws down the left of its questions. */
const GUIDE = /^[│┌└|]?$/u;
const RULE = /^[─━═]{20,}$/u;
/** A question can stand so many lines above the cursor, with its field and hints under it. */
const QUESTION_LINES = 4;
/** What prompt libraries put before an open question. */
const QUESTION_MARK = /^[?◆▲*] /u;

/** `lines` are all that the main screen has shown since the turn began, down to but without its new prompt. */
export function lineReply(lines: readonly string[], opening: LineOpening): string {
  const { before, menu } = opening;
  const changed = lines.findIndex((line, index) => line !== (before[index] ?? ''));
  if (changed < 0) return '';
  // A menu may leave its choices or its frame on the screen, around what is printed next.
  const isLeftOver = (line: string, index: number): boolean =>
    line !== '' &&
    index < before.length &&
    (line === before[index] || (keyOf(line) !== '' && keyOf(line) === keyOf(before[index] ?? '')));
  const start = changed + (menu ? answerLength(lines.slice(changed, changed + 2), opening) : 0);
  const said = menu
    ? lines.filter((line, index) => index >= start && !isLeftOver(line, index))
    : withoutEcho(lines.slice(start), opening);
  const isSaid = (line: string): boolean => !GUIDE.test(line) || (line === '|' && !menu);
  const end = said.findLastIndex((line) => isSaid(line) && !(RULE.test(line) && before.includes(line)));
  return said.slice(Math.max(said.findIndex(isSaid), 0), end + 1).join('\n');
}

/** The main screen's lines without the prompt or the question at which the program now waits. */
export function beforePrompt(
  main: readonly string[],
  cursorLine: number,
  { prompt, waitingIn }: Activity,
): string[] {
  const asked = waitingIn === 'question' ? keyOf(prompt ?? '') : '';
  // A plain line above a bare cursor counts as the question too, but it is also the last thing that was said.
  const question = main.findLastIndex(
    (line, index) =>
      index <= cursorLine &&
      index >= cursorLine - QUESTION_LINES &&
      asked !== '' &&
      QUESTION_MARK.test(line) &&
      keyOf(line).includes(asked),
  );
  return main.slice(0, question < 0 ? cursorLine : question);
}

/** Output that did not end its line stands before the next prompt. */
export function beforeSamePrompt(beforeCursor: string, prompt: string): string | undefined {
  return prompt.trim() && beforeCursor.endsWith(prompt) ? beforeCursor.slice(0, -prompt.length) : undefined;
}

function withoutEcho(lines: readonly string[], { prompt, input }: LineOpening): string[] {
  const [first = '', ...further] = input.split('\n').map(squash);
  const [opening = '', ...rest] = lines;
  const bare = (line: string): string => {
    let text = line;
    // A program that does not edit lines prints a prompt for each that it reads, after the echo of them all.
    while (prompt.trim() && `${text} `.startsWith(prompt)) text = text.slice(prompt.length);
    return text;
  };
  // Without an echo, the reply can begin on the prompt's own line.
  const isEcho = squash(opening).endsWith(first) || /^[*•●]*$/u.test(bare(opening));
  const kept = isEcho ? [] : [bare(opening)];
  let next = 0;
  for (const line of rest) {
    const typed = further[next];
    if (typed !== undefined && echoes(line, typed)) next++;
    else if (further.length === 0) kept.push(line);
    else if (bare(line) !== '' || line === '') kept.push(bare(line));
  }
  return kept;
}

/** Whether the line is `typed`, which has no blanks, after a prompt. An editor may indent it otherwise. */
function echoes(line: string, typed: string): boolean {
  if (!squash(line).endsWith(typed)) return false;
  let end = line.length;
  for (let left = typed.length; left > 0; ) if (/\S/.test(line.charAt(--end))) left--;
  return CONTINUATION.test(line.slice(0, end).trimEnd());
}

/** In how many of the first lines a menu has left its question and the answer behind. */
function answerLength(
  [opening = '', second = '']: readonly string[],
  { prompt, input, menu }: LineOpening,
): number {
  const question = keyOf(menu?.question ?? '');
  if (prompt.trim() && opening.startsWith(prompt)) return 1;
  if (question === '' || !keyOf(opening).startsWith(question)) return 0;
  const [label, shown] = [keyOf(input), keyOf(second)];
  return /^[│|]/u.test(second) && shown !== '' && (label.startsWith(shown) || shown.includes(label)) ? 2 : 1;
}

function squash(text: string): string {
  return text.replace(/\s+/g, '');
}
