// A split closes when its program ends, which may be before anyone has begun to wait for it. Its exit status is
// kept here for `wait --exit`. Only the stream carries that status, so such a pane is streamed until it ends.

import { ignore } from '../../common/timing.ts';
import type { Pane, Tmux } from '../../index.ts';
import { asId } from '../targets/lookup.ts';
import { type PaneSummary, summarize } from '../targets/summary.ts';
import type { Call } from './operation.ts';

const MOST_KEPT = 200;

interface Split {
  readonly ownerTag: string | undefined;
  readonly ended: Promise<PaneSummary | undefined>;
}

const SPLITS = new WeakMap<Tmux, Map<string, Split>>();

export function keepExitOf({ scope }: Call, tmux: Tmux, pane: Pane): void {
  const splits = SPLITS.get(tmux) ?? new Map<string, Split>();
  const ended = pane
    .waitForExit({ timeout: 0 })
    .then(
      ({ exitCode }): PaneSummary => ({ ...summarize(pane), state: 'exited', evidence: 'exit', exitCode }),
      ignore,
    );
  SPLITS.set(tmux, splits.set(pane.id, { ownerTag: scope.ownerTag, ended }));
  for (const id of [...splits.keys()].slice(0, -MOST_KEPT)) splits.delete(id);
}

/** How the split with this id ended, if it has closed. */
export async function closedSplit(
  { workspace, scope }: Call,
  wanted: string,
): Promise<PaneSummary | undefined> {
  const tmux = await workspace.existing();
  const id = asId('%', wanted);
  const split = tmux && !tmux.pane(id) ? SPLITS.get(tmux)?.get(id) : undefined;
  return scope.confined && split?.ownerTag !== scope.ownerTag ? undefined : split?.ended;
}
