// What `NODE_DEBUG=panewire` shows of a connection. Typed text, variables and screens may hold secrets, so
// they are left out.

import { debuglog } from 'node:util';
import { fullName } from '../protocol/command-names.ts';
import { HIDDEN } from '../protocol/hidden-value.ts';
import type { Command } from '../protocol/quote.ts';
import type { ReplyHandler } from './channel.ts';

export const debug = debuglog('panewire');

/** `if-shell` is here because it wraps the others. */
const CARRIES_TEXT = new Set(['send-keys', 'set-buffer', 'set-environment', 'if-shell']);
const MAX_SHOWN_CHARS = 300;

let requests = 0;

/** Logs a request, and gives a handler that logs its reply before passing it on. */
export function logged(client: string, commands: readonly Command[], onReply: ReplyHandler): ReplyHandler {
  const label = `client ${client} request ${++requests}`;
  const shown = commands.filter(([name]) => name !== HIDDEN);
  debug('%s > %s', label, shown.map(describe).join(' ; '));
  const onlyLists = shown.every(([name]) => fullName(name)?.startsWith('list-'));
  return (error, replies) => {
    const lines = replies.flat();
    const body = onlyLists ? `: ${quote(lines.join('\n'))}` : '';
    debug(
      '%s < %s',
      label,
      error ? `${error.code}: ${quote(error.message)}` : `${lines.length} lines${body}`,
    );
    onReply(error, replies);
  };
}

function describe([name, ...args]: Command): string {
  if (!CARRIES_TEXT.has(fullName(name) ?? ''))
    return [name, ...args.map((word, at) => (/^-\w*e$/.test(args[at - 1] ?? '') ? '…' : quote(word)))].join(
      ' ',
    );
  const target = args.find((word, at) => args[at - 1] === '-t' && /^[$@%]\d+$/.test(word));
  return `${name}${target ? ` -t ${target}` : ''} …`;
}

function quote(text: string): string {
  return /^[\w%@$.:=-]+$/.test(text) ? text : JSON.stringify(text.slice(0, MAX_SHOWN_CHARS));
}
