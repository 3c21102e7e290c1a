import { setTimeout as delay } from 'node:timers/promises';
import { z } from 'zod';
import { DEFAULT_WAIT_MS } from '../../common/timing.ts';
import { programWords } from '../../common/words.ts';
import { escapeFormat } from '../../control/index.ts';
import { unaliased } from '../../control/protocol/command-names.ts';
import { hasQuirk } from '../../control/protocol/quirks.ts';
import { PanewireError, type Tmux } from '../../index.ts';
import { Failure } from '../rpc/protocol.ts';
import { personsClient } from '../targets/person.ts';
import * as fields from './fields.ts';
import { callersPane, findPane } from './locate.ts';
import { directoryFor, operation } from './operation.ts';

const STARTS_SERVER = /^(new|new-s\w*|start|start-s\w*)$/;
const ATTACHES = /^(a|at|att\w*|attach-\w*)$/;
/** tmux answers only when the popup closes, so one that has not failed by now counts as open. */
const POPUP_OPENS_MS = 300;

const extent = z.string().regex(/^\d+%?$/, 'expected cells or a share, such as 80 or 50%');

export const serverOperations = {
  tmux: operation({
    description: 'Runs tmux commands, separated by an argument ";", and gives their output lines.',
    schema: z.strictObject({ args: z.array(z.string()).min(1) }),
    timeLimit: () => 0,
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
    timeLimit: ({ wait }) => (wait ? 0 : DEFAULT_WAIT_MS),
    async run({ command, title, width, height, cwd, wait }, call) {
      const tmux = await call.workspace.required();
      const client = await personsClient(tmux, callersPane(call, tmux));
      if (!client)
        throw new Failure(
          'NOT_FOUND',
          'Nobody is attached to this tmux, so there is nowhere to show a popup.',
        );
      const titled = !hasQuirk(tmux.version, 'popupHasNoTitle');
      if (title && !titled) call.warnings.push('A popup has no title before tmux 3.3.');
      const options = { d: directoryFor(call, cwd), w: width, h: height, T: titled ? title : undefined };
      const flags = Object.entries(options).flatMap(([flag, value]) =>
        value ? [`-${flag}`, escapeFormat(value)] : [],
      );
      const closed = tmux
        .command(unaliased('display-popup'), '-c', client, '-E', ...flags, '--', ...programWords(command))
        .then(() => true);
      // The delay starts after a round trip, so a popup that tmux refuses has failed by then.
      const opened = tmux.command(unaliased('list-clients')).then(() => delay(POPUP_OPENS_MS, false));
      return { closed: await (wait ? closed : Promise.race([closed, opened])) };
    },
  }),

  locate: operation({
    description:
      "Gives tmux's own name for a session or a pane, the server's socket and the person's client: what attaching needs.",
    readOnly: true,
    schema: z.strictObject({ target: z.string().min(1).optional() }),
    async run({ target }, call) {
      const tmux = await call.workspace.required();
      const id = target && (tmux.session(target) ?? (await findPane(call, target))).id;
      return {
        id,
        socketPath: tmux.socketPath,
        tmuxPath: tmux.tmuxPath,
        client: await personsClient(tmux, callersPane(call, tmux)),
      };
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
    // The end of the connection is the only answer that kill-server and kill-session may get.
    const ended = error instanceof PanewireError && error.code === 'DISCONNECTED' && error.sent;
    if (ended && name.startsWith('kill-se')) return [];
    throw error;
  }
}
