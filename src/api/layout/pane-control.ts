import { PanewireError } from '../../common/errors.ts';
import { ignore } from '../../common/timing.ts';
import { programWords } from '../../common/words.ts';
import type { Command } from '../../control/protocol/quote.ts';
import { respawnSafely } from '../../control/workarounds/safe-commands.ts';
import type { Engine } from '../engine/engine.ts';
import type { PaneDriver } from '../engine/pane-driver.ts';
import { keepAddedPanes, open } from '../launch/hooks.ts';
import {
  findPane,
  needsRespawn,
  PLACEHOLDER,
  readShells,
  replacePlaceholder,
  respawner,
  usualWords,
} from '../launch/placeholder.ts';
import {
  assertProgram,
  cwdFlags,
  envFlags,
  type Program,
  type ProgramOptions,
  requireSize,
  underUmask,
} from '../launch/program.ts';
import { wordsFor } from '../launch/spawn.ts';

export type Direction = 'left' | 'right' | 'up' | 'down';

export interface SplitOptions extends ProgramOptions {
  /** Where the new pane goes; `down` by default. */
  direction?: Direction;
  /** In cells, or as a share such as `'30%'`; half by default. */
  size?: number | `${number}%`;
  /** A shell by default. */
  command?: Program;
}

export interface RespawnOptions extends ProgramOptions {
  /** By default, the one that the pane was started with. */
  command?: Program;
}

/** Lines to go back (or forward, if negative), or an end of the history. */
export type ScrollAmount = number | 'top' | 'bottom';

const SPLIT_FLAGS = { left: '-hb', right: '-h', up: '-vb', down: '-v' };
const SELECT_FLAGS = { left: '-L', right: '-R', up: '-U', down: '-D' };

export async function split(engine: Engine, pane: PaneDriver, options: SplitOptions): Promise<PaneDriver> {
  const { direction = 'down', size, command, cwd } = options;
  engine.assertWritable('split a pane');
  assertProgram(command);
  const start = respawner(options);
  const flags = [
    ...['-dP', '-F', '#{pane_id}', flagFor(SPLIT_FLAGS, direction), '-t', pane.id],
    ...(size === undefined ? [] : ['-l', String(size)]),
    ...(cwd === undefined ? ['-c', '#{pane_current_path}'] : await cwdFlags(engine.server, cwd)),
  ];
  // A short command could take its pane along before there is a handle for it.
  const startsAtOnce = command === undefined && !needsRespawn(options);
  keepAddedPanes(pane);
  const { printed: id } = await open(engine, pane, pane.id, [
    'split-window',
    ...flags,
    ...(startsAtOnce ? [] : PLACEHOLDER),
  ]);
  const added = await findPane(engine, id);
  if (startsAtOnce) return added;
  try {
    // The pane closes with its command, so only the supervisor's last words can tell the status.
    const [shells] = await Promise.all([readShells(engine, id), command !== undefined && added.watch()]);
    const words = command === undefined ? usualWords(shells) : wordsFor(added, command, shells.shell);
    await replacePlaceholder(added, start(id, words));
    return added;
  } catch (error) {
    await added.close().catch(ignore);
    throw error;
  }
}

/** A pane that fills its window has nobody to take room from, so the window itself is resized. */
export async function resize(
  engine: Engine,
  pane: PaneDriver,
  size: { cols?: number; rows?: number },
): Promise<void> {
  const name = isAlone(engine, pane) ? 'resize-window' : 'resize-pane';
  await engine.change('resize a pane', pane, [name, '-t', pane.id, ...requireSize(size)]);
}

export async function zoom(engine: Engine, pane: PaneDriver, zoomed: boolean | undefined): Promise<void> {
  engine.assertWritable('zoom a pane');
  await pane.refresh();
  const window = engine.tree.windows.get(pane.state.windowId);
  const isZoomed = window?.zoomed && window.activePaneId === pane.id;
  const toggle: Command = ['resize-pane', '-Z', '-t', pane.id];
  // The first toggle undoes whichever pane's zoom there is.
  const toggles = [...(window?.zoomed ? [toggle] : []), ...((zoomed ?? !isZoomed) ? [toggle] : [])];
  if (pane.gone) throw pane.gone;
  if (zoomed !== Boolean(isZoomed) && toggles.length > 0)
    await engine.change('zoom a pane', pane, ...toggles);
}

export async function focus(
  engine: Engine,
  pane: PaneDriver,
  direction: Direction | undefined,
): Promise<void> {
  const neighbour = direction === undefined ? [] : [flagFor(SELECT_FLAGS, direction)];
  const target = ['-t', pane.id];
  await engine.change(
    'focus a pane',
    pane,
    ['select-window', ...target],
    ['select-pane', ...neighbour, ...target],
  );
}

export async function scroll(engine: Engine, pane: PaneDriver, amount: ScrollAmount): Promise<void> {
  await engine.change('scroll a pane', pane, ...scrollCommands(['-t', pane.id], amount));
}

function scrollCommands(target: string[], amount: ScrollAmount): Command[] {
  if (amount === 'bottom' || amount === 0) return [['copy-mode', '-q', ...target]];
  // With -e, copy mode ends when it is scrolled back to the bottom.
  const enter: Command = ['copy-mode', '-e', ...target];
  if (amount === 'top') return [enter, ['send-keys', '-X', ...target, 'history-top']];
  if (!Number.isInteger(amount)) {
    throw new PanewireError(
      'INVALID_ARGUMENT',
      `Scroll by a whole number of lines, 'top' or 'bottom', not ${amount}.`,
    );
  }
  return [
    enter,
    ['send-keys', '-X', '-N', `${Math.abs(amount)}`, ...target, amount > 0 ? 'scroll-up' : 'scroll-down'],
  ];
}

export async function respawn(
  engine: Engine,
  pane: PaneDriver,
  { command, cwd, env, umask }: RespawnOptions,
): Promise<void> {
  engine.assertWritable('respawn a pane');
  assertProgram(command);
  const flags = ['-k', '-t', pane.id, ...(await cwdFlags(engine.server, cwd)), ...envFlags(env)];
  try {
    const [[shell = ''] = []] = await pane.request([
      'display-message',
      '-p',
      '-t',
      pane.id,
      '#{default-shell}',
    ]);
    const words =
      command === undefined
        ? []
        : underUmask(pane.live ? wordsFor(pane, command, shell) : programWords(command), umask);
    await respawnSafely(await pane.channel(), [pane.id], ['respawn-pane', ...flags, '--', ...words], () =>
      pane.lifecycle.respawning(),
    );
  } catch (error) {
    throw await engine.explain(pane, error);
  }
  await pane.refresh().finally(() => pane.lifecycle.respawned());
}

function isAlone(engine: Engine, { state }: PaneDriver): boolean {
  return engine.tree.windows.get(state.windowId)?.paneIds.length === 1;
}

function flagFor(flags: Record<Direction, string>, direction: Direction): string {
  if (Object.hasOwn(flags, direction)) return flags[direction];
  throw new PanewireError('INVALID_ARGUMENT', `A direction is left, right, up or down, not ${direction}.`);
}
