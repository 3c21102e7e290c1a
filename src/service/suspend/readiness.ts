import { type Pane, PanewireError, type Screen } from '../../index.ts';
import type { Survey } from './survey.ts';

const SHELLS = /^-?(bash|zsh|fish|dash|sh)$/;

/** Time for a shell that has just been started, or sent a key, to show its prompt. */
const PROMPT_TIMEOUT_MS = 15_000;

/** How long a pane that looks busy may take to turn out to be only drawing its prompt. */
const GRACE_MS = 1000;

/** A prompt ends in a space or a sign, and has no words after the sign. */
const ENDS_IN_TEXT = /[^\s$#%>❯]$|[$#%>❯] +\S.*[^$#%>❯\s] +$/;

export function refusal(pane: Pane, why: string): PanewireError {
  return new PanewireError('PANE_BUSY', `Pane ${pane.id} was not suspended: ${why}.`);
}

export function isShell(pane: Pane): boolean {
  return SHELLS.test(pane.command);
}

/** Types nothing, so a refusal here leaves no trace. */
export async function assertIdleShell(pane: Pane): Promise<void> {
  await pane.waitForIdle({ timeout: GRACE_MS }).catch((error: PanewireError) => {
    if (error.code !== 'TIMEOUT') throw error;
  });
  const { state, prompt } = pane.activity;
  if (state === 'exited') throw new PanewireError('PANE_GONE', `The program in pane ${pane.id} has exited.`);
  if (state === 'waiting') throw refusal(pane, `it is waiting for input${prompt ? ` at "${prompt}"` : ''}`);
  if (state !== 'idle') throw refusal(pane, 'it is busy');
  if (!isShell(pane)) throw refusal(pane, `it runs ${pane.command}, not bash, zsh, fish or dash`);
  const { before, after } = aroundCursor(await pane.screen());
  if (ENDS_IN_TEXT.test(before) || /^ ?\S/.test(after)) throw halfTyped(pane);
}

/** A typed line can look just like a prompt. Ctrl-C brings a bare one to compare it with. */
export async function assertNothingTyped(pane: Pane): Promise<void> {
  const { before } = aroundCursor(await pane.screen());
  await pane.press('Ctrl-c');
  await pane.waitForIdle({ timeout: PROMPT_TIMEOUT_MS });
  const bare = aroundCursor(await pane.screen()).before;
  if (before === bare || !before.startsWith(bare)) return;
  await pane.paste(before.slice(bare.length));
  throw halfTyped(pane);
}

/** Closing the pane must end nothing but this shell. */
export function assertAlone(pane: Pane, { hasJobs, pid, parentPid, parentIsWrapper }: Survey): void {
  if (hasJobs) throw refusal(pane, 'its shell has background or stopped jobs');
  if (pid !== pane.pid && !(parentPid === pane.pid && parentIsWrapper))
    throw refusal(pane, 'its shell runs inside another program, which would end with it');
}

function halfTyped(pane: Pane): PanewireError {
  return refusal(pane, 'it has a half-typed line');
}

function aroundCursor(screen: Screen): { before: string; after: string } {
  const { x, y } = screen.cursor;
  const cells = Array.from({ length: screen.cols }, (_, column) => screen.cell(column, y)?.char ?? ' ');
  return { before: cells.slice(0, x).join(''), after: cells.slice(x).join('') };
}
