// The one way to run a command that can end a session, for panewire's own methods and for callers' commands.
// tmux announces a session's end to every control client, so it has to happen under the attach lock.

import { ignore } from '../../common/timing.ts';
import { CommandFailure } from '../connection/command-failure.ts';
import { type Connection, LET_TMUX_ANNOUNCE } from '../connection/connection.ts';
import { readFlags } from '../protocol/command-line.ts';
import { fullName } from '../protocol/command-names.ts';
import type { Command } from '../protocol/quote.ts';
import type { Server } from '../server/server.ts';
import { prepareKillSession, targetFlag, unless, wasDeclined } from './safe-commands.ts';

export interface RemovalRoute {
  readonly connection: Connection;
  readonly server: Server | undefined;
  /** Moves our own clients out of sessions that are about to end. */
  leave(sessionIds: readonly string[]): Promise<void>;
}

const LAST_WINDOW = '#{||:#{window_linked},#{==:#{session_windows},1}}';
const LAST_PANE = `#{&&:#{==:#{window_panes},1},${LAST_WINDOW}}`;

/** For each command: the flag that names what it takes away, and a format that is true if a session may end. */
export const REMOVALS = new Map<string | undefined, { flag: string; mayEnd: string }>([
  ['kill-session', { flag: 't', mayEnd: '1' }],
  ['kill-window', { flag: 't', mayEnd: LAST_WINDOW }],
  ['unlink-window', { flag: 't', mayEnd: LAST_WINDOW }],
  ['move-window', { flag: 's', mayEnd: LAST_WINDOW }],
  ['kill-pane', { flag: 't', mayEnd: LAST_PANE }],
  ['break-pane', { flag: 's', mayEnd: LAST_PANE }],
  ['join-pane', { flag: 's', mayEnd: LAST_PANE }],
  ['move-pane', { flag: 's', mayEnd: LAST_PANE }],
]);

/** The flags of those commands that take a value. */
const VALUED = 'Flnst';

/**
 * Runs one of `REMOVALS`, and gives its output lines. `sendAsAlias` is for a name that the user has aliased,
 * whose effect nobody can foresee.
 */
export async function removeSafely(
  route: RemovalRoute,
  command: Command,
  sendAsAlias?: () => Promise<string[]>,
): Promise<string[]> {
  const { connection, server } = route;
  const name = fullName(command[0]);
  const { flag = 't', mayEnd = '1' } = REMOVALS.get(name) ?? {};
  const { flags } = readFlags(command, VALUED);
  const target = flags.get(flag);
  // Without -s these take the marked pane, and `kill-… -a` takes all but its target.
  const foreseeable = !sendAsAlias && (flag === 't' ? !flags.has('a') : target !== undefined);

  // tmux tests and removes in one step, so two callers cannot each take the last window but one.
  if (foreseeable && mayEnd !== '1') {
    // For a target that is gone, `if-shell` would test another.
    const exists: Command[] = /^[@%]\d+$/.test(target ?? '') ? [['has-session', ...targetFlag(target)]] : [];
    const replies = await connection
      .request(LET_TMUX_ANNOUNCE, ...exists, unless(target, mayEnd, [command]))
      .catch((error) => {
        throw error instanceof CommandFailure ? new CommandFailure(command[0], error.complaint) : error;
      });
    if (!wasDeclined(replies)) return replies.flat();
  }
  const remove = async (): Promise<string[]> => {
    if (foreseeable && !flags.has('C')) await route.leave(await sessionsEnding(connection, name, target));
    if (name === 'kill-session') await prepareKillSession(connection, command);
    return sendAsAlias?.() ?? (await connection.request(command)).flat();
  };
  return server?.exclusively(remove) ?? remove();
}

/** The session that is the target, or else those whose only window is. A bad target is for the command to report. */
async function sessionsEnding(
  connection: Connection,
  name: string | undefined,
  target: string | undefined,
): Promise<string[]> {
  // Without a target, the command means our client's own session, which therefore must not change.
  if (target === undefined || !/^[$@%]\d|^=?[^:.]+($|:)/.test(target)) return [];
  if (name === 'kill-session') {
    const [[id] = []] =
      (await connection.request(['list-windows', '-t', target, '-F', '#{session_id}']).catch(ignore)) ?? [];
    return id ? [id] : [];
  }
  const [[windowId] = [], lonely = []] = await connection.request(
    ['display-message', '-p', ...targetFlag(target), '#{window_id}'],
    ['list-sessions', '-f', '#{==:#{session_windows},1}', '-F', '#{window_id} #{session_id}'],
  );
  return lonely.flatMap((line) => (line.startsWith(`${windowId} `) ? line.slice(line.indexOf('$')) : []));
}
