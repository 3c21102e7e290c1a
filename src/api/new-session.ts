import { programWords } from '../common/words.ts';
import { assertName, keepUnattached } from '../control/attach.ts';
import { PanewireError } from '../control/errors.ts';
import { type Command, escapeFormat } from '../control/quote.ts';
import { atLeast } from '../control/version.ts';
import type { Engine } from './engine.ts';
import {
  assertProgram,
  callersDirectory,
  cwdFlags,
  envFlags,
  type Program,
  type ProgramOptions,
  sizeFlags,
} from './program.ts';
import type { Session } from './session.ts';

export interface SessionOptions extends ProgramOptions {
  /** By default, tmux numbers it. */
  name?: string;
  /** What its first window runs; a shell by default. */
  command?: Program;
  cols?: number;
  rows?: number;
}

export async function newSession(engine: Engine, options: SessionOptions): Promise<Session> {
  const { name, command, cwd, env } = options;
  const { link } = engine;
  engine.assertWritable('create a session');
  assertProgram(command);
  if (name !== undefined) assertName('session', name);
  const size = sizeFlags(options);
  const flags = [
    ...['-dP', '-F', '#{session_id}'],
    ...(name === undefined ? [] : ['-s', escapeFormat(name)]),
    ...size,
    ...envFlags(env),
    ...(await cwdFlags(link.server, cwd ?? callersDirectory(link.server))),
  ];
  const commands: Command[] = [['new-session', ...flags, '--', ...programWords(command)]];
  if (name !== undefined) commands.push(keepUnattached(name));

  await link.revive();
  const [[id = ''] = []] = await engine.exclusively(() =>
    engine.change('create a session', undefined, ...commands),
  );
  const session = engine.handles.sessions.get(id)?.handle;
  // 3.2 gives the size to every window but the first.
  if (size.length > 0 && !atLeast(link.version, '3.3')) await session?.activeWindow?.resize(options);
  if (session) return session;
  throw new PanewireError(
    'NOT_FOUND',
    `Session ${name ?? id} ended as soon as it had started. To run a command, use exec.`,
  );
}
