import { z } from 'zod';
import { type InputOptions, type Pane, PanewireError, type SubmitResult } from '../../index.ts';
import { type Call, operation } from '../operation.ts';
import { summarize } from '../summary.ts';
import { wakePane } from '../targets.ts';
import { type Outcome, outcomeOf, untilIdle } from '../waiting.ts';
import * as fields from './fields.ts';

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
});

const keyDelay = fields.milliseconds.optional().describe('The pause around each named key.');

export interface InputResult extends Outcome, Partial<SubmitResult> {
  /** The last thing that was waited for. */
  waited?: 'idle' | 'stable';
}

export const inputOperations = {
  send: operation({
    description: 'Sends text with {Key} tokens and \\n, \\t, \\e, \\xNN escapes.',
    schema: common.extend({ input: z.string(), keyDelay }),
    run: (params, call) =>
      deliver(params, call, (pane, options) =>
        pane.send(params.input, { ...options, keyDelay: params.keyDelay }),
      ),
  }),

  type: operation({
    description: 'Types literal text, with no Enter.',
    schema: common.extend({ text: z.string() }),
    run: (params, call) => deliver(params, call, (pane, options) => pane.type(params.text, options)),
  }),

  key: operation({
    description: 'Presses named keys, such as Enter, Ctrl-c or Shift-Tab.',
    schema: common.extend({ keys: z.array(z.string()).min(1), keyDelay }),
    run: (params, call) =>
      deliver(params, call, (pane, options) =>
        pane.press(...params.keys, { ...options, keyDelay: params.keyDelay }),
      ),
  }),

  submit: operation({
    description: 'Enters the text as one message, then Enter, exactly once.',
    schema: common.extend({ text: z.string() }),
    run: (params, call) => deliver(params, call, (pane, options) => pane.submit(params.text, options)),
  }),
};

async function deliver(
  params: z.output<typeof common>,
  call: Call,
  send: (pane: Pane, options: InputOptions) => Promise<unknown>,
): Promise<InputResult> {
  const { priority, override, waitIdle, waitStable = false, timeout } = params;
  const pane = await wakePane(call, params.pane);
  const submitted = (await send(pane, { priority, override, signal: call.signal })) as
    | SubmitResult
    | undefined;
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
    if (waitIdle) await untilIdle(call, pane, timeout);
    if (waitStable !== false) await pane.waitForStable({ quietMs, timeout, signal: call.signal });
  };
  const outcome = await outcomeOf(call, pane, () => wait().catch((error) => afterDelivery(error, call)));
  return { ...outcome, ...submitted, waited: waitStable === false ? 'idle' : 'stable' };
}

/** A caller that sees a failure is tempted to send again. */
function afterDelivery(error: unknown, call: Call): void {
  // The input may well have been `exit`.
  if (error instanceof PanewireError && error.code === 'PANE_GONE') return;
  call.warnings.push('The input was delivered; only the wait failed.');
  throw error;
}
