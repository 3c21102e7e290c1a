import { PanewireError } from '../../common/errors.ts';
import type { Changes, TreeDiff } from '../../model/tree/diff.ts';
import type { PaneState, SessionState, WindowState } from '../../model/tree/state.ts';
import type { Removable } from '../context.ts';
import type { PaneDriver } from './pane-driver.ts';

/** What stands behind a `Session` or a `Window`. It keeps its last state when it is gone. */
export interface Slot<State> extends Removable {
  state: State;
  gone: PanewireError | undefined;
}

export type SessionSlot = Slot<SessionState>;
export type WindowSlot = Slot<WindowState>;

export interface TreeEvents {
  session: [type: 'session-added' | 'session-changed' | 'session-removed', session: SessionSlot];
  window: [type: 'window-added' | 'window-changed' | 'window-removed', window: WindowSlot];
  layout: [window: WindowSlot];
}

interface TreeEmitter {
  emit<Name extends keyof TreeEvents>(name: Name, ...details: TreeEvents[Name]): unknown;
}

/** One lasting object for each session, window and pane, and the events that a change of the tree gives. */
export class Registry {
  readonly sessions = new Map<string, SessionSlot>();
  readonly windows = new Map<string, WindowSlot>();
  readonly panes = new Map<string, PaneDriver>();
  readonly #events: TreeEmitter;
  readonly #newDriver: (state: PaneState) => PaneDriver;

  constructor(events: TreeEmitter, newDriver: (state: PaneState) => PaneDriver) {
    this.#events = events;
    this.#newDriver = newDriver;
  }

  /** Every object is brought up to date before the first event, so that listeners see a whole model. */
  apply(diff: TreeDiff): void {
    const events = this.#events;
    const sessions = update(this.sessions, diff.sessions, newSlot);
    const windows = update(this.windows, diff.windows, newSlot);
    const panes = update(this.panes, diff.panes, this.#newDriver);
    for (const slot of sessions.removed) slot.gone = noLonger(`Session ${slot.state.id}`);
    for (const slot of windows.removed) slot.gone = noLonger(`Window ${slot.state.id}`);

    for (const slot of sessions.added) events.emit('session', 'session-added', slot);
    for (const slot of windows.added) events.emit('window', 'window-added', slot);
    for (const driver of panes.added) driver.emit('pane-added', {});
    for (const [driver, before] of panes.changed) driver.changed(before);
    for (const [slot, { layout, zoomed }] of windows.changed) {
      if (layout !== slot.state.layout || zoomed !== slot.state.zoomed) events.emit('layout', slot);
      events.emit('window', 'window-changed', slot);
    }
    for (const [slot] of sessions.changed) events.emit('session', 'session-changed', slot);
    for (const driver of panes.removed) driver.removed();
    for (const slot of windows.removed) events.emit('window', 'window-removed', slot);
    for (const slot of sessions.removed) events.emit('session', 'session-removed', slot);
  }

  /** Nobody saw these panes' programs exit, so their waits fail instead of resolving. */
  loseServer(): void {
    for (const driver of this.panes.values()) {
      driver.end(
        new PanewireError('PANE_GONE', `Pane ${driver.id} is gone: its tmux server or last session ended.`),
      );
    }
  }

  end(reason: PanewireError): void {
    for (const driver of this.panes.values()) driver.end(reason);
  }
}

function newSlot<State>(state: State): Slot<State> {
  return { state, gone: undefined };
}

function noLonger(subject: string): PanewireError {
  return new PanewireError('NOT_FOUND', `${subject} no longer exists.`);
}

interface Updated<State, Holder> {
  added: Holder[];
  changed: [holder: Holder, before: State][];
  removed: Holder[];
}

function update<State extends { id: string }, Holder extends { state: State }>(
  holders: Map<string, Holder>,
  { added, changed, removed }: Changes<State>,
  create: (state: State) => Holder,
): Updated<State, Holder> {
  return {
    added: added.map((state) => {
      const holder = create(state);
      holders.set(state.id, holder);
      return holder;
    }),
    changed: changed.map(({ before, after }) => {
      const holder = holders.get(after.id) as Holder;
      holder.state = after;
      return [holder, before];
    }),
    removed: removed.map(({ id }) => {
      const holder = holders.get(id) as Holder;
      holders.delete(id);
      return holder;
    }),
  };
}
