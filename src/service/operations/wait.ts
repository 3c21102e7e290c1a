import { z } from 'zod';
import type { Pane } from '../../index.ts';
import { type Call, operation } from '../operation.ts';
import { Failure } from '../protocol.ts';
import { locate, summarizeAsleep } from '../targets.ts';
import { type Outcome, outcomeOf, untilIdle } from '../waiting.ts';
import * as fields from './fields.ts';

const schema = z.strictObject({
  pane: fields.pane,
  until: z
    .enum(['idle', 'stable', 'text', 'output', 'exit'])
    .default('idle')
    .describe(
      'idle: it is done or asks something. stable: its screen is still. text: the pattern is on the screen. ' +
        'output: the pattern was printed after the last input. exit: its program has ended.',
    ),
  pattern: z
    .string()
    .optional()
    .describe('For text and output: a regular expression; ^ and $ match at each line.'),
  literal: z.boolean().optional().describe('Patterns are plain text.'),
  ignoreCase: z.boolean().optional(),
  quietMs: fields.milliseconds.optional().describe('For stable: how long; 300 by default.'),
  ignore: z.array(z.string()).optional().describe('For stable: patterns whose changes do not count.'),
  timeout: fields.timeout,
});

type Params = z.output<typeof schema>;

export interface WaitResult extends Outcome {
  until: Params['until'];
  /** The text that matched, unless it only passed over the screen. */
  match?: string;
  /** For `output`: all that was printed after the last input. */
  output?: string;
}

export const waitOperations = {
  wait: operation({
    description: 'Waits for a pane to finish, settle, show something or exit.',
    readOnly: true,
    schema: schema.refine(
      ({ until, pattern }) => (until === 'text' || until === 'output') === (pattern !== undefined),
      'A pattern goes with text or output, and they need one.',
    ),
    async run(params, call): Promise<WaitResult> {
      const { until } = params;
      const { live, asleep } = await locate(call, params.pane);
      if (!live) {
        if (until === 'idle' || until === 'stable') return { ...summarizeAsleep(asleep), until };
        throw new Failure(
          'PANE_GONE',
          `Pane ${params.pane} is suspended, so nothing happens there until it gets input.`,
        );
      }
      let found: Pick<WaitResult, 'match' | 'output'> | undefined;
      const outcome = await outcomeOf(call, live, async () => {
        found = await waitFor(live, params, call);
      });
      return { ...outcome, ...found, until };
    },
  }),
};

async function waitFor(
  pane: Pane,
  params: Params,
  call: Call,
): Promise<Pick<WaitResult, 'match' | 'output'>> {
  const { until, timeout, quietMs } = params;
  const options = { timeout, signal: call.signal };
  const pattern = compile(params.pattern ?? '', params);
  if (until === 'text') return { match: pattern.exec((await pane.waitForText(pattern, options)).text)?.[0] };
  if (until === 'output') {
    const output = await pane.waitForOutput(pattern, options);
    return { match: pattern.exec(output)?.[0], output };
  }
  const ignore = params.ignore?.map((source) => compile(source, params));
  if (until === 'idle') await untilIdle(call, pane, timeout);
  else
    await (until === 'exit'
      ? pane.waitForExit(options)
      : pane.waitForStable({ ...options, quietMs, ignore }));
  return {};
}

function compile(source: string, { literal, ignoreCase }: Params): RegExp {
  try {
    return new RegExp(
      literal ? source.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&') : source,
      ignoreCase ? 'im' : 'm',
    );
  } catch (error) {
    throw new Failure(
      'INVALID_ARGUMENT',
      `${(error as Error).message}. For plain text, use the literal option.`,
    );
  }
}
