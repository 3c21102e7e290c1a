import { z } from 'zod';
import type { RunResult } from '../index.ts';
import * as fields from '../service/operations/fields.ts';
import type { Result } from '../service/operations/index.ts';
import { Failure } from '../service/rpc/protocol.ts';
import { page, pageOfItems, shorten } from './bounds.ts';
import { afterTurn, afterWait, finishedRun, paneState, runOutput, screenText } from './results.ts';
import { CLOSES, READS, RUNS_COMMANDS, type ToolContext, timeoutField, tool } from './tool.ts';

// The service checks every value again. These schemas have shorter words, since a model reads them at each request.
const name = z.string().min(1);
const pane = name.optional().describe("Id or name; the project's by default.");
const count = z.number().int().min(0).optional();
const flag = z.boolean().optional();
const command = z.union([name, z.array(z.string()).min(1)]);

/** Input that starts something long should not hold the caller for long. */
const SEND_TIMEOUT_MS = 10_000;
/** How long `choose` waits for the result of a run that its choice has ended. */
const RUN_END_MS = 1000;

const NESTED_SHELL =
  'The command started a shell of its own, so it has not ended, and run is refused here until it does. ' +
  'Type commands into that shell with send, or send the text "exit" to leave it.';

export const PANE_TOOLS = {
  list: tool({
    title: 'List panes',
    description:
      'Lists the panes with their state, program, session and any question. own: a client in this project opened it. self: you run in it.',
    schema: z.strictObject({ offset: count }),
    gives: ['panes'],
    annotations: READS,
    async run({ offset = 0 }, { call, limit }) {
      const all = (await call('status.all', {})).panes.map((each) => {
        const { id, state, waitingIn, own, self, unseen, suspended } = each;
        const texts = {
          name: shorten(each.name),
          session: shorten(each.session),
          prompt: shorten(each.prompt),
          program: shorten(each.program ?? each.command),
          cwd: shorten(each.cwd),
        };
        const exitCode = state === 'exited' ? each.exitCode : undefined;
        return { id, state, ...texts, waitingIn, exitCode, own, self, unseen, suspended };
      });
      const { items, next } = pageOfItems(all, offset, limit);
      return { panes: items, next };
    },
  }),

  open: tool({
    title: 'Open a pane',
    description:
      'Opens a pane with a shell, or with a command such as a dev server, a REPL or an agent. It stays until you close it. Follow with wait. Ordinary commands need only run.',
    schema: z.strictObject({
      command: command.optional(),
      name: name.optional(),
      cwd: name.optional(),
      env: z.record(z.string(), z.string()).optional(),
      cols: count,
      rows: count,
    }),
    gives: ['paneId', 'name'],
    annotations: RUNS_COMMANDS,
    async run(params, { call }) {
      const opened = await call('new', params);
      return {
        paneId: opened.id,
        name: shorten(opened.name),
        cwd: opened.cwd,
        next: 'Call wait to know when it is ready.',
      };
    },
  }),

  split: tool({
    title: 'Split a pane',
    description: 'Opens a pane beside another, for a person to see both. It closes with its command.',
    schema: z.strictObject({
      pane,
      command: command.optional(),
      direction: fields.direction.optional(),
      size: z.union([z.number().int(), z.string()]).optional().describe('Cells, or such as "30%".'),
      cwd: name.optional(),
    }),
    gives: ['paneId'],
    annotations: RUNS_COMMANDS,
    async run({ pane: named, size, ...params }, context) {
      const target = await paneToUse(named, context);
      const { id, cwd } = await context.call('split', {
        ...params,
        pane: target,
        size: size as number | `${number}%`,
      });
      return { paneId: id, cwd, next: 'Call wait to know when it is ready.' };
    },
  }),

  run: tool({
    title: 'Run a command',
    description:
      "Runs a shell command in the project's pane, where the directory and variables persist. Returns output and exitCode when it ends; " +
      'state "waiting" and the prompt if it asks something; state "busy" and the output so far at the timeout.',
    schema: z.strictObject({
      command: command.describe('A shell line, or a program and its literal arguments.'),
      pane,
      cwd: name.optional().describe('Run here. Each directory has its own pane.'),
      timeout: timeoutField(),
    }),
    gives: ['paneId', 'runId', 'state', 'exitCode', 'output', 'prompt'],
    annotations: RUNS_COMMANDS,
    async run({ pane: named, cwd, command: line, timeout }, { call, timeLeft, limit }) {
      if (named && cwd)
        throw new Failure('INVALID_ARGUMENT', 'Give pane or cwd, not both. In a pane, use cd.');
      const target = named ?? (await call('project', { cwd })).id;
      const report = await call('run', {
        command: line,
        pane: target,
        cwd,
        timeout: timeLeft(timeout),
        detach: true,
        stream: true,
      });
      if (report.durationMs !== undefined) return finishedRun(report as RunResult, limit);
      const nested = report.state === 'idle' && { next: NESTED_SHELL };
      return { ...paneState(report.paneId, report), ...nested, ...runOutput(report, limit) };
    },
  }),

  send: tool({
    title: 'Send input',
    description:
      'Enters text, presses keys, or both in that order. Then waits until the pane is done or asks again, and returns its state and screen, ' +
      'or the result of your run if that has ended. The input is delivered once, even if timedOut is set.',
    schema: z.strictObject({
      pane,
      text: z.string().optional(),
      enter: flag.describe('Press Enter after the text; true unless keys are given.'),
      keys: z.array(z.string()).min(1).optional().describe('Such as Down, Enter, Escape or Ctrl-c.'),
      secret: flag.describe('Keep the text out of all logs.'),
      when: z.enum(['idle']).optional().describe('Hold the text until then.'),
      runId: name.optional(),
      timeout: timeoutField(SEND_TIMEOUT_MS),
    }),
    gives: ['paneId', 'state', 'prompt', 'text', 'exitCode', 'output', 'timedOut'],
    annotations: RUNS_COMMANDS,
    async run({ pane: named, text, keys, enter = !keys, secret, when, runId, timeout }, context) {
      const { call, timeLeft } = context;
      if (text === undefined && !keys) throw new Failure('INVALID_ARGUMENT', 'Give text, keys or both.');
      if (when && (text === undefined || !enter))
        throw new Failure('INVALID_ARGUMENT', 'when goes with text and Enter.');
      const target = await paneToUse(named, context);
      const enterText = (more: object): Promise<Result<'submit'>> => {
        const params = { pane: target, text: text ?? '', secret, ...more };
        return enter ? call('submit', { ...params, when }) : call('type', params);
      };
      if (keys && text !== undefined) await enterText({ timeout: timeLeft(timeout) });
      const thenWait = { waitIdle: true, runId, timeout: timeLeft(timeout) };
      return afterWait(
        context,
        target,
        keys ? call('key', { pane: target, keys, ...thenWait }) : enterText(thenWait),
      );
    },
  }),

  ask: tool({
    title: 'Ask a program',
    description:
      'Gives a message to an agent or a REPL once it is ready, and returns only its reply, or its question. Without text, goes on waiting for the last turn.',
    schema: z.strictObject({ pane, text: z.string().optional(), timeout: timeoutField() }),
    gives: ['paneId', 'state', 'reply', 'prompt', 'choices', 'timedOut'],
    annotations: RUNS_COMMANDS,
    async run({ pane: named, text, timeout }, context) {
      const params = { pane: await paneToRead(named, context), timeout: context.timeLeft(timeout) };
      const taking =
        text === undefined ? context.call('reply', params) : context.call('ask', { ...params, text });
      return afterTurn(context, params.pane, taking);
    },
  }),

  choose: tool({
    title: 'Pick a choice',
    description:
      'Picks one of the choices of a menu or a dialog by its label, and returns what follows, as ask does.',
    schema: z.strictObject({ pane, choice: name, timeout: timeoutField() }),
    gives: ['paneId', 'state', 'reply', 'prompt', 'choices', 'timedOut'],
    annotations: RUNS_COMMANDS,
    async run({ pane: named, choice, timeout }, context) {
      const { call, timeLeft, limit } = context;
      const target = await paneToRead(named, context);
      const turn = await afterTurn(
        context,
        target,
        call('choose', { pane: target, choice, timeout: timeLeft(timeout) }),
      );
      if (turn.state !== 'idle') return turn;
      const { run } = await call('wait', { pane: target, timeout: RUN_END_MS }).catch(() => ({
        run: undefined,
      }));
      return run ? finishedRun(run, limit) : turn;
    },
  }),

  read: tool({
    title: 'Read a pane',
    description:
      "Reads a pane's screen; or lines of its scrollback (tail, head, all); or the whole output of a run, or the last reply. Long text comes in pages, by offset.",
    schema: z.strictObject({
      pane,
      tail: count,
      head: count,
      all: flag,
      inView: flag.describe('What a person has scrolled to.'),
      lastRun: flag,
      runId: name.optional(),
      lastReply: flag,
      offset: count,
    }),
    gives: ['paneId', 'state', 'text', 'nextOffset'],
    annotations: READS,
    async run({ pane: named, offset, ...params }, context) {
      const { id, state, text } = await context.call('read', {
        ...params,
        pane: await paneToRead(named, context),
      });
      return { paneId: id, state, ...page(text, offset, context.limit) };
    },
  }),

  glance: tool({
    title: 'See what is new',
    description:
      'Returns what a pane has printed since your last glance, marked "!!". The cheapest way to follow a log.',
    schema: z.strictObject({ pane }),
    gives: ['paneId', 'state', 'text'],
    annotations: READS,
    async run({ pane: named }, context) {
      const reading = await context.call('glance', { pane: await paneToRead(named, context) });
      return { ...paneState(reading.id, reading), ...screenText(reading.id, reading.text, context.limit) };
    },
  }),

  wait: tool({
    title: 'Wait for a pane',
    description:
      'Waits for a pane, in place of sleeping. Returns its state and screen, or the result of your run if that has ended. Sets timedOut if the time ran out.',
    schema: z.strictObject({
      pane,
      panes: z.array(name).min(1).optional().describe('For the first of these.'),
      until: fields.until
        .optional()
        .describe(
          'idle (default): done or asking. stable: the screen is still for quietMs. text: pattern is on the screen. output: pattern was printed after the last input. port: it listens on TCP.',
        ),
      pattern: z.string().optional().describe('A regular expression.'),
      literal: flag,
      ignoreCase: flag,
      port: count,
      quietMs: z.number().min(0).optional(),
      ignore: z.array(z.string()).optional().describe('For stable: patterns that may change.'),
      runId: name.optional(),
      timeout: timeoutField(),
    }),
    gives: ['paneId', 'state', 'prompt', 'text', 'match', 'ports', 'exitCode', 'output', 'timedOut'],
    annotations: READS,
    async run({ pane: named, panes, until, runId, timeout, ...params }, context) {
      const { call, timeLeft } = context;
      const usual = params.pattern !== undefined ? 'text' : params.port !== undefined ? 'port' : 'idle';
      const goal = { ...params, until: until ?? usual, timeout: timeLeft(timeout) };
      if (panes && (named ?? runId))
        throw new Failure('INVALID_ARGUMENT', 'panes goes without pane and runId.');
      if (panes) return afterWait(context, panes, call('wait.any', { ...goal, panes }));
      const target = await paneToRead(named, context);
      return afterWait(context, target, call('wait', { ...goal, pane: target, runId }));
    },
  }),

  close: tool({
    title: 'Close a pane',
    description: 'Closes a pane and ends whatever runs in it. Close only panes that you opened.',
    schema: z.strictObject({ pane: name }),
    gives: ['paneId', 'closed'],
    annotations: CLOSES,
    run: async (params, { call }) => ({ paneId: (await call('kill', params)).id, closed: true }),
  }),
};

/** The named pane, or else the project's, which is opened if need be. */
async function paneToUse(named: string | undefined, { call }: ToolContext): Promise<string> {
  return named ?? (await call('project', {})).id;
}

/** The named pane, or else the project's if it has one. */
async function paneToRead(named: string | undefined, { call }: ToolContext): Promise<string> {
  const id = named ?? (await call('project.find', {})).id;
  if (id) return id;
  throw new Failure('NOT_FOUND', 'This project has no pane of its own yet. Name a pane; list shows them.');
}
