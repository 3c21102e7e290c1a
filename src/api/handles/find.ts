// Reads tmux's targets. Unlike tmux, it matches names exactly and guesses nothing: a near miss must never reach
// another pane.

import { compareIds } from '../../common/ids.ts';
import { pickSession } from '../../control/link/attach.ts';
import type { SessionState, Tree, WindowState } from '../../model/tree/state.ts';

/** The id of the pane that `target` means, if it means exactly one. */
export function findPaneId(tree: Tree, target: string): string | undefined {
  if (tree.panes.has(target)) return target;
  const windows = [...tree.windows.values()];
  const named = windows.filter((window) => hasName(window, target));
  // The oldest pane, because a person who moves the focus must not redirect a program's input.
  if (named.length > 0) return theOnly(named)?.paneIds.toSorted(compareIds)[0];

  // A session's name holds no colon, but a window's may hold anything.
  const [, sessionName, rest = target] = /^([^:]*):(.*)$/s.exec(target) ?? [];
  const sessions = [...tree.sessions.values()];
  const session = sessionName ? pickSession(sessions, sessionName) : theOnly(sessions);
  const windowAt = (name: string): WindowState | undefined =>
    sessionName === undefined
      ? (tree.windows.get(name) ?? theOnly(windows.filter((window) => hasName(window, name))))
      : session && windowIn(tree, session, name);

  const whole = windowAt(rest);
  if (whole) return whole.activePaneId;
  const [, windowName, pane] = /^(.*)\.(%?\d+)$/s.exec(rest) ?? [];
  const window = windowName === undefined ? undefined : windowAt(windowName);
  return window?.paneIds.find(
    (id, position) => id === pane || String(window.firstPaneIndex + position) === pane,
  );
}

/** By index, id or name; with none of them, the session's current window. */
function windowIn(
  tree: Tree,
  { links, activeWindowId }: SessionState,
  wanted: string,
): WindowState | undefined {
  const link = links.find(
    ({ index, windowId }) => String(index) === wanted || windowId === (wanted || activeWindowId),
  );
  if (link) return tree.windows.get(link.windowId);
  return theOnly(
    links.flatMap(({ windowId }) => tree.windows.get(windowId) ?? []).filter((each) => hasName(each, wanted)),
  );
}

/** tmux may store a `$` or a backslash in a name with a backslash before it. */
function hasName({ name }: WindowState, wanted: string): boolean {
  return name === wanted || name.replace(/\\([$\\])/g, '$1') === wanted;
}

function theOnly<T>(found: T[]): T | undefined {
  return found.length === 1 ? found[0] : undefined;
}
