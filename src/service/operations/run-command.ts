import { z } from 'zod';
import { withoutPager } from '../../common/pager.ts';
import { DEFAULT_RUN_MS, ignore } from '../../common/timing.ts';
import type { Activity, Pane, RunResult } from '../../index.ts';
import { Failure } from '../rpc/protocol.ts';
import { aborted, type TrackedRun } from '../state/tracked-run.ts';
import { hintsFor } from '../targets/summary.ts';
import * as fields from './fields.ts';
import { commandPlace } from './launching.ts';
import { findOrRestorePane } from './locate.ts';
import { asLongAsRun, type Call, directoryFor, operation } from './operation.ts';
import { nextStop } from './waiting.ts';

/** A run that has ended has `exitCode`; one that is still going has the `state` of its pane instead. */
export type RunReport = Pick<RunResult, 'output' | 'paneId'> &
  Partial<RunResult> &
  Partial<Activity> & { runId: string };

/** How long an interrupted command gets to clean up. */
const INTERRUPT_MS = 5000;
/** The time that a command gets even if finding or restoring its pane has used up the timeout. */
const SHORTEST_WAIT_MS = 500;

const schema = z.strictObject({
  command: fields.command,
  pane: fields.pane.optional().describe("Run in this pane's shell. By default, in a window of its own."),
  ...fields.place,
  name: z.string().min(1).optional().describe('A name for its own window.'),
  session: z.string().min(1).optional().describe('The session of its own window; created if missing.'),
  timeout: fields.timeout,
  colors: z.boolean().optional(),
  maxOutput: fields.count.optional().describe('Past this many bytes, keep the head and the tail.'),
  stream: z.boolean().optional().describe('Send "output" and "waiting" notifications meanwhile.'),
  questions: z.boolean().optional().describe('Send only the "waiting" notifications.'),
  detach: z
    .boolean()
    .optional()
    .describe('With pane: answer at a question or at the timeout, and give the result to a later wait.'),
});

type Params = z.output<typeof schema>;

export const runOperations = {
  run: operation({
    description: 'Runs a command, and gives its rendered output and its exit code.',
    scoped: true,
    schema: schema
      .refine(({ pane, env }) => !(pane && env), "A pane's shell has its own env.")
      .refine(({ pane, name, session }) => !(pane && (name ?? session)), 'name and session go without pane.')
      .refine(({ pane, detach }) => pane ?? !detach, 'detach needs a pane.'),
    timeLimit: asLongAsRun,
    async run(params, call): Promise<RunReport> {
      const began = performance.now();
      const run = await start(params, call);
      const stopStreaming = params.stream || params.questions ? stream(run, params, call) : ignore;
      try {
        const report = params.detach ? untilStop(run, params, call, began) : untilEnd(run, params, call);
        return { ...(await report), runId: run.id };
      } catch (error) {
        await giveUp(run, error, params, call);
        throw error;
      } finally {
        stopStreaming();
      }
    },
  }),
};

async function start(params: Params, call: Call): Promise<TrackedRun> {
  const { command, colors, maxOutput, env, name } = params;
  const { caller, workspace } = call;
  const { runs, commandLogger } = workspace;
  const options = { colors, maxOutput, timeout: params.detach ? 0 : params.timeout };
  if (params.pane === undefined) {
    const session = call.scope.sessionFor(params.session);
    const tmux = await workspace.open();
    const place = commandPlace(call, params);
    call.signal.throwIfAborted();
    const run = runs.inWindow(tmux, caller, command, {
      ...options,
      ...place,
      env: withoutPager(place.env ?? {}),
      name,
      session,
    });
    run.started.then(({ id }) => call.scope.claim(tmux, id)).catch(ignore);
    commandLogger.addRun(tmux, caller, run, { command, cwd: place.cwd, env });
    return run;
  }

  const pane = await findOrRestorePane(call, params.pane, { input: false });
  const tmux = workspace.current ?? (await workspace.required());
  const cwd = params.cwd && directoryFor(call, params.cwd);
  await runs.assertFree(pane).catch((error) => {
    call.hints.push(...hintsFor(pane));
    throw error;
  });
  call.signal.throwIfAborted();
  const run = runs.inShell(pane, caller, command, { ...options, cwd });
  commandLogger.addRun(tmux, caller, run, { command, cwd: cwd ?? pane.cwd, env, pane });
  run.done.catch(() => call.hints.push(...hintsFor(pane)));
  return run;
}

async function untilEnd(run: TrackedRun, params: Params, call: Call): Promise<RunResult> {
  const over = new AbortController();
  const result = await Promise.race([run.done, aborted(call.signal, over.signal)]).finally(() =>
    over.abort(),
  );
  const { paneId, exitCode, truncated } = result;
  if (truncated && !params.stream) call.warnings.push('Some of the output was left out.');
  if (params.pane !== undefined) run.pane?.acknowledge();
  else if (exitCode !== 0) call.hints.push(`panewire read ${paneId} --all`, `panewire kill ${paneId}`);
  return result;
}

/** The timeout counts from `began`, when the call came, so that the caller has its answer in time. */
async function untilStop(
  run: TrackedRun,
  { timeout = DEFAULT_RUN_MS }: Params,
  call: Call,
  began: number,
): Promise<Omit<RunReport, 'runId'>> {
  const left = Math.max(timeout - (performance.now() - began), Math.min(timeout, SHORTEST_WAIT_MS));
  await nextStop(run, left, call.signal);
  if (run.result) return run.result;
  const { pane } = run;
  if (!pane)
    throw new Failure('PANE_BUSY', 'The pane did not get to the command in time. Nothing was typed.');
  run.detached = true;
  call.hints.push(...hintsFor(pane));
  return { paneId: pane.id, output: run.output, ...pane.activity, exitCode: undefined };
}

/** A caller that cancels also interrupts the command, as with Ctrl-C. A caller that disconnects only stops waiting. */
async function giveUp(run: TrackedRun, error: unknown, params: Params, call: Call): Promise<void> {
  const { code } = Failure.from(error);
  const { pane } = run;
  if (pane && code === 'TIMEOUT' && params.pane === undefined) call.hints.push(...hintsFor(pane));
  if (run.ended) return;
  // The client's next wait gets the result.
  run.detached = params.detach === true && pane !== undefined && code === 'DISCONNECTED';
  if (run.detached) return;
  if (pane && code === 'CANCELLED') {
    await pane.press('Ctrl-c').catch(ignore);
    await nextStop(run, INTERRUPT_MS, new AbortController().signal).catch(ignore);
  }
  run.abandon(error);
  await run.done.catch(ignore);
}

/** Sends a run's output and questions to the caller, until the returned function is called. */
function stream(run: TrackedRun, params: Params, call: Call): () => void {
  let over = false;
  let dropped = false;
  const ask = ({ pane, state, prompt }: Activity & { pane: Pane }): void => {
    if (state === 'waiting') call.notify('waiting', { paneId: pane.id, prompt, hints: hintsFor(pane) });
  };
  run.onOutput = (text) => {
    if (params.stream && !call.notify('output', { text })) dropped = true;
  };
  void run.started.then((pane) => over || ask({ pane: pane.on('activity', ask), ...pane.activity }));
  return () => {
    over = true;
    run.onOutput = ignore;
    run.pane?.off('activity', ask);
    if (dropped) call.warnings.push('Some output was dropped, because it was read too slowly.');
  };
}
