import { z } from 'zod';
import { DEFAULT_RUN_MS, DEFAULT_WAIT_MS } from '../../common/timing.ts';
import { type InputOptions, type Pane, PanewireError, type SubmitResult } from '../../index.ts';
import { Failure } from '../rpc/protocol.ts';
import { hintsFor, summarize } from '../targets/summary.ts';
import * as fields from './fields.ts';
import { findOrRestorePane } from './locate.ts';
import { type Call, operation } from './operation.ts';
import { type Outcome, outcomeOf, untilIdle } from './waiting.ts';

const common = z.strictObject({
  pane: fields.pane,
  priority: z.number().optional().describe('Higher goes before queued input; 0 by default.'),
  override: z.boolean().optional().describe('Cancel all queued input first.'),
  waitIdle: z.boolean().optional().describe('Then wait until the pane is done or asks something.'),
  waitStable: z
    .union([z.boolean(), fields.milliseconds])
    .optional()
    .describe('Then wait until the screen has been still, for so many milliseconds or for 300.'),
  timeout: fields.timeout,
  runId: fields.runId,
});

const keyDelay = fields.milliseconds.optional().describe('The pause around each named key.');
const secret = z.boolean().optional().describe("Keep the text out of every log, tmux's own included.");

export interface InputResult extends Outcome, Partial<SubmitResult> {
  /** The last thing that was waited for. */
  waited?: 'idle' | 'stable';
}

export const inputOperations = {
  send: operation({
    description: 'Sends text with {Key} tokens and \\n, \\t, \\e, \\xNN escapes.',
    scoped: true,
    schema: common.extend({ input: fields.text, keyDelay, secret }),
    run: (params, call) =>
      deliver(params, call, (pane, options) =>
        pane.send(params.input, { ...options, keyDelay: params.keyDelay }),
      ),
  }),

  type: operation({
    description: 'Types literal text, with no Enter.',
    scoped: true,
    schema: common.extend({ text: fields.text, secret }),
    run: (params, call) => deliver(params, call, (pane, options) => pane.type(params.text, options)),
  }),

  key: operation({
    description: 'Presses named keys, such as Enter, Ctrl-c or Shift-Tab.',
    scoped: true,
    schema: common.extend({ keys: z.array(z.string()).min(1), keyDelay }),
    run: (params, call) =>
      deliver(params, call, (pane, options) =>
        pane.press(...params.keys, { ...options, keyDelay: params.keyDelay }),
      ),
  }),

  submit: operation({
    description: 'Enters the text as one message, then Enter, exactly once.',
    scoped: true,
    schema: common.extend({
      text: fields.message,
      secret,
      when: z
        .literal('idle')
        .optional()
        .describe('Hold the message until the pane is idle, for at most the timeout.'),
    }),
    timeLimit: ({ when, timeout }) => timeout ?? (when ? DEFAULT_RUN_MS : DEFAULT_WAIT_MS),
    run: ({ text, when, ...params }, call) =>
      deliver(params, call, (pane, options) =>
        pane.submit(text, { ...options, ...(when && { when, timeout: params.timeout }) }),
      ),
  }),
};

async function deliver(
  params: z.output<typeof common> & { secret?: boolean },
  call: Call,
  send: (pane: Pane, options: InputOptions) => Promise<unknown>,
): Promise<InputResult> {
  const { priority, override, waitIdle, waitStable = false, timeout, runId, secret } = params;
  const pane = await findOrRestorePane(call, params.pane);
  const sending = send(pane, { priority, override, secret, signal: call.signal }).catch((error) => {
    call.hints.push(...hintsFor(pane));
    const { code, message, details } = Failure.from(error);
    // Input can time out only while it is held.
    throw code === 'TIMEOUT'
      ? new Failure(code, `Nothing was typed. ${message}`, { ...details, sent: false })
      : error;
  });
  const submitted = (await sending) as SubmitResult | undefined;
  if (submitted?.confirmed === false)
    call.warnings.push(
      'The program has not read the input yet. It waits in the terminal: do not send it again.',
    );
  if (!waitIdle && waitStable === false) {
    call.hints.push(`panewire wait ${pane.id} --idle`, `panewire glance ${pane.id}`);
    return { ...summarize(pane), ...submitted };
  }

  const quietMs = typeof waitStable === 'number' ? waitStable : undefined;
  const wait = async (): Promise<void> => {
    if (waitIdle) await untilIdle(call, pane, timeout, runId);
    if (waitStable !== false) await pane.waitForStable({ quietMs, timeout, signal: call.signal });
  };
  const outcome = await outcomeOf(
    call,
    pane,
    () => wait().catch((error) => afterDelivery(error, call)),
    runId,
  );
  return { ...outcome, ...submitted, waited: waitStable === false ? 'idle' : 'stable' };
}

/** Says that the input did arrive, because a caller that sees a failure is tempted to send it again. */
function afterDelivery(error: unknown, call: Call): void {
  // The input may well have been `exit`.
  if (error instanceof PanewireError && error.code === 'PANE_GONE') return;
  call.warnings.push('The input was delivered; only the wait failed.');
  throw error;
}
