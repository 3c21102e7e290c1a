// Commands that could hold the queue, hang the client or crash the server are taken another way, or refused.

import { PanewireError } from '../../common/errors.ts';
import { readFlags } from '../protocol/command-line.ts';
import { fullName } from '../protocol/command-names.ts';
import type { Command } from '../protocol/quote.ts';
import type { Server } from '../server/server.ts';
import { REMOVALS, type RemovalRoute, removeSafely } from './ending-sessions.ts';
import { respawnSafely, targetFlag, unless, wasDeclined } from './safe-commands.ts';

export interface Route extends RemovalRoute {
  /** Whether the user may have made this name an alias. */
  mayBeAlias(name: string): boolean;
  /** Sends the command as it is. */
  direct(command: Command): Promise<string[]>;
  /** Keeps later commands behind work that takes several steps. */
  inOrder(work: Promise<string[]>): Promise<string[]>;
}

type Handler = (command: Command, route: Route) => Promise<string[]>;

const HOLDS_QUEUE =
  /\b(wait(-for)?|run(-shell)?|command-prompt|confirm(-before)?|popup|menu|display-panes)\b/;
const PROMPTS = /\b(command-prompt|confirm-before|display-(menu|popup|panes))\b/;

export const HAZARDS = new Map<string | undefined, Handler>([
  ['wait-for', waitFor],
  [
    'run-shell',
    (command, route) => inOwnClientUnless(readFlags(command, 'cdst').flags.has('b'), command, route),
  ],
  ['if-shell', ifShell],
  ['command-prompt', askPerson('t', 'IptT')],
  ['confirm-before', askPerson('t', 'cpt')],
  ['display-panes', askPerson('t', 'dt')],
  ['display-menu', askPerson('c', 'bcCHsStTxy')],
  ['display-popup', askPerson('c', 'bcdehsStTwxy')],
  ['respawn-pane', (command, route) => route.inOrder(respawn(command, route))],
  ['respawn-window', (command, route) => route.inOrder(respawn(command, route))],
  ['paste-buffer', pasteBuffer],
  ['send-keys', sendKeys],
  ['refresh-client', refreshClient],
  ['new-session', changeSessions],
  ['rename-session', changeSessions],
  ...[...REMOVALS.keys()].map((name) => [name, remove] as const),
  ['split-window', split],
  ['new-pane', split],
]);

function inOwnClientUnless(quick: boolean, command: Command, route: Route): Promise<string[]> {
  return quick || !route.server ? route.direct(command) : route.server.ownClients.run([command]);
}

async function waitFor(command: Command, route: Route): Promise<string[]> {
  const { flags } = readFlags(command, '');
  if (flags.has('S') || flags.has('U')) return route.direct(command);
  return serverFor(command, route).ownClients.run([command]);
}

function ifShell(command: Command, route: Route): Promise<string[]> {
  const { flags, positionals } = readFlags(command, 't');
  const branchWaits = positionals.slice(1).some((branch) => HOLDS_QUEUE.test(branch));
  return inOwnClientUnless((flags.has('F') || flags.has('b')) && !branchWaits, command, route);
}

/** A control client can never answer a prompt, so it goes to the person who was active last. */
function askPerson(clientFlag: string, valued: string): Handler {
  return async (command, route) => {
    const server = serverFor(command, route);
    if (readFlags(command, valued).flags.has(clientFlag)) return server.ownClients.run([command]);

    const format = '#{?client_control_mode,,#{client_activity} #{client_name}}';
    const [clients = []] = await route.connection.request(['list-clients', '-F', format]);
    const person = clients.sort().at(-1)?.replace(/^\d+ /, '');
    if (!person)
      throw new PanewireError('NOT_FOUND', `${command[0]} needs a person's client, and none is attached.`);
    const [name, ...args] = command;
    return server.ownClients.run([[name, `-${clientFlag}`, person, ...args]]);
  };
}

function serverFor([name]: Command, { server }: Route): Server {
  if (server) return server;
  throw new PanewireError('INVALID_ARGUMENT', `${name} would block the only client that this transport has.`);
}

