import { messageOf, PanewireError } from '../../common/errors.ts';
import type { Transport } from '../connection/wire.ts';
import type { SessionSummary } from '../protocol/occupancy.ts';
import { type Command, escapeFormat } from '../protocol/quote.ts';
import type { Server, ServerOptions } from '../server/server.ts';
import type { Survey } from '../server/survey.ts';

export interface AttachOptions extends ServerOptions {
  /** Where to attach; created if missing. Without it, the existing session where that is noticed least. */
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

/** The session with exactly this id or name. */
export function pickSession<Session extends SessionSummary>(
  sessions: readonly Session[],
  wanted: string,
): Session | undefined {
  // Up to 3.4, tmux stores a `$` in a name as `\$`.
  const named = ({ name }: Session): boolean => name === wanted || name.replaceAll('\\$', '$') === wanted;
  return sessions.find(({ id }) => id === wanted) ?? sessions.find(named);
}

/** The id of the session to attach to first. Starts the server and makes the session if allowed to. */
export async function firstSession(
  server: Server,
  wanted: string | undefined,
  mayCreate: boolean,
  chooseAny = ({ sessions }: Survey): SessionSummary | undefined => sessions[0],
): Promise<string> {
  const found = await server.survey();
  const { running, sessions } = found;
  if (server.private) {
    if (running)
      throw new PanewireError('INVALID_ARGUMENT', `A server is already running on ${server.socketPath}.`);
    await server.startPrivate();
  }
  const any = chooseAny(found);
  const existing = wanted === undefined ? any : pickSession(sessions, wanted);
  if (existing) return existing.id;
  if (mayCreate || server.private) return createSession(server, wanted ?? HOME_SESSION);

  if (running)
    throw new PanewireError('NOT_FOUND', `There is no session ${wanted ?? 'to attach to'}.`, {
      reason: 'no-session',
    });
  throw new PanewireError('CONNECT_FAILED', `There is no tmux server on ${server.socketPath}.`, {
    reason: 'no-server',
  });
}

/** Makes a session without a control client, which needs one to attach to. */
export async function createSession(server: Server, name: string): Promise<string> {
  assertName('session', name);
  const create: Command[] = [
    ['display-message', '-p', 'exit-unattached #{exit-unattached}'],
    ['new-session', '-d', '-s', escapeFormat(name)],
    keepUnattached(name),
  ];
  let why = 'it ended at once';
  try {
    const lines = await server.exclusively(() => server.ownClients.run(create, { start: true }));
    const at = lines.findIndex((line) => line.startsWith('exit-unattached '));
    server.reportConfigErrors(lines.slice(0, Math.max(at, 0)));
    if (lines[at]?.endsWith('1'))
      why =
        "tmux's config sets exit-unattached, so the server ends while nobody is attached. Attach first, or turn that off.";
  } catch (error) {
    why = messageOf(error);
  }
  // Another process may have won the race to make it, which is as good.
  const created = pickSession((await server.survey()).sessions, name);
  if (created) return created.id;
  throw new PanewireError('CONNECT_FAILED', `Could not start the session ${name}: ${why}`);
}

/** Under a user's `destroy-unattached`, a new background session would be gone at once. */
export function keepUnattached(name: string): Command {
  return ['set-option', '-q', '-t', `=${name}:`, 'destroy-unattached', 'off'];
}
