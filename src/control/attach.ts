import { PanewireError } from './errors.ts';
import { type Command, escapeFormat } from './quote.ts';
import type { Server, ServerOptions } from './server.ts';
import type { SessionSummary } from './survey.ts';
import type { Transport } from './wire.ts';

export interface AttachOptions extends ServerOptions {
  /** Where to attach; created if missing. Without it, an existing session. */
  session?: string;
  /** The caller's own streams to a `tmux -C` or `tmux -CC` that is already running. */
  transport?: Transport;
}

/** The session that panewire makes when it needs one and was given no name. */
export const HOME_SESSION = 'panewire';

/** A pane is paused once its output has waited this long, so that neither side's memory grows. */
const PAUSE_AFTER_SECONDS = 5;

/** `new-layouts` makes tmux 3.8 report floating panes; older versions ignore it. */
export const STREAM_FLAGS = `ignore-size,new-layouts,pause-after=${PAUSE_AFTER_SECONDS}`;
export const GUARD_FLAGS = 'ignore-size,new-layouts,no-output';

/** tmux would store some names as other names, and then never find them. */
export function assertName(kind: 'session' | 'window', name: string): void {
  const forbidden = kind === 'session' ? /^$|[\p{Cc}.:\\]/u : /\p{Cc}/u;
  if (typeof name === 'string' && !forbidden.test(name)) return;
  const rule = kind === 'session' ? 'be empty or hold ".", ":", "\\" or' : 'hold';
  throw new PanewireError(
    'INVALID_ARGUMENT',
    `A ${kind}'s name cannot ${rule} control characters: ${JSON.stringify(name)}`,
  );
}

/** The session with exactly this id or name, or the first one if none is asked for. */
export function pickSession<Session extends SessionSummary>(
  sessions: readonly Session[],
  wanted: string | undefined,
): Session | undefined {
  if (wanted === undefined) return sessions[0];
  // Up to 3.4, tmux stores a `$` in a name as `\$`.
  const named = ({ name }: Session): boolean => name === wanted || name.replaceAll('\\$', '$') === wanted;
  return sessions.find(({ id }) => id === wanted) ?? sessions.find(named);
}

/** The id of the session to attach to first. Starts the server and makes the session if allowed to. */
export async function firstSession(
  server: Server,
  wanted: string | undefined,
  mayCreate: boolean,
): Promise<string> {
  const { running, sessions } = await server.survey();
  if (server.private) {
    if (running)
      throw new PanewireError('INVALID_ARGUMENT', `A server is already running on ${server.socketPath}.`);
    await server.startPrivate();
  }
  const existing = pickSession(sessions, wanted);
  if (existing) return existing.id;
  if (mayCreate || server.private) return createSession(server, wanted ?? HOME_SESSION);

  if (running) throw new PanewireError('NOT_FOUND', `There is no session ${wanted ?? 'to attach to'}.`);
  throw new PanewireError('CONNECT_FAILED', `There is no tmux server on ${server.socketPath}.`);
}

/** Makes a session without a control client, which needs one to attach to. */
export async function createSession(server: Server, name: string): Promise<string> {
  assertName('session', name);
  const create: Command[] = [['new-session', '-d', '-s', escapeFormat(name)], keepUnattached(name)];
  const attempt = (): Promise<unknown> => server.runAside(create, { start: true }).catch((error) => error);
  const outcome = await server.exclusively(attempt);

  // Another process may have won the race to make it, which is as good.
  const created = pickSession((await server.survey()).sessions, name);
  if (created) return created.id;
  const why = outcome instanceof Error ? outcome.message : 'it ended at once';
  throw new PanewireError('CONNECT_FAILED', `Could not start the session ${name}: ${why}`);
}

/** Under a user's `destroy-unattached`, a new background session would be gone at once. */
export function keepUnattached(name: string): Command {
  return ['set-option', '-q', '-t', `=${name}:`, 'destroy-unattached', 'off'];
}
