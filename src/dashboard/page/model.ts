import type { HostView, PaneKey, PaneView, SessionView, Update, WindowView } from '../protocol.ts';

/** A pane and where it lives. */
export interface Place {
  readonly host: HostView;
  readonly session: SessionView;
  readonly window: WindowView;
  readonly pane: PaneView;
}

export interface Model {
  readonly hosts: readonly HostView[];
  /** In tmux's order. A window that is linked into several sessions counts under the first. */
  readonly places: ReadonlyMap<PaneKey, Place>;
}

export const NOTHING_YET: Model = { hosts: [], places: new Map() };

/** A place that the update leaves alone stays the same object, which spares its card a render. */
export function updated(model: Model, { hosts = model.hosts, panes }: Update): Model {
  const fresh = new Map(panes.map((pane) => [pane.key, pane]));
  const places = new Map<PaneKey, Place>();
  for (const { key, ...where } of homesIn(hosts)) {
    const before = model.places.get(key);
    const pane = fresh.get(key) ?? before?.pane;
    if (!pane || places.has(key)) continue;
    places.set(key, before?.pane === pane && before.host === where.host ? before : { ...where, pane });
  }
  return { hosts, places };
}

function homesIn(hosts: readonly HostView[]): (Omit<Place, 'pane'> & { key: PaneKey })[] {
  return hosts.flatMap((host) =>
    [...host.sessions, ...host.closed].flatMap((session) =>
      session.windows.flatMap((window) => window.panes.map((key) => ({ host, session, window, key }))),
    ),
  );
}
