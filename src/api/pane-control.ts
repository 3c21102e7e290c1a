import { ignore } from '../common/timing.ts';
import { programWords } from '../common/words.ts';
import { PanewireError } from '../control/errors.ts';
import type { Command } from '../control/quote.ts';
import { respawnSafely } from '../control/safely.ts';
import type { Pane } from './pane.ts';
import type { PaneDriver } from './pane-driver.ts';
import { findPane, PLACEHOLDER, replacePlaceholder } from './placeholder.ts';
import {
  assertProgram,
  cwdFlags,
  envFlags,
  type Program,
  type ProgramOptions,
  requireSize,
} from './program.ts';
import { remove, sessionsEndingWith } from './removal.ts';
import { wordsFor } from './spawn.ts';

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

export async function split(pane: PaneDriver, options: SplitOptions): Promise<Pane> {
  const { engine } = pane;
  const { direction = 'down', size, command, cwd, env } = options;
  engine.assertWritable('split a pane');
  assertProgram(command);
  const variables = envFlags(env);
  const flags = [
    ...['-dP', '-F', '#{pane_id}', flagFor(SPLIT_FLAGS, direction), '-t', pane.id],
    ...(size === undefined ? [] : ['-l', String(size)]),
    ...(cwd === undefined ? ['-c', '#{pane_current_path}'] : await cwdFlags(engine.link.server, cwd)),
  ];
  // A short command could take its pane along before there is a handle for it.
  const first = command === undefined ? variables : PLACEHOLDER;
  const [[id = ''] = []] = await engine.request(pane, ['split-window', ...flags, ...first]);
  const added = await findPane(engine, id);
  if (command === undefined) return added.handle;
  try {
    await replacePlaceholder(added, [
      'respawn-pane',
      '-k',
      '-t',
      id,
      ...variables,
      '--',
      ...programWords(command),
    ]);
    return added.handle;
  } catch (error) {
    await kill(added).catch(ignore);
    throw error;
  }
}

/** A pane that fills its window has nobody to take room from, so the window itself is resized. */
export async function resize(pane: PaneDriver, size: { cols?: number; rows?: number }): Promise<void> {
  const name = isAlone(pane) ? 'resize-window' : 'resize-pane';
  await pane.engine.change('resize a pane', pane, [name, '-t', pane.id, ...requireSize(size)]);
}

export async function zoom(pane: PaneDriver, zoomed: boolean | undefined): Promise<void> {
  pane.engine.assertWritable('zoom a pane');
  await pane.refresh();
  const window = pane.engine.model.tree.windows.get(pane.state.windowId);
  const isZoomed = window?.zoomed && window.activePaneId === pane.id;
  const toggle: Command = ['resize-pane', '-Z', '-t', pane.id];
  // The first toggle undoes whichever pane's zoom there is.
  const toggles = [...(window?.zoomed ? [toggle] : []), ...((zoomed ?? !isZoomed) ? [toggle] : [])];
  if (pane.gone) throw pane.gone;
  if (zoomed !== Boolean(isZoomed) && toggles.length > 0)
    await pane.engine.change('zoom a pane', pane, ...toggles);
}

export async function focus(pane: PaneDriver, direction: Direction | undefined): Promise<void> {
  const neighbour = direction === undefined ? [] : [flagFor(SELECT_FLAGS, direction)];
  const target = ['-t', pane.id];
  await pane.engine.change(
    'focus a pane',
    pane,
    ['select-window', ...target],
    ['select-pane', ...neighbour, ...target],
  );
}

export async function scroll(pane: PaneDriver, amount: ScrollAmount): Promise<void> {
  await pane.engine.change('scroll a pane', pane, ...scrollCommands(['-t', pane.id], amount));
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

export async function respawn(pane: PaneDriver, { command, cwd, env }: RespawnOptions): Promise<void> {
  const { engine } = pane;
  engine.assertWritable('respawn a pane');
  assertProgram(command);
  const flags = ['-k', '-t', pane.id, ...(await cwdFlags(engine.link.server, cwd)), ...envFlags(env)];
  try {
    const [[shell = ''] = []] = await pane.request([
      'display-message',
      '-p',
      '-t',
      pane.id,
      '#{default-shell}',
    ]);
    const words =
      command === undefined ? [] : pane.live ? wordsFor(pane, command, shell) : programWords(command);
    await respawnSafely(await pane.channel(), [pane.id], ['respawn-pane', ...flags, '--', ...words], () =>
      pane.lifecycle.respawning(),
    );
  } catch (error) {
    throw await engine.explain(pane, error);
  }
  await pane.refresh().finally(() => pane.lifecycle.respawned());
}

export function kill(pane: PaneDriver): Promise<void> {
  const ending = isAlone(pane) ? sessionsEndingWith(pane.engine, pane.state.windowId) : [];
  return remove(pane.engine, pane, ['kill-pane', '-t', pane.id], ending);
}

function isAlone({ engine, state }: PaneDriver): boolean {
  return engine.model.tree.windows.get(state.windowId)?.paneIds.length === 1;
}

function flagFor(flags: Record<Direction, string>, direction: Direction): string {
  if (Object.hasOwn(flags, direction)) return flags[direction];
  throw new PanewireError('INVALID_ARGUMENT', `A direction is left, right, up or down, not ${direction}.`);
}
