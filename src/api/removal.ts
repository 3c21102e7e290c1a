import { ignore } from '../common/timing.ts';
import { hasCode } from '../control/errors.ts';
import type { Command } from '../control/quote.ts';
import { prepareKillSession } from '../control/safely.ts';
import type { Engine } from './engine.ts';
import type { Mortal } from './handles.ts';

/** The sessions that end with this window, as they have no other. */
export function sessionsEndingWith(engine: Engine, windowId: string): string[] {
  const sessions = [...engine.model.tree.sessions.values()];
  return sessions
    .filter(({ links }) => links.every((link) => link.windowId === windowId))
    .map(({ id }) => id);
}

/** Runs a command that may end sessions, and with them our own clients. Resolves once the model shows it. */
export async function remove(
  engine: Engine,
  subject: Mortal,
  command: Command,
  endingSessions: readonly string[],
): Promise<void> {
  engine.assertWritable(command[0].replace('-', ' a '));
  if (subject.gone) throw subject.gone;
  const run = async (): Promise<void> => {
    if (subject.gone) throw subject.gone;
    await stepAside(engine, endingSessions);
    if (command[0] === 'kill-session') await prepareKillSession(await engine.link.ready(), command);
    await engine.request(subject, command);
  };
  try {
    await (endingSessions.length > 0 ? engine.exclusively(run) : run());
  } catch (error) {
    // The last session takes the server with it, sometimes before the reply.
    const cutOff = hasCode(error, 'DISCONNECTED') && error.sent && endingSessions.length > 0;
    if (!cutOff) throw error;
  }
  await engine.model.refresh().catch(() => engine.model.refresh().catch(ignore));
}

/** Moves our clients to a session that stays, so that other callers never notice. */
async function stepAside(engine: Engine, endingSessions: readonly string[]): Promise<void> {
  const refuge = [...engine.model.tree.sessions.keys()].find((id) => !endingSessions.includes(id));
  for (const client of [engine.link.primary, engine.link.guard]) {
    if (!refuge || !client || !endingSessions.includes(client.sessionId)) continue;
    await client.request(['switch-client', '-E', '-t', refuge]).catch(ignore);
  }
}
