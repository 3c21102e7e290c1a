// A window opens on a silent placeholder. Once it has its size and options and is being streamed, the real
// program takes the placeholder's place, so not even its first byte or an instant exit can be missed.

import { setTimeout as delay } from 'node:timers/promises';
import { hasCode, PanewireError } from '../../common/errors.ts';
import { ignore, settlesWithin } from '../../common/timing.ts';
import { tmuxSaid } from '../../control/connection/command-failure.ts';
import { assertName, keepUnattached, pickSession } from '../../control/link/attach.ts';
import { hasQuirk } from '../../control/protocol/quirks.ts';
import { type Command, escapeFormat } from '../../control/protocol/quote.ts';
import { unless } from '../../control/workarounds/safe-commands.ts';
import { unloggedRespawn } from '../../control/workarounds/unlogged-env.ts';
import type { LivePane } from '../context.ts';
import type { Engine } from '../engine/engine.ts';
import type { PaneDriver } from '../engine/pane-driver.ts';
import { waitFor } from '../waits/wait.ts';
import { closeAddedPanes, type Opened, open } from './hooks.ts';
import {
  assertUmask,
  callersDirectory,
  cwdFlags,
  envFlags,
  type ProgramOptions,
  sizeFlags,
  underUmask,
} from './program.ts';

/** Callers may name the session by its handle; by the time it gets here, that has become its id. */
export interface WindowOptions<SessionChoice = string> extends ProgramOptions {
  /** The window's name; by default, a command's first word. */
  name?: string;
  /** A session, its id or its name; a name is created if missing. By default `connect`'s, or `panewire`. */
  session?: SessionChoice;
  cols?: number;
  rows?: number;
  /** Gives up on starting. */
  signal?: AbortSignal;
}

/** A session's `default-shell` and `default-command`. */
export interface Shells {
  readonly shell: string;
  readonly defaultCommand: string;
}

export interface Placeholder extends Shells {
  readonly pane: PaneDriver;
  readonly live: LivePane;
  /** Runs a line of commands, one of which is `respawn-pane`. The values of its `-e` flags stay out of tmux's log. */
  replace(...commands: Command[]): Promise<void>;
}

/** It ends by itself, should we die before replacing it. */
export const PLACEHOLDER = ['/bin/sh', '-c', 'sleep 60 || read _'];
/** A session can appear or vanish after we have read the model and before tmux runs our command. */
const SESSION_RACE = /duplicate session|can't find session|no such session/;
const MAX_TRIES = 5;
/** tmux counts as held if it takes this long over a listing, or if the start outlasts this many of them. */
const HELD_MS = 1500;
const MAX_HELD_CHECKS = 5;

interface PlaceholderOptions extends WindowOptions {
  /** The window's name if it has no `name`. Unlike that one, its program may change it. */
  defaultName?: string;
  /** Whether panes that the user's hooks add may stay. Otherwise the window ends with its one pane. */
  mayShare?: boolean;
  /** Past this, the start fails if tmux has stopped answering. A start that is merely slow goes on. */
  timeout?: number;
}

/**
 * Opens a window and has `start` put a program in it. If that fails, or the caller gives up before `start`, the
 * window is closed again. An abort rejects at once, even if tmux is not answering.
 */
export function withPlaceholder(
  engine: Engine,
  options: PlaceholderOptions,
  start: (placeholder: Placeholder) => Promise<void>,
): Promise<PaneDriver> {
  const { timeout = 0, signal } = options;
  let settled = false;
  const failIfHeld = async ({ reject }: { reject(reason: unknown): void }): Promise<void> => {
    for (let checks = 0; checks < MAX_HELD_CHECKS; checks++) {
      if (!(await settlesWithin(engine.refresh(), HELD_MS))) break;
      await delay(HELD_MS, undefined, { ref: false });
      if (settled) return;
    }
    reject(
      new PanewireError(
        'TIMEOUT',
        `Timed out after ${timeout} ms: tmux is not answering. A hook may be waiting.`,
      ),
    );
  };
  return waitFor<PaneDriver>({ timeout, signal }, failIfHeld, async (waiting) => {
    waiting.defer(() => {
      settled = true;
    });
    const pane = await openAndStart(engine, options, async (placeholder) => {
      if (settled) throw new Error('The caller has given up.');
      await start(placeholder);
    });
    waiting.resolve(pane);
  });
}

