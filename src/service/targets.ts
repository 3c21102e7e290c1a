// The pane that a call is about, which may be suspended, or restored under a new id.

import { basename } from 'node:path';
import type { Pane, Session } from '../index.ts';
import { enclosingServer } from './address.ts';
import { noSuchPane, paneNamed } from './lookup.ts';
import type { Call } from './operation.ts';
import { Failure } from './protocol.ts';
import { sleepersWithoutServer } from './sleepers.ts';
import type { PaneSummary } from './summary.ts';
import type { Suspension, Suspensions } from './suspend/index.ts';

type Located = { suspensions: Suspensions } & (
  | { live: Pane; asleep?: undefined }
  | { live?: undefined; asleep: Suspension }
);

export async function locate(call: Call, wanted: string): Promise<Located> {
  const { workspace } = call;
  const tmux =
    (await workspace.existing()) ??
    ((await outlivedServer(call, wanted)) ? await workspace.open() : undefined);
  if (!tmux) throw noSuchPane(tmux, wanted);
  const suspensions = workspace.sleepers.of(tmux);
  // This waits for any shell that is being saved, so that no input lands in one that is about to close.
  if (workspace.sleepers.unsettled) await suspensions.resolve(wanted);
  const live = paneNamed(tmux, wanted);
  if (live) return { suspensions, live };

  const asleep = await suspensions.find(wanted);
  if (asleep) return { suspensions, asleep };
  const restored = (await suspensions.resolve(wanted)) ?? paneNamed(tmux, wanted);
  if (restored) return { suspensions, live: restored };
  const others = (await suspensions.list()).map(
    (each) => `${idOf(each)} (${each.name ?? 'shell'}, suspended)`,
  );
  throw noSuchPane(tmux, wanted, others);
}

/** A pane that is open now. */
export async function findPane(call: Call, wanted: string): Promise<Pane> {
  const { live, asleep } = await locate(call, wanted);
  if (live) return live;
  const hints = [`panewire key ${idOf(asleep)} Enter`, `panewire read ${idOf(asleep)}`];
  throw new Failure('PANE_GONE', `Pane ${wanted} is suspended. Any input brings it back.`, { hints });
}

/** A pane to type into, restored if it was suspended. */
export async function wakePane(call: Call, wanted: string): Promise<Pane> {
  const { live, asleep, suspensions } = await locate(call, wanted);
  if (live) return live;
  const pane = await suspensions.restore(asleep.key);
  call.warnings.push(`Pane ${wanted} was suspended, and has been restored as ${pane.id} in ${pane.cwd}.`);
  return pane;
}

/** Where the focus is: in the caller's own session, else in one that a person looks at, else where it can move. */
export async function activePane({ caller: { env = {} }, workspace }: Call): Promise<Pane> {
  const tmux = await workspace.required();
  const own = enclosingServer(env) === workspace.address.server ? tmux.pane(env.TMUX_PANE ?? '') : undefined;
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

export function summarizeAsleep(asleep: Suspension): PaneSummary {
  const { name = '', session, shell, cwd, suspendedAt: since } = asleep;
  const activity = { state: 'idle', evidence: 'none', since, unseen: false } as const;
  return { id: idOf(asleep), name, ...activity, suspended: true, session, command: basename(shell), cwd };
}

async function outlivedServer({ workspace, caller }: Call, wanted: string): Promise<boolean> {
  if (workspace.remote || caller.readOnly) return false;
  return (await sleepersWithoutServer(workspace.address.server)).some(
    ({ key, name }) => wanted === key || wanted === name,
  );
}
