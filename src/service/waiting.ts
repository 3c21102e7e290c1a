import { DEFAULT_WAIT_MS, LONGEST_TIMER_MS } from '../common/timing.ts';
import type { Pane, RunResult } from '../index.ts';
import type { Call } from './operation.ts';
import { Failure } from './protocol.ts';
import type { Run } from './run.ts';
import { hintsFor, type PaneSummary, summarize } from './summary.ts';

/** How a pane stands after a wait. */
export interface Outcome extends PaneSummary {
  screen?: string;
  /** The result of the detached run that has ended here. */
  run?: RunResult;
}

/** Waits for the run to end or to ask something. False if the time was up first. */
export async function nextStop(run: Run, timeout: number, signal: AbortSignal): Promise<boolean> {
  const late = new AbortController();
  const timer =
    timeout > 0 && timeout <= LONGEST_TIMER_MS ? setTimeout(() => late.abort(), timeout) : undefined;
  try {
    await run.next(AbortSignal.any([signal, late.signal]));
    return true;
  } catch (error) {
    if (error === late.signal.reason) return false;
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/** With a detached run, only its end or a question counts: silence in between is not being done. */
export async function untilIdle(call: Call, pane: Pane, timeout = DEFAULT_WAIT_MS): Promise<void> {
  const run = call.workspace.runs.detached(pane);
  if (run && !run.ended && !(await nextStop(run, timeout, call.signal))) {
    const { text: screen } = await pane.screen();
    const message = `Timed out after ${timeout} ms waiting for the command in pane ${pane.id}. Its screen:\n${screen}`;
    throw new Failure('TIMEOUT', message, { screen });
  }
  await pane.waitForIdle({ timeout, signal: call.signal });
}

/** Runs a wait, and reports the pane as it then is. Hints come with a failure too. */
export async function outcomeOf(call: Call, pane: Pane, wait: () => Promise<unknown>): Promise<Outcome> {
  try {
    await wait();
  } finally {
    call.hints.push(...hintsFor(pane));
  }
  const run = call.workspace.runs.detached(pane);
  if (run?.ended) run.detached = false;
  const screen = (await pane.screen().catch(() => pane.snapshot()))?.text;
  return { ...summarize(pane), screen, run: run?.result };
}
