import { isDeepStrictEqual } from 'node:util';
import type { PaneState, SessionState, Tree, WindowState } from './state.ts';

export interface Changes<State> {
  readonly added: readonly State[];
  readonly changed: readonly { readonly before: State; readonly after: State }[];
  readonly removed: readonly State[];
}

export interface TreeDiff {
  readonly sessions: Changes<SessionState>;
  readonly windows: Changes<WindowState>;
  readonly panes: Changes<PaneState>;
}

export const EMPTY_TREE: Tree = { sessions: new Map(), windows: new Map(), panes: new Map() };

/** What changed between two trees, or undefined if nothing did. */
export function diffTrees(before: Tree, after: Tree): TreeDiff | undefined {
  const diff = {
    sessions: diffStates(before.sessions, after.sessions),
    windows: diffStates(before.windows, after.windows),
    panes: diffStates(before.panes, after.panes),
  };
  const any = Object.values(diff).some(({ added, changed, removed }) => added[0] ?? changed[0] ?? removed[0]);
  return any ? diff : undefined;
}

/** The names of the fields that differ. */
export function changedFields<State extends object>(before: State, after: State): (keyof State)[] {
  const fields = Object.keys(after) as (keyof State)[];
  return fields.filter(
    (field) => before[field] !== after[field] && !isDeepStrictEqual(before[field], after[field]),
  );
}

function diffStates<State extends object>(
  previous: ReadonlyMap<string, State>,
  next: ReadonlyMap<string, State>,
): Changes<State> {
  const added: State[] = [];
  const changed: { before: State; after: State }[] = [];
  for (const [id, after] of next) {
    const before = previous.get(id);
    if (!before) added.push(after);
    else if (before !== after && changedFields(before, after).length > 0) changed.push({ before, after });
  }
  const removed = [...previous].filter(([id]) => !next.has(id)).map(([, state]) => state);
  return { added, changed, removed };
}
