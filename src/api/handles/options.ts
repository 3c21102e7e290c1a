// The options that may name a session by its handle. The layers below know only its id.

import type { Engine } from '../engine/engine.ts';
import type { JobSettings } from '../jobs/start.ts';
import type { WindowOptions } from '../launch/placeholder.ts';
import type { ExecSettings } from '../run/exec.ts';
import { type Session, sessionIdOf } from './session.ts';

export interface SpawnOptions extends WindowOptions<Session | string> {}
export interface ExecOptions extends ExecSettings<Session | string> {}
export interface JobOptions extends JobSettings<Session | string> {}

/** The options with a session's handle replaced by its id. A name stays, since a missing one is created. */
export function withSessionId<Options extends SpawnOptions>(
  engine: Engine,
  options: Options,
): Omit<Options, 'session'> & { session?: string } {
  const { session } = options;
  return { ...options, session: typeof session === 'object' ? sessionIdOf(engine, session) : session };
}
