import type { Facts, ScreenReading } from '../facts.ts';
import type { JobProcess } from '../probe.ts';
import { isFilter, isPromptlessRepl } from '../programs.ts';
import { hasShellSigil, isYesOrNo, looksLikeWork, startsWithAny, yesNoIn } from '../shapes.ts';
import { yesNoDialog } from '../structure/typed-menu.ts';
import { ask, readDialog } from './question.ts';

const RECENT_LINES = 4;
const ORDER = /^(please )?(enter|input|type|guess|choose|select|pick|paste|provide) /i;

/**
 * A question that is still open although later output has moved it up from the cursor. `blocked` says that the
 * reader waits for nothing but the terminal, so that weaker signs of a question will do.
 */
export function earlierQuestion(facts: Facts, blocked: boolean): ScreenReading | undefined {
  if (facts.modes.alternate) return undefined;
  if (facts.openQuestion) return facts.openQuestion;
  for (const { text, y } of ownRows(facts)) {
    const found = yesNoIn(text);
    if (found?.isAnswered || isYesOrNo(text)) return undefined;
    const question = found?.question ?? (blocked && /\w\?$/.test(text) ? text : undefined);
    if (question === undefined) continue;
    const reading = ask(question);
    if (facts.answered.includes(reading.question?.text ?? '')) return undefined;
    const dialog = yesNoDialog(question, y);
    return dialog ? readDialog(dialog) : reading;
  }
  return undefined;
}

/**
 * The line that a program printed just before it began to read, such as `Guess a number.` If the program `mayLog`
 * while it reads, the line must be worded as an order.
 */
export function instruction(facts: Facts, reader: JobProcess, mayLog: boolean): ScreenReading | undefined {
  const [last] = ownRows(facts);
  if (!last || last.y < facts.screen.cursor.y - 2 || isFilter(reader.name) || isPromptlessRepl(reader.name))
    return undefined;
  if (mayLog && !ORDER.test(last.text)) return undefined;
  const isAnswered =
    isYesOrNo(last.text) ||
    yesNoIn(last.text)?.isAnswered ||
    facts.answered.some((question) => last.text === question || last.text.startsWith(`${question} `));
  return /\p{L}/u.test(last.text) && !isAnswered ? { ...ask(last.text), shape: 'none' } : undefined;
}

/** With nothing known of the reader, only plain words will do: an order, or a yes-no question just above a short log. */
export function questionByWords(facts: Facts): ScreenReading | undefined {
  const recent = ownRows(facts).slice(0, RECENT_LINES);
  const [last] = recent;
  if (!last || last.y < facts.screen.cursor.y - 2 || looksLikeWork(last.text)) return undefined;
  if (recent.some(({ text }) => yesNoIn(text))) return earlierQuestion(facts, false);
  const isOrder = ORDER.test(last.text) && !/help|ctrl|control|exit|quit|stop/i.test(last.text);
  return isOrder && !facts.answered.includes(last.text) ? ask(last.text) : undefined;
}

/** The lines that the program in front has printed, last first: those after the shell's command line. */
function ownRows({ screen, knownShell }: Facts): { text: string; y: number }[] {
  const found: { text: string; y: number }[] = [];
  for (let y = screen.cursor.y, text = ''; y >= 0; y--) {
    text = (screen.rows[y] ?? '') + text;
    if (screen.wrapped[y]) continue;
    if (startsWithAny(text, knownShell?.prompts) || hasShellSigil(text.slice(0, 80))) break;
    if (text !== '') found.push({ text: text.trim(), y });
    text = '';
  }
  return found;
}
