import { z } from 'zod';
import type { RunResult } from '../index.ts';
import { OPERATIONS } from '../service/operations/index.ts';
import { Failure } from '../service/protocol.ts';
import { afterWait, finished, runOutput, screenText, standing } from './answers.ts';
import { MOST_ITEMS, page, short } from './bounds.ts';
import { ACTS, type Ask, DEFAULT_TIMEOUT_MS, ENDS, LOOKS, tool } from './tool.ts';

const { new: open, run, read, wait, kill, key } = OPERATIONS;

const pane = kill.schema.shape.pane
  .optional()
  .describe('A pane\'s id, such as "%3", or its name. By default, the project\'s own pane.');
const offset = z.number().int().min(0).optional();
/** Input that starts something long should not hold the caller for long. */
const SEND_TIMEOUT_MS = 10_000;

function timeout(usual: number): z.ZodDefault<z.ZodNumber> {
  return z
    .number()
    .min(0)
    .default(usual)
    .describe('Return after this many milliseconds at most; the program goes on.');
}

export const PANE_TOOLS = {
  list: tool({
    title: 'List panes',
    description:
      'Lists every terminal pane with its state (busy, waiting, idle, exited), program, directory and any question it is asking.',
    schema: z.strictObject({ offset: offset.describe('Skip this many panes.') }),
    annotations: LOOKS,
    async use({ offset: from = 0 }, ask) {
      const all = (await ask('status.all', {})).panes;
      const panes = all.slice(from, from + MOST_ITEMS).map((each) => {
        const { id, name, state, prompt, program, command, cwd, exitCode, unseen, suspended } = each;
        const texts = {
          name: short(name),
          prompt: short(prompt),
          program: short(program ?? command),
          cwd: short(cwd),
        };
        return { id, state, ...texts, exitCode, unseen, suspended };
      });
      const more = all.length - from - panes.length;
      return {
        panes,
        next: more > 0 ? `${more} more: call again with offset ${from + MOST_ITEMS}.` : undefined,
      };
    },
  }),

  open: tool({
    title: 'Open a pane',
    description:
      'Opens a new pane, with a shell or with a command such as a dev server, a REPL or a debugger, and returns its id at once. ' +
      'The pane stays until you close it. Follow with wait. For ordinary commands use run, which needs no open.',
    schema: open.schema.pick({ command: true, name: true, cwd: true, env: true, cols: true, rows: true }),
    annotations: ACTS,
    async use(params, ask) {
      const { id, name, cwd } = await ask('new', params);
      return { paneId: id, name: short(name), cwd, next: 'Call wait to know when it is ready.' };
    },
  }),

  run: tool({
    title: 'Run a command',
    description:
      "Runs a shell command in the project's own pane, where the directory and variables persist and a person can watch. " +
      'Returns the output and exitCode when it ends. If it stops at a question, returns at once with state "waiting" and the prompt: answer with send. ' +
      'If it outlasts the timeout, returns state "busy" with the output so far: go on with wait.',
    schema: z.strictObject({
      command: run.schema.shape.command,
      pane,
      cwd: run.schema.shape.cwd.describe('Another project directory, which gets a pane of its own.'),
      timeout: timeout(DEFAULT_TIMEOUT_MS),
    }),
    annotations: ACTS,
    async use({ pane: named, cwd, ...params }, ask) {
      if (named && cwd)
        throw new Failure('INVALID_ARGUMENT', 'Give pane or cwd, not both. In a pane, use cd.');
      const target = named ?? (await ask('project', { cwd })).id;
      const report = await ask('run', { ...params, pane: target, detach: true, stream: true });
      if (report.exitCode !== undefined) return finished(report as RunResult);
      return { ...standing(report.paneId, report), ...runOutput(report.paneId, report.output) };
    },
  }),

  send: tool({
    title: 'Send input',
    description:
      'Answers a question or drives a program: enters text, presses keys, or both in that order. Then waits until the pane is done or asks again, ' +
      'and returns its state and screen, or the output and exitCode of the run that has ended. The input is delivered once, even if timedOut is set.',
    schema: z.strictObject({
      pane,
      text: z.string().optional().describe('Literal text. An empty string just presses Enter.'),
      enter: z
        .boolean()
        .optional()
        .describe('Press Enter after the text; true by default, unless keys are given.'),
      keys: key.schema.shape.keys
        .optional()
        .describe('Named keys, such as Down, Space, Enter, Escape, Tab or Ctrl-c.'),
      timeout: timeout(SEND_TIMEOUT_MS),
    }),
    annotations: ACTS,
    async use({ pane: named, text, keys, enter = !keys, timeout: limit }, ask) {
      if (text === undefined && !keys) throw new Failure('INVALID_ARGUMENT', 'Give text, keys or both.');
      const target = { pane: named ?? (await ask('project', {})).id };
      const last = { ...target, waitIdle: true, timeout: limit };
      const method = enter ? 'submit' : 'type';
      if (keys && text !== undefined) await ask(method, { ...target, text });
      const sending = keys ? ask('key', { ...last, keys }) : ask(method, { ...last, text: text ?? '' });
      return afterWait(ask, target.pane, sending);
    },
  }),

  read: tool({
    title: 'Read a pane',
    description:
      "Reads a pane's screen as text; or its scrollback (tail, head, all); or the whole output of its last run. Long text comes in pages.",
    schema: z
      .strictObject({
        ...read.schema.shape,
        pane,
        offset: offset.describe('Start at this character, to get the next page.'),
      })
      .omit({ ansi: true }),
    annotations: LOOKS,
    async use({ pane: named, offset: from, ...params }, ask) {
      const { id, state, text } = await ask('read', { ...params, pane: await paneOr(named, ask) });
      return { paneId: id, state, ...page(text, from) };
    },
  }),

  glance: tool({
    title: 'See what is new',
    description:
      'Returns only what a pane has printed since the last glance, each new line marked "!!". The cheapest way to follow a server or a log.',
    schema: z.strictObject({ pane }),
    annotations: LOOKS,
    async use({ pane: named }, ask) {
      const look = await ask('glance', { pane: await paneOr(named, ask) });
      return { ...standing(look.id, look), ...screenText(look.id, look.text) };
    },
  }),

  wait: tool({
    title: 'Wait for a pane',
    description:
      'Waits until a pane is done or asks something (the default), shows a pattern, stops changing or exits; use it in place of sleeping. ' +
      'Returns its state and screen, or the output and exitCode of the run that has ended. Sets timedOut if the time ran out first.',
    schema: z.strictObject({
      ...wait.schema.shape,
      until: wait.schema.shape.until
        .unwrap()
        .optional()
        .describe(`${wait.schema.shape.until.description} By default text if there is a pattern, else idle.`),
      pane,
      timeout: timeout(DEFAULT_TIMEOUT_MS),
    }),
    annotations: LOOKS,
    async use({ pane: named, until, ...params }, ask) {
      const target = await paneOr(named, ask);
      const goal = until ?? (params.pattern === undefined ? 'idle' : 'text');
      return afterWait(ask, target, ask('wait', { ...params, until: goal, pane: target }));
    },
  }),

  close: tool({
    title: 'Close a pane',
    description: 'Closes a pane and ends whatever runs in it. Close only panes that you opened.',
    schema: kill.schema,
    annotations: ENDS,
    use: async (params, ask) => ({ paneId: (await ask('kill', params)).id, closed: true }),
  }),
};

/** Looking never opens the project's pane. */
async function paneOr(named: string | undefined, ask: Ask): Promise<string> {
  const id = named ?? (await ask('project.find', {})).id;
  if (id) return id;
  throw new Failure('NOT_FOUND', 'This project has no pane of its own yet. Name a pane; list shows them.');
}
