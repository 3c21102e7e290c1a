import type { Command, CommanderError } from 'commander';
import { Failure } from '../service/rpc/protocol.ts';

/** For each command, what tmux and other tools call it. A suggestion by spelling would lead elsewhere. */
const OTHER_NAMES: Record<string, string[]> = {
  ls: ['list', 'ps', 'panes', 'list-panes', 'lsp'],
  new: ['open', 'spawn', 'start', 'create', 'new-window', 'neww'],
  split: ['split-window', 'splitw'],
  kill: ['close', 'rm', 'stop', 'kill-pane', 'killp'],
  respawn: ['restart', 'respawn-pane', 'respawnp'],
  run: ['exec'],
  key: ['keys', 'press', 'send-key'],
  send: ['send-keys', 'sendkeys'],
  type: ['write', 'paste'],
  read: ['cat', 'show', 'log', 'logs', 'tail', 'screen', 'history', 'capture', 'capture-pane', 'capturep'],
  wait: ['wait-for', 'expect'],
  focus: ['select', 'select-pane', 'selectp'],
  resize: ['resize-pane', 'resizep'],
  popup: ['display-popup'],
  attach: ['attach-session', 'switch-client'],
  'window ls': ['windows', 'list-windows', 'lsw', 'window list'],
  'window rename': ['rename', 'rename-window'],
  'window kill': ['kill-window', 'window close', 'window rm'],
  'session ls': ['sessions', 'list-sessions', 'session list'],
  'session new': ['new-session', 'session create'],
  'session kill': ['kill-session', 'session close', 'session rm'],
  'job start': ['job run', 'job new'],
  'job ls': ['jobs', 'job list'],
  'job tail': ['job log', 'job logs', 'job read', 'job cat', 'job follow'],
  'job cancel': ['job kill', 'job stop'],
  'job rm': ['job remove', 'job delete'],
  'record finish': ['record stop', 'record end'],
};

/** commander's complaint about a line, with the help to read or the command that was meant. */
export function usageFailure(command: Command, { code, message }: CommanderError): Failure {
  const path = pathOf(command);
  const failure = (text: string, helpFor = path): Failure =>
    new Failure('INVALID_ARGUMENT', text, { hints: [['panewire', ...helpFor, '--help'].join(' ')] });
  if (code === 'commander.help') return failure('missing command');

  const typed = [...path, command.args[0]].join(' ');
  const meant = Object.keys(OTHER_NAMES).find((name) => OTHER_NAMES[name]?.includes(typed));
  if (meant && code === 'commander.unknownCommand')
    return failure(`unknown command '${command.args[0]}'\n(Did you mean ${meant}?)`, [meant]);

  const dashes =
    code === 'commander.unknownOption' ? '\nPut -- before a command or text that has dashes.' : '';
  return failure(message.replace(/^error: /, '') + dashes);
}

function pathOf(command: Command): string[] {
  return command.parent ? [...pathOf(command.parent), command.name()] : [];
}
