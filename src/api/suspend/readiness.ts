import { PanewireError } from '../../common/errors.ts';
import type { ShellPane } from './context.ts';
import type { ShellState } from './shell-state.ts';

const SHELLS = /^-?(bash|zsh|fish|dash|sh)$/;
const LINE_EDITORS = /^-?(bash|zsh|fish)$/;

/** Time for a shell that has just been started, or sent a key, to show its prompt. */
const PROMPT_TIMEOUT_MS = 15_000;

/** How long a pane that looks busy may take to turn out to be only drawing its prompt. */
const GRACE_MS = 1000;

/** A prompt ends in a space or a sign, and has no words after the sign. */
const ENDS_IN_TEXT = /[^\s$#%>❯]$|[$#%>❯] +\S.*[^$#%>❯\s] +$/;

export function refusal(pane: ShellPane, why: string): PanewireError {
  return new PanewireError('PANE_BUSY', `Pane ${pane.id} was not suspended: ${why}.`);
}

export function isShell(pane: ShellPane): boolean {
  return SHELLS.test(pane.command);
}

/** Types nothing, so a refusal here leaves no trace. */
export async function assertIdleShell(pane: ShellPane): Promise<void> {
  await pane.waitForIdle({ timeout: GRACE_MS }).catch((error: PanewireError) => {
    if (error.code !== 'TIMEOUT') throw error;
  });
  const { state, prompt } = pane.activity;
  if (state === 'exited') throw new PanewireError('PANE_GONE', `The program in pane ${pane.id} has exited.`);
  if (state === 'waiting') throw refusal(pane, `it is waiting for input${prompt ? ` at "${prompt}"` : ''}`);
  if (state !== 'idle') throw refusal(pane, 'it is busy');
  if (!isShell(pane)) throw refusal(pane, `it runs ${pane.command}, not bash, zsh, fish or dash`);
  const { before, after } = await aroundCursor(pane);
  if (ENDS_IN_TEXT.test(before) || /^ ?\S/.test(after)) throw halfTyped(pane);
}

/** A typed line can look just like a prompt, so keys are pressed to tell them apart. The line is left as it was. */
export async function assertNothingTyped(pane: ShellPane): Promise<void> {
  const typed = LINE_EDITORS.test(pane.command) ? cursorCanGoLeft : interruptShortensLine;
  if (await typed(pane)) throw halfTyped(pane);
}

async function cursorCanGoLeft(pane: ShellPane): Promise<boolean> {
  const { x, y } = (await pane.screen()).cursor;
  await pressAndSettle(pane, 'Left');
  const { cursor } = await pane.screen();
  if (cursor.x === x && cursor.y === y) return false;
  if (cursor.y < y || (cursor.y === y && cursor.x < x)) {
    await pane.press('Right');
    return true;
  }
  // The shell's line editor is turned off, so the terminal took the key's three bytes as text.
  await pressAndSettle(pane, 'Backspace', 'Backspace', 'Backspace');
  return interruptShortensLine(pane);
}

async function interruptShortensLine(pane: ShellPane): Promise<boolean> {
  const { before } = await aroundCursor(pane);
  await pressAndSettle(pane, 'Ctrl-c');
  const bare = (await aroundCursor(pane)).before;
  if (before === bare || !before.startsWith(bare)) return false;
  await pane.paste(before.slice(bare.length));
  return true;
}

async function pressAndSettle(pane: ShellPane, ...keys: string[]): Promise<void> {
  await pane.press(...keys);
  await pane.waitForIdle({ timeout: PROMPT_TIMEOUT_MS });
}

/** Closing the pane must end nothing but this shell. */
export function assertAlone(pane: ShellPane, { hasJobs, pid, parentPid, parentIsWrapper }: ShellState): void {
  if (hasJobs) throw refusal(pane, 'its shell has background or stopped jobs');
  if (pid !== pane.pid && !(parentPid === pane.pid && parentIsWrapper))
    throw refusal(pane, 'its shell runs inside another program, which would end with it');
}

function halfTyped(pane: ShellPane): PanewireError {
  return refusal(pane, 'it has a half-typed line');
}

/** The cursor's line, with the rows that wrapped into it, and whatever lies below. */
async function aroundCursor(pane: ShellPane): Promise<{ before: string; after: string }> {
  const [screen, lastLine] = await Promise.all([pane.screen(), pane.history({ lines: 1 })]);
  const { x, y } = screen.cursor;
  const cells = Array.from({ length: screen.cols }, (_, column) => screen.cell(column, y)?.char ?? ' ');
  const row = screen.lines[y] ?? '';
  const wrapped = lastLine.endsWith(row) ? lastLine.slice(0, lastLine.length - row.length) : '';
  const below = screen.lines
    .slice(y + 1)
    .join('')
    .trim();
  return { before: wrapped + cells.slice(0, x).join(''), after: below || cells.slice(x).join('') };
}
