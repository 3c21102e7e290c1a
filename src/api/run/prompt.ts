import { PanewireError } from '../../control/errors.ts';
import type { Activity, Inspection } from '../../model/activity/types.ts';
import type { LivePane, PaneContext } from '../pane-context.ts';
import type { ShellWatch } from './shell-watch.ts';
import { isStarting } from './start-up.ts';

/** A pane with a shell in it, for as long as one run lasts. */
export interface Stage extends LivePane {
  readonly pane: PaneContext;
  readonly shell: ShellWatch;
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

const FIRST_PAUSE_MS = 5;
const LONGEST_PAUSE_MS = 100;

/** Resolves once a shell is at its prompt; rejects with `PANE_BUSY` if none is about to be. */
export async function reachPrompt(stage: Stage): Promise<void> {
  const { shell, tracker } = stage;
  let deadline = performance.now() + GRACE_MS;
  let patient = false;
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    assertAlive(stage);
    if (shell.atPrompt && !shell.touched) break;
    if (shell.promptDueMs > MARKER_WAIT_MS) {
      const late = performance.now() > deadline;
      const inspection = await tracker.inspect();
      const { activity, settled } = inspection;
      if (showsPrompt(inspection, stage)) break;
      if (settled && activity.state === 'waiting') throw busy(stage, activity);
      if (late && shell.promptDueMs > SLOWEST_PROMPT_MS) {
        if (patient || !(await isStarting(stage))) throw busy(stage, activity);
        patient = true;
        deadline = performance.now() + SLOWEST_START_MS;
      }
      if (shell.promptDueMs < SLOWEST_PROMPT_MS) deadline = performance.now() + GRACE_MS;
    }
    await nextOutput(stage, pause);
  }
  await promptDrawn(stage);
  assertAlive(stage);
}

/** Beyond ssh or in a container there is no shell to see, only a prompt that has been taken for one. */
export function showsPrompt({ activity, shell, settled }: Inspection, { mirror }: LivePane): boolean {
  const { state, evidence, program } = activity;
  const byLooks = state === 'idle' && (evidence === 'output' || evidence === 'mark') && program === undefined;
  return settled && (shell !== undefined || (byLooks && !mirror.modes.alternate));
}

/** Resolves at the pane's next output, or after `timeout` without any. */
export function nextOutput({ mirror }: LivePane, timeout: number): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(done, timeout);
    mirror.on('output', done);
    function done(): void {
      clearTimeout(timer);
      mirror.off('output', done);
      resolve();
    }
  });
}

async function promptDrawn(stage: Stage): Promise<void> {
  const deadline = performance.now() + DRAWING_MS;
  while (stage.shell.barePrompt !== '' && stage.mirror.text().cursor.x === 0 && performance.now() < deadline)
    await nextOutput(stage, DRAWING_MS);
}

export function assertAlive({ pane, run }: Stage): void {
  if (pane.gone) throw pane.gone;
  if (pane.exit)
    throw new PanewireError('PANE_GONE', `The shell in pane ${pane.id} has exited. Respawn it first.`);
  // Nobody hears this: it only stops the typing.
  if (run.ended) throw new PanewireError('TIMEOUT', 'The run was given up before its command was typed.');
}

function busy({ pane }: Stage, { state, prompt, program }: Activity): PanewireError {
  const doing =
    state === 'waiting'
      ? `is waiting for input${prompt ? ` at ${JSON.stringify(prompt)}` : ''}. Answer it`
      : `is running ${program ?? pane.state.command}, not showing a shell's prompt. Wait for it`;
  return new PanewireError('PANE_BUSY', `Pane ${pane.id} ${doing}, or use another pane. Nothing was typed.`);
}
