import { setTimeout as delay } from 'node:timers/promises';
import { z } from 'zod';
import { programWords } from '../../common/words.ts';
import { escapeFormat } from '../../control/index.ts';
import { PanewireError, type Tmux } from '../../index.ts';
import { directoryFor, operation } from '../operation.ts';
import { Failure } from '../protocol.ts';
import { findPane } from '../targets.ts';
import * as fields from './fields.ts';

const STARTS_SERVER = /^(new|new-s\w*|start|start-s\w*)$/;
const ATTACHES = /^(a|at|att\w*|attach-\w*)$/;
/** tmux answers only when the popup closes, so one that has not failed by now counts as open. */
const POPUP_OPENS_MS = 300;

const extent = z.string().regex(/^\d+%?$/, 'expected cells or a share, such as 80 or 50%');

export const serverOperations = {
  tmux: operation({
    description: 'Runs tmux commands, separated by an argument ";", and gives their output lines.',
    schema: z.strictObject({ args: z.array(z.string()).min(1) }),
    async run({ args }, { workspace }) {
      const commands = splitCommands(args);
      if (commands.some(([name = '']) => ATTACHES.test(name)))
        throw new Failure('INVALID_ARGUMENT', 'Attaching needs your terminal.', {
          hints: ['panewire attach'],
        });
      const starts = STARTS_SERVER.test(commands[0]?.[0] ?? '');
      const tmux = await (starts ? workspace.open() : workspace.required());
      const replies: string[][] = [];
      for (const [name = '', ...rest] of commands) replies.push(await runCommand(tmux, name, rest));
      return { lines: replies.flat() };
    },
  }),

  popup: operation({
    description: 'Opens a popup on the client of the person who was active last.',
    schema: z.strictObject({
      command: fields.command.optional(),
      title: z.string().optional(),
      width: extent.optional(),
      height: extent.optional(),
      cwd: fields.place.cwd,
      wait: z.boolean().optional().describe('Answer only once the popup has closed.'),
    }),
    async run({ command, title, width, height, cwd, wait }, call) {
      const tmux = await call.workspace.required();
      const titled = !tmux.version.startsWith('3.2');
      if (title && !titled) call.warnings.push('A popup has no title before tmux 3.3.');
      const options = { d: directoryFor(call, cwd), w: width, h: height, T: titled ? title : undefined };
      const flags = Object.entries(options).flatMap(([flag, value]) =>
        value ? [`-${flag}`, escapeFormat(value)] : [],
      );
      const closed = tmux
        .command('display-popup', '-E', ...flags, '--', ...programWords(command))
        .then(() => true);
      // Behind the question of who is attached, so that nobody being there is never missed.
      const opened = tmux.command('list-clients').then(() => delay(POPUP_OPENS_MS, false));
      return { closed: await (wait ? closed : Promise.race([closed, opened])) };
    },
  }),

  locate: operation({
    description:
      "Gives tmux's own name for a session or a pane, and the server's socket: what attaching needs.",
    readOnly: true,
    schema: z.strictObject({ target: z.string().min(1).optional() }),
    async run({ target }, call) {
      const tmux = await call.workspace.required();
      const id = target && (tmux.session(target) ?? (await findPane(call, target))).id;
      return { id, socketPath: tmux.socketPath };
    },
  }),
};

function splitCommands(args: string[]): string[][] {
  const commands: string[][] = [[]];
  for (const argument of args) {
    if (argument === ';') commands.push([]);
    else commands.at(-1)?.push(argument === '\\;' ? ';' : argument);
  }
  return commands.filter((command) => command.length > 0);
}

async function runCommand(tmux: Tmux, name: string, args: string[]): Promise<string[]> {
  try {
    return await tmux.command(name, ...args);
  } catch (error) {
    // The end of the connection is the only answer that these can get.
    const ended = error instanceof PanewireError && error.code === 'DISCONNECTED' && error.sent;
    if (ended && name.startsWith('kill-se')) return [];
    throw error;
  }
}
