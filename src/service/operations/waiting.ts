import { DEFAULT_WAIT_MS, LONGEST_TIMER_MS } from '../../common/timing.ts';
import type { Pane, RunResult } from '../../index.ts';
import { Failure } from '../rpc/protocol.ts';
import type { TrackedRun } from '../state/tracked-run.ts';
import { hintsFor, type PaneSummary, summarize } from '../targets/summary.ts';
import type { Call } from './operation.ts';

/** How a pane stands after a wait. */
export interface Outcome extends PaneSummary {
  screen?: string;
  /** The result of the detached run that has ended here. */
  run?: RunResult & { runId: string };
}

/** Waits for the run to end or to ask something. False if the time was up first. */
export async function nextStop(run: TrackedRun, timeout: number, signal: AbortSignal): Promise<boolean> {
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

/** While a detached run goes on, only its end or a question counts: silence in between is not being done. */
export async function untilIdle(
  call: Call,
  pane: Pane,
  timeout = DEFAULT_WAIT_MS,
  runId?: string,
): Promise<void> {
  const { runs } = call.workspace;
  const own = runs.awaited(pane, call.caller, runId);
  const running = runs.running(pane);
  const run = own ?? (running?.detached ? running : undefined);
  if (run && !run.ended && !(await nextStop(run, timeout, call.signal))) {
    const { text: screen } = await pane.screen();
    const message = `Timed out after ${timeout} ms waiting for the command in pane ${pane.id}. Its screen:\n${screen}`;
    throw new Failure('TIMEOUT', message, { screen });
  }
  // The caller's result is there, and must not wait for a command that was queued behind it.
  if (own?.ended && runs.isBusy(pane)) return;
  await pane.waitForIdle({ timeout, signal: call.signal });
}

/** Runs a wait, and reports the pane as it then is. Hints come with a failure too. */
export async function outcomeOf(
  call: Call,
  pane: Pane,
  wait: () => Promise<unknown>,
  runId?: string,
): Promise<Outcome> {
  const { streams } = call.workspace;
  // Chosen before the wait, so that two calls of one client that wait for the same run both get its result.
  const before = call.workspace.runs.awaited(pane, call.caller, runId);
  try {
    await wait();
  } catch (error) {
    await streams.release(pane);
    throw error;
  } finally {
    call.hints.push(...hintsFor(pane));
  }
  await call.workspace.shellSetup.typing(pane);
  const screen = (await pane.peek().catch(() => pane.snapshot()))?.text;
  const summary = summarize(pane);
  await streams.release(pane);
  const run = before ?? call.workspace.runs.awaited(pane, call.caller);
  call.signal.throwIfAborted();
  if (run?.ended && run.client === call.caller.client) run.detached = false;
  return { ...summary, screen, run: run?.result && { ...run.result, runId: run.id } };
}
