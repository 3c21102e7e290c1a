import { z } from 'zod';
import { DEFAULT_RUN_MS, ignore } from '../../common/timing.ts';
import type { Activity, Pane, RunResult } from '../../index.ts';
import { type Call, directoryFor, environmentFor, operation } from '../operation.ts';
import { Failure } from '../protocol.ts';
import { aborted, type Run } from '../run.ts';
import { hintsFor } from '../summary.ts';
import { wakePane } from '../targets.ts';
import { nextStop } from '../waiting.ts';
import * as fields from './fields.ts';

/** A run that has ended has `exitCode`; one that was left has the `state` of its pane instead. */
export type RunReport = Pick<RunResult, 'output' | 'paneId'> & Partial<RunResult> & Partial<Activity>;

/** How long an interrupted command gets to clean up. */
const INTERRUPT_MS = 5000;

const schema = z.strictObject({
  command: fields.command,
  pane: fields.pane.optional().describe("Run in this pane's shell. By default, in a window of its own."),
  ...fields.place,
  timeout: fields.timeout,
  colors: z.boolean().optional(),
  maxOutput: fields.count.optional().describe('Past this many bytes, keep the head and the tail.'),
  stream: z.boolean().optional().describe('Send "output" and "waiting" notifications meanwhile.'),
  detach: z
    .boolean()
    .optional()
    .describe('With pane: answer at a question or at the timeout, and give the result to a later wait.'),
});

type Params = z.output<typeof schema>;

export const runOperations = {
  run: operation({
    description: 'Runs a command, and gives its rendered output and its exit code.',
    schema: schema
      .refine(({ pane, cwd, env }) => !(pane && (cwd ?? env)), "A pane's shell has its own cwd and env.")
      .refine(({ pane, detach }) => pane ?? !detach, 'detach needs a pane.'),
    async run(params, call): Promise<RunReport> {
      const run = await start(params, call);
      const stopStreaming = params.stream ? stream(run, call) : ignore;
      try {
        return await (params.detach ? untilStop(run, params, call) : untilEnd(run, params, call));
      } catch (error) {
        await giveUp(run, error, params, call);
        throw error;
      } finally {
        stopStreaming();
      }
    },
  }),
};

async function start(params: Params, call: Call): Promise<Run> {
  const { command, colors, maxOutput, env } = params;
  const { runs, journal } = call.workspace;
  const options = { colors, maxOutput, timeout: params.detach ? 0 : params.timeout };
  if (params.pane === undefined) {
    const tmux = await call.workspace.open();
    const cwd = directoryFor(call, params.cwd);
    call.signal.throwIfAborted();
    const run = runs.inWindow(tmux, command, { ...options, cwd, env: environmentFor(call, env) });
    journal.addRun(call, run, { command, cwd, env });
    return run;
  }

  const pane = await wakePane(call, params.pane);
  await runs.assertFree(pane).catch((error) => {
    call.hints.push(...hintsFor(pane));
    throw error;
  });
  call.signal.throwIfAborted();
  const run = runs.inShell(pane, command, options);
  journal.addRun(call, run, { command, cwd: pane.cwd, env, pane });
  run.done.catch(() => call.hints.push(...hintsFor(pane)));
  return run;
}

async function untilEnd(run: Run, params: Params, call: Call): Promise<RunResult> {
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

async function untilStop(run: Run, { timeout = DEFAULT_RUN_MS }: Params, call: Call): Promise<RunReport> {
  await nextStop(run, timeout, call.signal);
  if (run.result) return run.result;
  const { pane } = run;
  if (!pane)
    throw new Failure('PANE_BUSY', 'The pane did not get to the command in time. Nothing was typed.');
  run.detached = true;
  call.hints.push(...hintsFor(pane));
  return { paneId: pane.id, output: run.output, ...pane.activity };
}

/** A caller that cancels means the command too, as with Ctrl-C. One that vanishes only stops waiting. */
async function giveUp(run: Run, error: unknown, params: Params, call: Call): Promise<void> {
  const { code } = Failure.from(error);
  const { pane } = run;
  if (pane && code === 'TIMEOUT' && params.pane === undefined) call.hints.push(...hintsFor(pane));
  if (run.ended) return;
  if (pane && code === 'CANCELLED') {
    await pane.press('Ctrl-c').catch(ignore);
    await nextStop(run, INTERRUPT_MS, new AbortController().signal).catch(ignore);
  }
  run.abandon(error);
  await run.done.catch(ignore);
}

/** Returns the function that ends it. */
function stream(run: Run, call: Call): () => void {
  let over = false;
  let dropped = false;
  const ask = ({ pane, state, prompt }: Activity & { pane: Pane }): void => {
    if (state === 'waiting') call.notify('waiting', { paneId: pane.id, prompt, hints: hintsFor(pane) });
  };
  run.onOutput = (text) => {
    if (!call.notify('output', { text })) dropped = true;
  };
  void run.started.then((pane) => over || ask({ pane: pane.on('activity', ask), ...pane.activity }));
  return () => {
    over = true;
    run.onOutput = ignore;
    run.pane?.off('activity', ask);
    if (dropped) call.warnings.push('Some output was dropped, because it was read too slowly.');
  };
}
