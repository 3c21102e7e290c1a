// tmux runs an `after-…` hook in the queue of the client whose command set it off. If the hook waits, so does
// every later command of that client; if it prompts, they wait for ever, as a control client cannot answer.

import { PanewireError } from '../../common/errors.ts';
import { ignore } from '../../common/timing.ts';
import type { Connection } from '../connection/connection.ts';
import type { Server } from '../server/server.ts';

const PROMPTS = /^(command-prompt|confirm-before|display-(menu|popup|panes))$/;
const WAITS = /^(run-shell|if-shell|wait-for)$/;
const WARN_AFTER_MS = 4000;

/** Finds out why a client has had no reply for `waitedMs`. Gives it up if it never will; warns if it is slow. */
export async function checkHeldQueue(
  server: Server,
  connection: Connection,
  waitedMs: number,
  warn: (message: string) => void,
): Promise<void> {
  const { replies } = connection.requests;
  const holder = (await server.lastCommandOf(connection.clientName).catch(ignore)) ?? '';
  if (connection.closedBy || connection.requests.replies !== replies) return;

  if (PROMPTS.test(holder)) {
    const message = `A tmux hook, alias or sourced file ran ${holder} on panewire's client, where nobody can answer it.`;
    warn(message);
    connection.abandon(new PanewireError('DISCONNECTED', message, { sent: false }));
  } else if (WAITS.test(holder) && waitedMs >= WARN_AFTER_MS && waitedMs < 2 * WARN_AFTER_MS) {
    warn(`A tmux hook, alias or sourced file is holding up panewire's commands with ${holder}.`);
  }
}
