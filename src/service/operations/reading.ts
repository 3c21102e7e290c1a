import { z } from 'zod';
import type { Pane } from '../../index.ts';
import { type Call, operation } from '../operation.ts';
import { Failure } from '../protocol.ts';
import { hintsFor, type PaneSummary, summarize } from '../summary.ts';
import { locate, summarizeAsleep } from '../targets.ts';
import * as fields from './fields.ts';

const schema = z.strictObject({
  pane: fields.pane,
  tail: fields.count.optional().describe('The last so many lines of scrollback and screen.'),
  head: fields.count.optional().describe('The first so many lines of the scrollback.'),
  all: z.boolean().optional().describe('All of the scrollback and the screen.'),
  lastRun: z
    .boolean()
    .optional()
    .describe('The output of the last run here, which scrollback does not limit.'),
  ansi: z.boolean().optional().describe('Keep colours and styles.'),
});

type Params = z.output<typeof schema>;
type Reading = PaneSummary & { text: string };

/** A suspended shell has no size any more, so its "screen" is this many lines. */
const ASLEEP_ROWS = 24;

export const readingOperations = {
  read: operation({
    description: "Gives a pane's screen as text, or its scrollback too.",
    readOnly: true,
    schema: schema.refine(
      ({ tail, head, all }) =>
        [tail, head, all || undefined].filter((given) => given !== undefined).length <= 1,
      'Give one of tail, head and all.',
    ),
    run: read,
  }),

  glance: operation({
    description: 'Gives what is new since the last look, marked "!!", with unchanged runs collapsed.',
    readOnly: true,
    schema: z.strictObject({ pane: fields.pane }),
    run: ({ pane }, call) => look(call, pane, (live) => live.glance()),
  }),

  view: operation({
    description: 'Gives the screen, with what is new since the last look marked "!!".',
    readOnly: true,
    schema: z.strictObject({ pane: fields.pane }),
    run: ({ pane }, call) => look(call, pane, (live) => live.view()),
  }),
};

async function read(params: Params, call: Call): Promise<Reading> {
  const { tail, head, all, ansi, lastRun } = params;
  const onlyScreen = tail === undefined && head === undefined && !all;
  const { live, asleep, suspensions } = await locate(call, params.pane);
  if (!live) {
    const text = await suspensions.read(asleep.key, { lines: onlyScreen ? ASLEEP_ROWS : tail, ansi });
    return { ...summarizeAsleep(asleep), text: firstLines(text, head) };
  }

  const screen = await live.screen();
  let text: string;
  if (lastRun) text = lastLines(outputOfLastRun(call, live), tail);
  else if (onlyScreen) text = ansi ? screen.toAnsi() : screen.text;
  else text = await live.history({ lines: tail, ansi });
  call.hints.push(...hintsFor(live));
  return { ...summarize(live), text: firstLines(text, head) };
}

async function look(call: Call, wanted: string, take: (pane: Pane) => Promise<string>): Promise<Reading> {
  const { live, asleep } = await locate(call, wanted);
  if (!live) return { ...summarizeAsleep(asleep), text: '[Suspended: read shows what it held]' };
  const text = await take(live);
  call.hints.push(...hintsFor(live));
  return { ...summarize(live), text };
}

function outputOfLastRun({ workspace }: Call, pane: Pane): string {
  const run = workspace.runs.latest(pane);
  if (run) return run.output;
  throw new Failure('NOT_FOUND', `No command has been run in pane ${pane.id} since the service started.`);
}

/** A style may be in force where the text is cut. */
function firstLines(text: string, count: number | undefined): string {
  if (count === undefined) return text;
  const kept = text.split('\n').slice(0, count).join('\n');
  return kept.includes('\x1b[') ? `${kept}\x1b[0m` : kept;
}

function lastLines(text: string, count: number | undefined): string {
  if (count === undefined) return text;
  return count === 0 ? '' : text.split('\n').slice(-count).join('\n');
}
