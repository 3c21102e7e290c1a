import { PanewireError } from '../../common/errors.ts';
import { programWords } from '../../common/words.ts';
import { assertName, keepUnattached } from '../../control/link/attach.ts';
import { hasQuirk } from '../../control/protocol/quirks.ts';
import { type Command, escapeFormat } from '../../control/protocol/quote.ts';
import { setUnlogged } from '../../control/workarounds/unlogged-env.ts';
import type { Engine } from '../engine/engine.ts';
import type { SessionSlot } from '../engine/registry.ts';
import { open } from './hooks.ts';
import {
  findPane,
  needsRespawn,
  PLACEHOLDER,
  readShells,
  replacePlaceholder,
  respawner,
  usualWords,
} from './placeholder.ts';
import {
  assertProgram,
  assertUmask,
  callersDirectory,
  cwdFlags,
  envFlags,
  type Program,
  type ProgramOptions,
  sizeFlags,
} from './program.ts';

export interface SessionOptions extends ProgramOptions {
  /** By default, tmux numbers it. */
  name?: string;
  /** What its first window runs; a shell by default. */
  command?: Program;
  cols?: number;
  rows?: number;
}

export async function newSession(engine: Engine, options: SessionOptions): Promise<SessionSlot> {
  const { name, command, cwd } = options;
  engine.assertWritable('create a session');
  assertProgram(command);
  if (name !== undefined) assertName('session', name);
  const size = sizeFlags(options);
  assertUmask(options.umask);
  const later = needsRespawn(options);
  const flags = [
    ...['-dP', '-F', '#{session_id} #{pane_id}'],
    ...(name === undefined ? [] : ['-s', escapeFormat(name)]),
    ...size,
    ...(await cwdFlags(engine.server, cwd ?? callersDirectory(engine.server))),
  ];
  const create: Command = ['new-session', ...flags, '--', ...(later ? PLACEHOLDER : programWords(command))];

  await engine.revive();
  const id = await engine.exclusively(async () => {
    const { printed } = await open(
      engine,
      undefined,
      undefined,
      create,
      ...(name === undefined ? [] : [keepUnattached(name)]),
    );
    const [sessionId = '', paneId = ''] = printed.split(' ');
    if (later) await startIn(engine, sessionId, paneId, options);
    await engine.refresh();
    return sessionId;
  });
  const session = engine.session(id);
  const window = session && engine.window(session.state.activeWindowId);
  if (window && size.length > 0 && hasQuirk(engine.version, 'ignoresFirstWindowSize'))
    await engine.change('resize a window', window, ['resize-window', '-t', window.state.id, ...size]);
  if (session) return session;
  throw new PanewireError(
    'NOT_FOUND',
    `Session ${name ?? id} ended as soon as it had started. To run a command, use exec.`,
  );
}

/** Gives a session that has opened on the placeholder its variables for good, and starts its program. */
async function startIn(
  engine: Engine,
  sessionId: string,
  paneId: string,
  options: SessionOptions,
): Promise<void> {
  const { command, env } = options;
  const assignments = envFlags(env).filter((word) => word !== '-e');
  const shells = await readShells(
    engine,
    paneId,
    ...assignments.flatMap((one) => setUnlogged(sessionId, one)),
  );
  const words = command === undefined ? usualWords(shells) : programWords(command);
  await replacePlaceholder(await findPane(engine, paneId), respawner(options)(paneId, words));
}