async function respawn(command: Command, { connection }: Route): Promise<string[]> {
  const target = targetFlag(readFlags(command, 'cet').flags.get('t'));
  const [paneIds = []] = await connection.request(
    fullName(command[0]) === 'respawn-pane'
      ? ['display-message', '-p', ...target, '#{pane_id}']
      : ['list-panes', ...target, '-F', '#{pane_id}'],
  );
  await respawnSafely(connection, paneIds, command);
  return [];
}

/** Pasting into a dead pane crashes tmux before 3.4. */
async function pasteBuffer(command: Command, { connection }: Route): Promise<string[]> {
  const target = readFlags(command, 'bst').flags.get('t');
  if (!wasDeclined(await connection.request(unless(target, '#{pane_dead}', [command])))) return [];
  throw new PanewireError('COMMAND_FAILED', 'tmux paste-buffer: target pane has exited');
}

/** In copy mode, a key that is bound to a prompt would hold the queue for ever. */
async function sendKeys(command: Command, route: Route): Promise<string[]> {
  const { connection } = route;
  const { flags, positionals } = readFlags(command, 'cNt');
  if (flags.has('X')) return route.direct(command);
  if (!wasDeclined(await connection.request(unless(flags.get('t'), '#{pane_in_mode}', [command])))) return [];

  const target = targetFlag(flags.get('t'));
  const [[style] = []] = await connection.request(['display-message', '-p', ...target, '#{mode-keys}']);
  const [bindings = []] = await connection.request([
    'list-keys',
    '-T',
    style === 'vi' ? 'copy-mode-vi' : 'copy-mode',
  ]);
  const keys = bindings.map((line) => ({
    key: /-T \S+ +\\?(\S+)/.exec(line)?.[1],
    prompts: PROMPTS.test(line),
  }));
  const pressed = positionals.flatMap((word) => {
    if (flags.has('H')) return String.fromCharCode(Number.parseInt(word, 16));
    return keys.some(({ key }) => key === word) ? word : [...word];
  });
  const blocking = keys.find(({ key = '', prompts }) => prompts && pressed.includes(key));
  if (!blocking) return route.direct(command);
  throw new PanewireError(
    'PANE_BUSY',
    `The pane is in copy mode, where "${blocking.key}" opens a prompt that nobody can answer. Use send-keys -X.`,
  );
}

/** Each of these crashes or hangs tmux when the client has a backlog. */
async function refreshClient(command: Command, route: Route): Promise<string[]> {
  const { flags } = readFlags(command, 'ABCfFrt');
  const silences = /(^|,)no-output/.test(flags.get('f') ?? flags.get('F') ?? '');
  if (!silences && !command.some((argument) => argument.endsWith(':off'))) return route.direct(command);
  throw new PanewireError(
    'INVALID_ARGUMENT',
    'Turning output off can crash tmux. Pause the pane: -A %ID:pause.',
  );
}

/** tmux announces these to every control client, even to one that is half connected. */
function changeSessions(command: Command, route: Route): Promise<string[]> {
  if (!route.server?.needsLock) return route.direct(command);
  return route.inOrder(route.server.exclusively(() => route.direct(command)));
}

function remove(command: Command, route: Route): Promise<string[]> {
  const sendAsAlias = route.mayBeAlias(command[0]) ? () => route.direct(command) : undefined;
  return route.inOrder(removeSafely(route, command, sendAsAlias));
}

/** From 3.8, `-W` waits until the new pane's command has ended. */
function split(command: Command, route: Route): Promise<string[]> {
  const { flags } = readFlags(command, 'BceFlmpRsStTxXyY');
  if (!flags.has('W')) return route.direct(command);
  // Another client would have another current session.
  const [name, ...args] = command;
  const target = flags.has('t') ? [] : ['-t', `${route.connection.sessionId}:`];
  return serverFor(command, route).ownClients.run([[name, ...target, ...args]]);
}

/** Whether tmux's text of a command list, such as a hook's, has a command that can wait. */
export function mayWait(commands: string): boolean {
  return HOLDS_QUEUE.test(commands) || /\b(if-shell|source-file)\b| -\w*W\b/.test(commands);
}
