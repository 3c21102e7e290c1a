import { setMaxListeners } from 'node:events';
import { z } from 'zod';
import { BudgetedPattern } from '../../common/budgeted-pattern.ts';
import { ignore } from '../../common/timing.ts';
import type { Pane } from '../../index.ts';
import { Failure } from '../rpc/protocol.ts';
import * as fields from './fields.ts';
import { findPane, locate, summarizeSuspended } from './locate.ts';
import { type Call, operation } from './operation.ts';
import { closedSplit } from './split-exits.ts';
import { type Outcome, outcomeOf, untilIdle } from './waiting.ts';

const goal = z.strictObject({
  until: fields.until
    .default('idle')
    .describe(
      'idle: it is done or asks something. stable: its screen is still. text: the pattern is on the screen. ' +
        'output: the pattern was printed after the last input. exit: its program has ended. port: it listens on a TCP port.',
    ),
  pattern: z
    .string()
    .optional()
    .describe('For text and output: a regular expression; ^ and $ match at each line.'),
  literal: z.boolean().optional().describe('Patterns are plain text.'),
  ignoreCase: z.boolean().optional(),
  quietMs: fields.milliseconds.optional().describe('For stable: how long; 300 by default.'),
  ignore: z.array(z.string()).optional().describe('For stable: patterns whose changes do not count.'),
  port: z.number().int().min(1).max(65_535).optional().describe('For port: which one; any by default.'),
  timeout: fields.timeout,
});

const panes = z.array(fields.pane).min(1);

type Goal = z.output<typeof goal>;
type Found = Pick<WaitResult, 'match' | 'output' | 'ports'>;

export interface WaitResult extends Outcome {
  until: Goal['until'];
  /** The text that matched, unless it only passed over the screen. */
  match?: string;
  /** For `output`: all that was printed after the last input. */
  output?: string;
  /** For `port`: all on which the pane's processes listen. */
  ports?: number[];
}

export const waitOperations = {
  wait: operation({
    description: 'Waits for a pane to finish, settle, show something, listen or exit.',
    readOnly: true,
    scoped: true,
    schema: goal.extend({ pane: fields.pane, runId: fields.runId }).superRefine(checkGoal),
    async run({ pane, runId, ...wanted }, call): Promise<WaitResult> {
      return (await prepareWait(call, pane, wanted, runId))(call.signal).then((report) => report());
    },
  }),

  'wait.any': operation({
    description: 'Waits as wait does, for the first of several panes, and gives that one.',
    readOnly: true,
    scoped: true,
    schema: goal.extend({ panes }).superRefine(checkGoal),
    run: async ({ panes: wanted, ...rest }, call) =>
      (await waitForSeveral(call, wanted, rest, (waits) => Promise.race(waits)))(),
  }),

  'wait.all': operation({
    description: 'Waits as wait does, for each of several panes.',
    readOnly: true,
    scoped: true,
    schema: goal.extend({ panes }).superRefine(checkGoal),
    async run({ panes: wanted, ...rest }, call) {
      const results = await waitForSeveral(call, wanted, rest, (waits) =>
        Promise.all(waits.map(async (wait) => (await wait)())),
      );
      return { panes: results };
    },
  }),

  ports: operation({
    description: "Gives the TCP ports on which a pane's processes listen.",
    readOnly: true,
    scoped: true,
    schema: z.strictObject({ pane: fields.pane }),
    async run({ pane }, call) {
      const found = await findPane(call, pane);
      return { id: found.id, ports: await found.ports() };
    },
  }),
};

function checkGoal({ until, pattern, port }: Goal, context: z.RefinementCtx): void {
  if ((until === 'text' || until === 'output') !== (pattern !== undefined))
    context.addIssue('A pattern goes with text or output, and they need one.');
  if (port !== undefined && until !== 'port') context.addIssue('A port goes with until: port.');
}

/** Reports on a pane whose wait has ended. It hands over a detached run's result, so only a winner's is called. */
type Report = () => Promise<WaitResult>;

/** Finds the pane, and gives the function that waits for it. */
async function prepareWait(
  call: Call,
  wanted: string,
  goal: Goal,
  namedRun?: string,
): Promise<(signal: AbortSignal) => Promise<Report>> {
  const { until } = goal;
  const already = (summary: Outcome) => async () => async () => ({ ...summary, until });
  const closed = until === 'exit' && (await closedSplit(call, wanted));
  if (closed) return already(closed);
  const { live, suspended } = await locate(call, wanted);
  if (!live && (until === 'idle' || until === 'stable')) return already(summarizeSuspended(suspended));
  if (!live)
    throw new Failure(
      'PANE_GONE',
      `Pane ${wanted} is suspended, so nothing happens there until it gets input.`,
    );

  return async (signal) => {
    // The run is chosen now, so that two calls of one client that wait for it both get its result.
    const runId = namedRun ?? call.workspace.runs.awaited(live, call.caller)?.id;
    const waiting = waitFor(live, goal, { ...call, signal }, runId);
    await waiting.catch(ignore);
    // The wait for another pane has won, so nothing will be reported on this one.
    if (signal.aborted) void call.workspace.streams.release(live);
    return async () => ({
      ...(await outcomeOf(call, live, () => waiting, runId)),
      ...(await waiting),
      until,
    });
  };
}

/** Every pane is found before any wait begins, and the waits that `combine` leaves open are ended. */
async function waitForSeveral<T>(
  call: Call,
  panes: string[],
  goal: Goal,
  combine: (waits: Promise<Report>[]) => Promise<T>,
): Promise<T> {
  const prepared = await Promise.all(panes.map((pane) => prepareWait(call, pane, goal)));
  const over = new AbortController();
  const signal = AbortSignal.any([call.signal, over.signal]);
  setMaxListeners(0, signal);
  return combine(prepared.map((wait) => wait(signal))).finally(() => over.abort());
}

async function waitFor(pane: Pane, params: Goal, call: Call, runId: string | undefined): Promise<Found> {
  const { until, timeout, quietMs } = params;
  const options = { timeout, signal: call.signal };
  if (until === 'port') return { ports: await pane.waitForPort(params.port, options) };
  const pattern = compile(params.pattern ?? '', params);
  const matchIn = (text: string): string | undefined => new BudgetedPattern(pattern).exec(text)?.[0];
  if (until === 'text') return { match: matchIn((await pane.waitForText(pattern, options)).text) };
  if (until === 'output') {
    const missed = await call.workspace.streams.missedOutput(pane);
    const wasMissed = missed !== '' && matchIn(missed) !== undefined;
    const output = wasMissed ? missed.trimEnd() : await pane.waitForOutput(pattern, options);
    return { match: matchIn(output), output };
  }
  const ignored = params.ignore?.map((source) => compile(source, params));
  if (until === 'idle') await untilIdle(call, pane, timeout, runId);
  else
    await (until === 'exit'
      ? pane.waitForExit(options)
      : pane.waitForStable({ ...options, quietMs, ignore: ignored }));
  return {};
}

function compile(source: string, { literal, ignoreCase }: Goal): RegExp {
  try {
    return new RegExp(
      literal ? source.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&') : source,
      ignoreCase ? 'im' : 'm',
    );
  } catch (error) {
    throw new Failure(
      'INVALID_ARGUMENT',
      `${(error as Error).message}. For plain text, make it literal (-F on the command line).`,
    );
  }
}
