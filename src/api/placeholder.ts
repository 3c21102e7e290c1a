// A window opens on a silent placeholder. Once it has its size and options and is being streamed, the real
// program takes the placeholder's place, so not even its first byte or an instant exit can be missed.

import { ignore } from '../common/timing.ts';
import { assertName, HOME_SESSION, keepUnattached, pickSession } from '../control/attach.ts';
import { hasCode, PanewireError } from '../control/errors.ts';
import { type Command, escapeFormat } from '../control/quote.ts';
import { atLeast } from '../control/version.ts';
import type { Engine } from './engine.ts';
import type { LivePane } from './pane-context.ts';
import type { PaneDriver } from './pane-driver.ts';
import { callersDirectory, cwdFlags, type ProgramOptions, sizeFlags } from './program.ts';
import type { Session } from './session.ts';

export interface SpawnOptions extends ProgramOptions {
  /** The window's name; by default, a command's first word. */
  name?: string;
  /** A session, its id or its name; a name is created if missing. By default `connect`'s, or `panewire`. */
  session?: Session | string;
  cols?: number;
  rows?: number;
}

export interface Placeholder {
  readonly pane: PaneDriver;
  readonly live: LivePane;
  /** The session's `default-shell` and `default-command`. */
  readonly shell: string;
  readonly defaultCommand: string;
  /** Runs a line of commands that respawns the pane. */
  replace(...commands: Command[]): Promise<void>;
}

/** It ends by itself, should we die before replacing it. */
export const PLACEHOLDER = ['/bin/sh', '-c', 'sleep 60 || read _'];
const OPENED_FORMAT = '#{pane_id}\n#{default-shell}\n#{default-command}';
/** A session can appear or vanish between our look at the model and tmux's. */
const SESSION_RACE = /duplicate session|can't find session/;
const MAX_TRIES = 5;

/**
 * Opens a window and has `start` put a program in it. If that fails, the window is closed again.
 */
export async function withPlaceholder(
  engine: Engine,
  options: SpawnOptions,
  start: (placeholder: Placeholder) => Promise<void>,
): Promise<PaneDriver> {
  const { name, session } = options;
  if (name !== undefined) assertName('window', name);
  const size = sizeFlags(options);
  const cwd = await cwdFlags(engine.link.server, options.cwd ?? callersDirectory(engine.link.server));
  const flags = ['-dP', '-F', OPENED_FORMAT, ...cwd, ...(name ? ['-n', escapeFormat(name)] : [])];
  const [id = '', shell = '', ...command] = await openWindow(engine, session, [...flags, ...PLACEHOLDER]);

  let pane: PaneDriver | undefined;
  try {
    const setUp = setUpCommands(id, engine.link.version, size);
    if (setUp.length > 0) await engine.request(undefined, ...setUp);
    pane = await findPane(engine, id);
    const replace = replacePlaceholder.bind(undefined, pane);
    await start({ pane, live: await pane.watch(), shell, defaultCommand: command.join('\n'), replace });
    return pane;
  } catch (error) {
    // Without a handle, nothing says that the id is still this pane's after a loss of the link.
    if (pane || !hasCode(error, 'DISCONNECTED'))
      await engine.request(pane, ['kill-pane', '-t', id]).catch(ignore);
    throw error;
  }
}

/** The placeholder printed nothing, so no client has the backlog that makes a respawn dangerous. */
export async function replacePlaceholder(pane: PaneDriver, ...commands: Command[]): Promise<void> {
  pane.lifecycle.respawning();
  await pane.request(...commands);
  await pane.refreshFields();
  pane.lifecycle.respawned();
}

/** The pane that a command has just made. */
export async function findPane(engine: Engine, id: string): Promise<PaneDriver> {
  await engine.model.refresh();
  const pane = engine.handles.panes.get(id);
  if (pane) return pane;
  throw new PanewireError('PANE_GONE', `Pane ${id} closed as soon as it had opened.`);
}

function setUpCommands(id: string, version: string, size: string[]): Command[] {
  const commands: Command[] = [];
  // Keeping a dead pane can crash 3.2. Without an empty format, tmux scrolls the screen to write on it.
  if (atLeast(version, '3.3')) {
    commands.push(['set-option', '-p', '-t', id, 'remain-on-exit', 'on']);
    commands.push(['set-option', '-p', '-t', id, 'remain-on-exit-format', '']);
  }
  if (size.length > 0) commands.push(['resize-window', '-t', id, ...size]);
  return commands;
}

async function openWindow(
  engine: Engine,
  wanted: SpawnOptions['session'],
  flags: string[],
): Promise<string[]> {
  await engine.link.revive();
  for (let tries = 1; ; tries++) {
    try {
      const session = sessionFor(engine, wanted);
      const open = async (): Promise<string[][]> => {
        const id = pickSession([...engine.model.tree.sessions.values()], session)?.id;
        return id
          ? engine.request(undefined, ['new-window', '-t', `${id}:`, ...flags])
          : create(engine, session, flags);
      };
      const exists = pickSession([...engine.model.tree.sessions.values()], session);
      const [lines = []] = await (exists ? open() : engine.exclusively(open));
      return lines;
    } catch (error) {
      const raced = hasCode(error, 'COMMAND_FAILED') && SESSION_RACE.test(error.message);
      if (!raced || tries === MAX_TRIES) throw error;
      await engine.model.refresh();
    }
  }
}

function sessionFor(engine: Engine, wanted: SpawnOptions['session']): string {
  if (typeof wanted === 'object') return engine.handles.idOf(wanted);
  // A transport streams only the session that it is attached to.
  const attached = engine.link.server ? undefined : engine.link.primary?.sessionId;
  return wanted ?? engine.settings.session ?? attached ?? HOME_SESSION;
}

async function create(engine: Engine, name: string, flags: string[]): Promise<string[][]> {
  if (/^\$\d+$/.test(name)) throw new PanewireError('NOT_FOUND', `Session ${name} does not exist.`);
  assertName('session', name);
  return engine.change(
    'spawn',
    undefined,
    ['new-session', '-s', escapeFormat(name), ...flags],
    keepUnattached(name),
  );
}
