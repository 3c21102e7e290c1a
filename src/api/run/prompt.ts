import { setTimeout as delay } from 'node:timers/promises';
import { PanewireError } from '../../common/errors.ts';
import type { Activity, Inspection } from '../../model/activity/types.ts';
import type { LivePane, PaneContext } from '../context.ts';
import { isStarting } from '../input/start-up.ts';
import type { ShellWatch } from './shell-watch.ts';

/** What one run leaves for the next in the same pane. */
export interface ShellMemory {
  /** The last prompt that was seen with nothing typed after it. */
  barePrompt: string | undefined;
  /** What a person had typed at the prompt, and is to get back. */
  draft: string;
  /** The shell's line editor scrolls a long line instead of wrapping it. */
  sideways: boolean;
  /** The latest shells that the probe has seen at their prompts, by pid. */
  shells: number[];
}

/** What the steps of one run work with. */
export interface RunContext extends LivePane {
  readonly pane: PaneContext;
  readonly shell: ShellWatch;
  readonly memory: ShellMemory;
  readonly run: { readonly ended: boolean };
}

/** A quick command typed just before a run, such as `cd` or another shell, gets this long to finish. */
const GRACE_MS = 1500;

/** After a run, the shell's own markers are awaited this long before anything is asked. */
const MARKER_WAIT_MS = 100;

/** A prompt that is known to be coming may be this slow. */
const SLOWEST_PROMPT_MS = 15_000;

/** A shell's start-up files may take this long. */
const SLOWEST_START_MS = 60_000;

/** A line editor starts a moment before it draws its prompt, unless that is empty. */
const DRAWING_MS = 250;

/** The same where the last prompt was not empty. */
const SLOWEST_DRAWING_MS = 3000;

const FIRST_PAUSE_MS = 5;
const LONGEST_PAUSE_MS = 100;

const REMEMBERED_SHELLS = 16;

/** Shells that cannot take the helpers. Any other is tried. */
const UNSUPPORTED_SHELL = /^(t?csh|bsd-csh|nu|elvish|xonsh|pwsh|yash|rbash)$/;

/** ksh93 draws its prompt before its editor takes the terminal. What is typed in between is echoed twice. */
const PROMPTS_EARLY = /^ksh(?:93)?$/;

export const SUPPORTED_SHELLS = 'bash, zsh, fish 3.4 or later, dash, BusyBox ash or ksh';

/** Resolves once a shell is at its prompt; rejects with `PANE_BUSY` if none is about to be. */
export async function reachPrompt(context: RunContext, { trustMarkers = true } = {}): Promise<void> {
  const { pane, shell, tracker } = context;
  const goesByMarkers = trustMarkers && !PROMPTS_EARLY.test(pane.state.command);
  let deadline = performance.now() + GRACE_MS;
  let starting = false;
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    assertAlive(context);
    if (goesByMarkers && shell.atPrompt && !shell.touched) break;
    if (shell.promptDueMs > MARKER_WAIT_MS) {
      const late = performance.now() > deadline;
      const inspection = await tracker.inspect();
      if (hasReachedPrompt(inspection, context)) break;
      if (late && shell.promptDueMs > SLOWEST_PROMPT_MS) {
        if (starting || !(await isStarting(pane, context.mirror))) throw busy(context, inspection.activity);
        starting = true;
        deadline = performance.now() + SLOWEST_START_MS;
      }
      if (shell.promptDueMs < SLOWEST_PROMPT_MS) deadline = performance.now() + GRACE_MS;
    }
    await untilOutputShows(context, () => true, pause);
  }
  const isDrawn = (): boolean => context.memory.barePrompt === '' || context.mirror.text().cursor.x > 0;
  if (!isDrawn())
    await untilOutputShows(context, isDrawn, context.memory.barePrompt ? SLOWEST_DRAWING_MS : DRAWING_MS);
  assertAlive(context);
}

/** Throws if the pane has come to rest anywhere but at the prompt of a shell that can run commands. */
function hasReachedPrompt(inspection: Inspection, context: RunContext): boolean {
  const { activity, shell, settled } = inspection;
  const { pane, memory } = context;
  const name = shell?.name ?? pane.state.command;
  if (activity.state !== 'busy' && UNSUPPORTED_SHELL.test(name)) {
    // tcsh calls itself csh.
    const message = `Pane ${pane.id} runs ${name === 'csh' ? 'tcsh or csh' : name}, and a run needs ${SUPPORTED_SHELLS}. Start one of those there, or use exec. Nothing was typed.`;
    throw new PanewireError('PANE_BUSY', message, { reason: 'unsupported-shell' });
  }
  if (shell?.pid && !memory.shells.includes(shell.pid))
    memory.shells = [shell.pid, ...memory.shells].slice(0, REMEMBERED_SHELLS);
  if (showsPrompt(inspection, context)) return true;
  if (settled && activity.state === 'waiting') throw busy(context, activity);
  return false;
}

/** Resolves once some shell shows its prompt, or after `timeout`. */
export async function nextPrompt(context: RunContext, timeout: number): Promise<void> {
  const deadline = performance.now() + timeout;
  do await delay(LONGEST_PAUSE_MS / 4);
  while (
    !context.run.ended &&
    performance.now() < deadline &&
    !showsPrompt(await context.tracker.inspect(), context)
  );
}

/** Beyond ssh or in a container the probe sees no shell, so text that looks like a prompt has to do. */
export function showsPrompt({ activity, shell, settled, agent }: Inspection, { mirror }: LivePane): boolean {
  const { state, evidence, program } = activity;
  const byLooks =
    state === 'idle' && (evidence === 'output' || evidence === 'mark') && program === undefined && !agent;
  return settled && (shell !== undefined || (byLooks && !mirror.modes.alternate));
}

/** Resolves to true once `holds` does, after a piece of output or a new screen; to false after `timeout`. */
export function untilOutputShows(
  { mirror }: LivePane,
  holds: (data: Uint8Array) => boolean,
  timeout: number,
): Promise<boolean> {
  return new Promise((resolve) => {
    const end = (held: boolean): void => {
      clearTimeout(timer);
      mirror.off('output', check).off('seeded', check);
      resolve(held);
    };
    const check = (data: Uint8Array = new Uint8Array()): unknown => holds(data) && end(true);
    // Output that came while this process was stopped is read before the time counts as up.
    const timer = setTimeout(() => setImmediate(end, false), timeout);
    mirror.on('output', check).on('seeded', check);
  });
}

export function assertAlive({ pane, run }: RunContext): void {
  if (pane.gone) throw pane.gone;
  if (pane.exit)
    throw new PanewireError('PANE_GONE', `The shell in pane ${pane.id} has exited. Respawn it first.`);
  // Nobody hears this: it only stops the typing.
  if (run.ended) throw new PanewireError('TIMEOUT', 'The run was given up before its command was typed.');
}

function busy({ pane }: RunContext, { state, prompt, program }: Activity): PanewireError {
  const doing =
    state === 'waiting'
      ? `is waiting for input${prompt ? ` at ${JSON.stringify(prompt)}` : ''}. Answer it`
      : `is running ${program ?? pane.state.command}, not showing a shell's prompt. Wait for it`;
  return new PanewireError('PANE_BUSY', `Pane ${pane.id} ${doing}, or use another pane. Nothing was typed.`);
}
