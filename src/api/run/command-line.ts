import type { Mirror } from '../../model/screen/mirror.ts';
import type { ScreenText } from '../../model/screen/types.ts';
import type { InputWriter } from '../input/queue.ts';
import { assertAlive, nextOutput, reachPrompt, type Stage } from './prompt.ts';

const INTERRUPT = '\x03';

/**
 * Erases what is left of the cursor, in case the prompt only looked bare. The first `i` leaves vi's
 * command mode, and the second gives Ctrl-U something to erase, without which bash rings the bell.
 */
const ERASE_LINE = 'ii\x15';

/** How prompts end, and how one looks with words after it. */
const PROMPT_END = /(?:[^\p{L}\p{N}\s] |[$#%>])$/u;
const TEXT_AFTER_PROMPT = /[$#%>❯] +\S/;

/** A shell that ignores Ctrl-C this long is not at its prompt after all. */
const INTERRUPT_MS = 5000;

/**
 * Makes sure that nothing is typed at the prompt. Ctrl-C is the one key that does so in every shell and
 * editing mode, and it leaves the line on screen. Resolves to that line's text, if it can be told.
 */
export async function clearLine(stage: Stage, writer: InputWriter): Promise<string> {
  const { mirror, shell } = stage;
  const before = mirror.text();
  if (isBare(before, shell.barePrompt)) return '';

  // Markers vouch for the prompt, but not for whatever a key may have opened on top of it.
  shell.touched = true;
  await reachPrompt(stage);
  const line = before.beforeCursor + typedAfterCursor(mirror);
  await interrupt(stage, writer);
  await reachPrompt(stage);
  shell.barePrompt = mirror.text().beforeCursor;
  return shell.barePrompt && line.startsWith(shell.barePrompt) ? line.slice(shell.barePrompt.length) : '';
}

/** Types a displaced line again at the next prompt, without entering it. */
export function restoreLine(stage: Stage, line: string): Promise<void> {
  return stage.pane.enqueue(async (writer) => {
    await reachPrompt(stage);
    await writer.write(asPaste(line, stage.mirror));
  });
}

/** The keys that enter a line. Its leading space keeps it out of the history, where the shell allows. */
export function keysFor(line: string, mirror: Mirror): string {
  return `${ERASE_LINE} ${asPaste(line, mirror)}\r`;
}

/** A paste sets off no abbreviation, completion or paired quote. */
function asPaste(text: string, mirror: Mirror): string {
  return text && mirror.modes.bracketedPaste ? `\x1b[200~${text}\x1b[201~` : text;
}

export function isBare(text: ScreenText, known: string | undefined): boolean {
  const { beforeCursor } = text;
  if (afterCursor(text)) return false;
  return beforeCursor === known || (PROMPT_END.test(beforeCursor) && !TEXT_AFTER_PROMPT.test(beforeCursor));
}

/** The text under and after the cursor, without a prompt at the right margin. */
function afterCursor({ rows, wrapped, cursor, beforeCursor }: ScreenText): string {
  let first = cursor.y;
  while (first > 0 && wrapped[first]) first--;
  let last = cursor.y;
  while (wrapped[last + 1]) last++;
  const line = rows.slice(first, last + 1).join('');
  return line.slice(beforeCursor.length).replace(/ {3}.*/, '');
}

/** A shell's suggestion also follows the cursor, but in a style of its own. */
function typedAfterCursor(mirror: Mirror): string {
  const screen = mirror.snapshot();
  const { x, y } = screen.cursor;
  const [left, under] = [screen.cell(x - 1, y), screen.cell(x, y)];
  const suggested = left?.char !== ' ' && (left?.fg !== under?.fg || left?.dim !== under?.dim);
  return suggested ? '' : afterCursor(mirror.text());
}

/** The terminal drops input that comes with Ctrl-C, so nothing may follow until the shell has started a new line. */
async function interrupt(stage: Stage, writer: InputWriter): Promise<void> {
  let answered = false;
  const watch = (data: Uint8Array): void => {
    answered ||= data.includes(0x0a);
  };
  stage.mirror.on('output', watch);
  try {
    await writer.write(INTERRUPT);
    const deadline = performance.now() + INTERRUPT_MS;
    while (!answered && performance.now() < deadline) {
      assertAlive(stage);
      await nextOutput(stage, INTERRUPT_MS / 10);
    }
  } finally {
    stage.mirror.off('output', watch);
  }
}