async function openAndStart(
  engine: Engine,
  options: PlaceholderOptions,
  start: (placeholder: Placeholder) => Promise<void>,
): Promise<PaneDriver> {
  const { name = options.defaultName, session } = options;
  if (name !== undefined) assertName('window', name);
  const size = sizeFlags(options);
  const cwd = await cwdFlags(engine.server, options.cwd ?? callersDirectory(engine.server));
  const flags = ['-dP', '-F', '#{pane_id}', ...cwd, ...(name ? ['-n', escapeFormat(name)] : [])];
  const opened = await openWindow(engine, session, [...flags, ...PLACEHOLDER]);
  const id = opened.printed;

  let pane: PaneDriver | undefined;
  try {
    const setUp = [...keepWhenDead(id, engine.version), ...(options.name ? [holdName(id)] : [])];
    if (size.length > 0) setUp.push(['resize-window', '-t', id, ...size]);
    const shells = await readShells(engine, id, ...setUp);
    pane = await findPane(engine, id);
    if (!options.mayShare) await closeAddedPanes(engine, pane, opened);
    const live = await pane.watch();
    await start({ pane, live, ...shells, replace: replacePlaceholder.bind(undefined, pane) });
    return pane;
  } catch (error) {
    // Without a handle, nothing says that the id is still this pane's after a loss of the link.
    if (pane || !hasCode(error, 'DISCONNECTED'))
      await engine.remove(pane ?? { gone: undefined }, ['kill-window', '-t', id]).catch(ignore);
    throw error;
  }
}

/** The placeholder printed nothing, so no client has the backlog that makes a respawn dangerous. */
export async function replacePlaceholder(pane: PaneDriver, ...commands: Command[]): Promise<void> {
  const respawn = commands.find(([name]) => name === 'respawn-pane') as Command;
  const unlogged = await unloggedRespawn(await pane.channel(), respawn);
  pane.lifecycle.respawning();
  try {
    await pane.request(
      ...commands.flatMap((command) => (command === respawn ? unlogged.commands : [command])),
    );
  } catch (error) {
    unlogged.undo();
    throw error;
  }
  await pane.refreshFields();
  pane.lifecycle.respawned();
}

/** Checks the options now, before anything is opened, and gives the maker of the command that starts a program. */
export function respawner({
  env,
  umask,
}: ProgramOptions): (paneId: string, words: readonly string[]) => Command {
  const variables = envFlags(env);
  assertUmask(umask);
  return (paneId, words) => [
    'respawn-pane',
    '-k',
    '-t',
    paneId,
    ...variables,
    '--',
    ...underUmask(words, umask),
  ];
}

/** Whether tmux cannot start the program by itself: it would log `-e`, and it has no flag for a umask. */
export function needsRespawn({ env, umask }: ProgramOptions): boolean {
  return envFlags(env).length > 0 || umask !== undefined;
}

/** The pane that a command has just made. */
export async function findPane(engine: Engine, id: string): Promise<PaneDriver> {
  await engine.refresh();
  const pane = engine.pane(id);
  if (pane) return pane;
  throw new PanewireError('PANE_GONE', `Pane ${id} closed as soon as it had opened.`);
}

/** What tmux would run in a pane. More commands can share the round trip. */
export async function readShells(engine: Engine, paneId: string, ...more: Command[]): Promise<Shells> {
  const ask: Command = ['display-message', '-p', '-t', paneId, '#{default-shell}\n#{default-command}'];
  const [[shell = '', ...command] = []] = await engine.request(undefined, ask, ...more);
  return { shell, defaultCommand: command.join('\n') };
}

/** The words that start what tmux starts when it is given no command. */
export function usualWords({ shell, defaultCommand }: Shells): string[] {
  return defaultCommand ? [defaultCommand] : [shell, '-l'];
}

/** Keeps programs from renaming a window that a caller has named, as they may under `allow-rename`. */
export function holdName(target: string): Command {
  return unless(target, '#{?allow-rename,0,1}', [['set-option', '-w', '-t', target, 'allow-rename', 'off']]);
}

function keepWhenDead(id: string, version: string): Command[] {
  if (hasQuirk(version, 'crashesKeepingDeadPane')) return [];
  return [
    ['set-option', '-p', '-t', id, 'remain-on-exit', 'on'],
    // Without an empty format, tmux scrolls the screen to write "Pane is dead" on it.
    ['set-option', '-p', '-t', id, 'remain-on-exit-format', ''],
  ];
}

async function openWindow(engine: Engine, wanted: string | undefined, flags: string[]): Promise<Opened> {
  await engine.revive();
  for (let tries = 1; ; tries++) {
    try {
      const session = wanted ?? engine.defaultSession;
      const existing = (): string | undefined => pickSession([...engine.tree.sessions.values()], session)?.id;
      const attempt = (): Promise<Opened> => {
        const id = existing();
        if (!id) return create(engine, session, flags);
        return open(engine, undefined, `${id}:`, ['new-window', '-t', `${id}:`, ...flags]);
      };
      return await (existing() ? attempt() : engine.exclusively(attempt));
    } catch (error) {
      const raced = tmuxSaid(error, SESSION_RACE);
      if (!raced || tries === MAX_TRIES) throw error;
      await engine.refresh();
    }
  }
}

async function create(engine: Engine, name: string, flags: string[]): Promise<Opened> {
  if (/^\$\d+$/.test(name)) throw new PanewireError('NOT_FOUND', `Session ${name} does not exist.`);
  assertName('session', name);
  engine.assertWritable('spawn');
  const opened = await open(
    engine,
    undefined,
    undefined,
    ['new-session', '-s', escapeFormat(name), ...flags],
    keepUnattached(name),
  );
  await engine.refresh();
  return opened;
}
