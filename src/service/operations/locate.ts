// The pane that a call is about, which may be suspended, or restored under a new id.

import { basename } from 'node:path';
import {
  type Pane,
  type Session,
  type Suspension,
  type Suspensions,
  storedSuspensions,
  type Tmux,
} from '../../index.ts';
import { Failure } from '../rpc/protocol.ts';
import { noSuchPane, paneNamed } from '../targets/lookup.ts';
import type { PaneSummary } from '../targets/summary.ts';
import type { Call } from './operation.ts';

type Located = { suspensions: Suspensions } & (
  | { live: Pane; suspended?: undefined }
  | { live?: undefined; suspended: Suspension }
);

export async function locate(call: Call, wanted: string): Promise<Located> {
  const { workspace, scope } = call;
  const tmux =
    (await workspace.existing()) ??
    ((await outlivedServer(call, wanted)) ? await workspace.open() : undefined);
  if (!tmux) throw noSuchPane(wanted, []);
  const { suspensions } = tmux;
  // This waits for any shell that is being saved, so that no input lands in one that is about to close.
  if (workspace.autoSuspend.mayClosePanes) await suspensions.resolve(wanted);
  const live = paneNamed(tmux, wanted, await scope.panes(tmux));
  if (live) {
    await workspace.shellSetup.typing(live);
    return { suspensions, live };
  }

  const suspended = await suspensions.find(wanted);
  if (suspended && scope.includesSuspended(suspended)) return { suspensions, suspended };
  const successor = await suspensions.resolve(wanted);
  const reachable = await scope.panes(tmux);
  const restored = reachable.find((pane) => pane === successor) ?? paneNamed(tmux, wanted, reachable);
  if (restored) return { suspensions, live: restored };
  const others = (await suspensions.list())
    .filter((each) => scope.includesSuspended(each))
    .map((each) => `${idOf(each)} (${each.name ?? 'shell'}, suspended)`);
  throw noSuchPane(
    wanted,
    reachable,
    others,
    scope.confined ? "This client's scope has no panes." : undefined,
  );
}

/** The pane in which the caller itself runs, if that is on this server. */
export function callersPane({ scope }: Call, tmux: Tmux): Pane | undefined {
  return tmux.panes.find((pane) => scope.runsIn(pane));
}

/** A pane that is open now. */
export async function findPane(call: Call, wanted: string): Promise<Pane> {
  const { live, suspended } = await locate(call, wanted);
  if (live) return live;
  const hints = [`panewire key ${idOf(suspended)} Enter`, `panewire read ${idOf(suspended)}`];
  throw new Failure('PANE_GONE', `Pane ${wanted} is suspended. Any input brings it back.`, { hints });
}

/** A pane to type into, restored if it was suspended. A run passes `input: false`, as it waits its turn. */
export async function findOrRestorePane(call: Call, wanted: string, { input = true } = {}): Promise<Pane> {
  const { live, suspended, suspensions } = await locate(call, wanted);
  if (live) {
    await call.workspace.shellSetup.pending(live);
    call.workspace.streams.keepAfterInput(live);
    if (input) call.workspace.commandLogger.noteInput(live);
    return live;
  }
  const pane = await suspensions.restore(suspended.key);
  call.workspace.streams.keepAfterInput(pane);
  call.warnings.push(`Pane ${wanted} was suspended, and has been restored as ${pane.id} in ${pane.cwd}.`);
  return pane;
}

/** The focused pane of the caller's own session; else of a session that a person looks at; else of one with a split window. */
export async function activePane(call: Call): Promise<Pane> {
  const tmux = await call.workspace.required();
  const own = callersPane(call, tmux);
  const isSplit = ({ activeWindow }: Session): boolean => (activeWindow?.panes.length ?? 0) > 1;
  const { sessions } = tmux;
  const session =
    own?.window.sessions[0] ??
    sessions.find(({ attached }) => attached > 0) ??
    sessions.find(isSplit) ??
    sessions[0];
  const pane = session?.activeWindow?.activePane;
  if (pane) return pane;
  throw new Failure('NOT_FOUND', 'No pane is active.');
}

export function idOf({ paneId, key }: Suspension): string {
  return paneId ?? key;
}

export function summarizeSuspended(suspended: Suspension): PaneSummary {
  const { name = '', session, shell, cwd, suspendedAt: since } = suspended;
  const activity = { state: 'idle', evidence: 'none', since, unseen: false } as const;
  return { id: idOf(suspended), name, ...activity, suspended: true, session, command: basename(shell), cwd };
}

/** Whether `wanted` names a suspended shell whose tmux server has ended since. */
async function outlivedServer({ workspace, caller, scope }: Call, wanted: string): Promise<boolean> {
  if (workspace.remote || caller.readOnly) return false;
  return (await storedSuspensions(workspace.address.server)).some(
    (each) => (wanted === each.key || wanted === each.name) && scope.includesSuspended(each),
  );
}
