import { z } from 'zod';
import type { Pane, PaneReader } from '../../index.ts';
import { Failure } from '../rpc/protocol.ts';
import { hintsFor, type PaneSummary, summarize } from '../targets/summary.ts';
import * as fields from './fields.ts';
import { locate, summarizeSuspended } from './locate.ts';
import { type Call, operation } from './operation.ts';
import { lastReplyIn } from './turns.ts';

const schema = z.strictObject({
  pane: fields.pane,
  tail: fields.count.optional().describe('The last so many lines of scrollback and screen.'),
  head: fields.count.optional().describe('The first so many lines of the scrollback.'),
  all: z.boolean().optional().describe('All of the scrollback and the screen.'),
  lastRun: z
    .boolean()
    .optional()
    .describe('The output of the last run here, which scrollback does not limit.'),
  runId: fields.runId,
  lastReply: z.boolean().optional().describe('The reply of the last ask or choose here.'),
  inView: z.boolean().optional().describe('What a person sees, where the pane has been scrolled back.'),
  ansi: z.boolean().optional().describe('Keep colours and styles.'),
  svg: z.boolean().optional().describe('The screen as a picture: an SVG document.'),
});

type Params = z.output<typeof schema>;
type Reading = PaneSummary & { text: string };

/** A suspended shell has no size any more, so its "screen" is this many lines. */
const SUSPENDED_ROWS = 24;

/** Past this many clients of one pane, the one that read longest ago is forgotten, and sees all as new again. */
const MOST_READERS = 64;

const READERS = new WeakMap<Pane, Map<string | undefined, PaneReader>>();

export const readingOperations = {
  read: operation({
    description: "Gives a pane's screen as text, or its scrollback too.",
    readOnly: true,
    scoped: true,
    schema: schema
      .refine(
        ({ tail, head, all, inView }) =>
          [tail, head, all || undefined, inView || undefined].filter((given) => given !== undefined).length <=
          1,
        'Give one of tail, head, all and inView.',
      )
      .refine(
        ({ pane, svg, ...others }) =>
          !svg || Object.values(others).every((given) => given === undefined || given === false),
        'svg is a picture of the screen, so it goes with no other option.',
      ),
    run: read,
  }),

  glance: operation({
    description:
      'Gives what is new since this client last glanced or viewed, marked "!!", with unchanged runs collapsed.',
    readOnly: true,
    scoped: true,
    schema: z.strictObject({ pane: fields.pane }),
    run: ({ pane }, call) => readChanges(call, pane, (reader) => reader.glance()),
  }),

  view: operation({
    description: 'Gives the screen, with what is new to this client marked "!!".',
    readOnly: true,
    scoped: true,
    schema: z.strictObject({ pane: fields.pane }),
    run: ({ pane }, call) => readChanges(call, pane, (reader) => reader.view()),
  }),
};

async function read(params: Params, call: Call): Promise<Reading> {
  const { tail, head, all, ansi, lastRun, runId, inView } = params;
  const onlyScreen = tail === undefined && head === undefined && !all;
  const { live, suspended, suspensions } = await locate(call, params.pane);
  if (!live) {
    if (params.svg)
      throw new Failure('PANE_GONE', `Pane ${params.pane} is suspended, so it has no screen to draw.`);
    const text = await suspensions.read(suspended.key, { lines: onlyScreen ? SUSPENDED_ROWS : tail, ansi });
    return { ...summarizeSuspended(suspended), text: firstLines(text, head) };
  }

  const [screen] = await Promise.all([live.peek(), live.watch({ shallow: true })]);
  let text: string;
  if (lastRun || runId) text = lastLines(outputOfRun(call, live, runId), tail);
  else if (params.lastReply) text = lastLines(lastReplyIn(live), tail);
  else if (params.svg) text = screen.toSvg();
  else if (inView) text = await live.history({ inView, ansi });
  else if (onlyScreen) text = ansi ? screen.toAnsi() : screen.text;
  else text = await live.history({ lines: tail, ansi });
  call.hints.push(...hintsFor(live));
  return { ...summarize(live), text: firstLines(text, head) };
}

async function readChanges(
  call: Call,
  wanted: string,
  take: (reader: PaneReader) => Promise<string>,
): Promise<Reading> {
  const { live, suspended } = await locate(call, wanted);
  if (!live) return { ...summarizeSuspended(suspended), text: '[Suspended: read shows what it held]' };
  call.workspace.streams.keep(live);
  const text = await take(readerFor(live, call.caller.client));
  call.hints.push(...hintsFor(live));
  return { ...summarize(live), text };
}

/** Callers that give no client id, such as the command line, share one reader. */
function readerFor(pane: Pane, client: string | undefined): PaneReader {
  const readers = READERS.get(pane) ?? new Map<string | undefined, PaneReader>();
  const reader = readers.get(client) ?? pane.reader();
  readers.delete(client);
  READERS.set(pane, readers.set(client, reader));
  for (const [forgotten, oldest] of [...readers].slice(0, -MOST_READERS)) {
    oldest.close();
    readers.delete(forgotten);
  }
  return reader;
}

function outputOfRun({ workspace, caller }: Call, pane: Pane, runId: string | undefined): string {
  const run = workspace.runs.latest(pane, caller, runId);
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
