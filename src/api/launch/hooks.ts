// A user's hooks run when we open a window or a pane, as they would for anyone. These keep them from harming us.

import { ignore } from '../../common/timing.ts';
import type { Command } from '../../control/protocol/quote.ts';
import { mayWait } from '../../control/workarounds/hazards.ts';
import type { Removable } from '../context.ts';
import type { Engine } from '../engine/engine.ts';
import type { PaneDriver } from '../engine/pane-driver.ts';

/** A hook that starts a script in the background adds its pane within about this time. */
const LATE_PANES_MS = 1500;

export interface Opened {
  /** The first line that the commands printed. */
  readonly printed: string;
  /** Whether a hook has started a shell command, which may still be at work. */
  readonly ranScript: boolean;
}

/**
 * Runs commands, of which the first opens a session, a window or a pane. If its `after-` hook could wait, they
 * run in a client of their own, where the hook holds up nobody else. `target` is where hooks are looked up.
 */
export async function open(
  engine: Engine,
  subject: Removable | undefined,
  target: string | undefined,
  ...commands: [Command, ...Command[]]
): Promise<Opened> {
  const lookUps: Command[] = [['show-hooks', '-g']];
  if (target) lookUps.push(['show-hooks', '-t', target]);
  const hooks = (await engine.request(subject, ...lookUps)).flat();
  const after = hooks.filter((line) => line.startsWith(`after-${commands[0][0]}[`));
  const others = hooks.filter((line) => /^(window-linked|session-created)\[/.test(line));
  const ranScript = [...after, ...others].some((line) => /\b(run|if)-shell\b/.test(line));

  const { server } = engine;
  if (server && after.some(mayWait))
    return { printed: await server.ownClients.firstLine(commands), ranScript };
  const [[printed = ''] = []] = await engine.request(subject, ...commands);
  return { printed, ranScript };
}

const awaitingLatePanes = new WeakMap<PaneDriver, () => void>();

/** Closes the panes that hooks have added beside this one, so that its window ends with it. */
export async function closeAddedPanes(
  engine: Engine,
  pane: PaneDriver,
  { ranScript }: Opened,
): Promise<void> {
  const isBeside = (other: PaneDriver): boolean =>
    other !== pane && other.state.windowId === pane.state.windowId;
  const close = (other: PaneDriver): Promise<void> => other.close().catch(ignore);
  if (ranScript) {
    const onPane = (type: string, other: PaneDriver): void => {
      if (type === 'pane-added' && isBeside(other) && !engine.isInView(pane)) void close(other);
    };
    const stop = (): void => void engine.off('pane', onPane);
    engine.on('pane', onPane);
    awaitingLatePanes.set(pane, stop);
    setTimeout(stop, LATE_PANES_MS).unref();
  }
  const paneIds = engine.tree.windows.get(pane.state.windowId)?.paneIds ?? [];
  await Promise.all(
    paneIds
      .flatMap((id) => engine.pane(id) ?? [])
      .filter(isBeside)
      .map(close),
  );
}

/** The next pane beside this one is the caller's, and no hook's. */
export function keepAddedPanes(pane: PaneDriver): void {
  awaitingLatePanes.get(pane)?.();
}
