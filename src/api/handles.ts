import { pickSession } from '../control/attach.ts';
import { PanewireError } from '../control/errors.ts';
import type { Changes, TreeDiff } from '../model/diff.ts';
import type { SessionState, WindowState } from '../model/state.ts';
import type { Engine } from './engine.ts';
import { PaneDriver } from './pane-driver.ts';
import { Session } from './session.ts';
import { Window } from './window.ts';

/** Something in tmux that can cease to be. Once it has, `gone` is the error to give. */
export interface Mortal {
  readonly gone: PanewireError | undefined;
}

/** What stands behind a `Session` or a `Window`. It keeps its last state when it is gone. */
export interface Slot<State> {
  state: State;
  gone: PanewireError | undefined;
}

type Slots<State, Handle> = Map<string, { readonly slot: Slot<State>; readonly handle: Handle }>;

/** One handle for each session, window and pane, and the events that a change of the tree gives. */
export class Handles {
  readonly sessions: Slots<SessionState, Session> = new Map();
  readonly windows: Slots<WindowState, Window> = new Map();
  readonly panes = new Map<string, PaneDriver>();
  readonly #engine: Engine;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** The id of the session that a caller means by a handle, an id or an exact name. */
  idOf(session: Session | string): string {
    const all = [...this.sessions.values()].map(({ handle }) => handle);
    const found =
      typeof session === 'string' ? pickSession(all, session) : all.find((handle) => handle === session);
    if (found) return found.id;
    const wanted = typeof session === 'string' ? session : session.name;
    throw new PanewireError(
      'NOT_FOUND',
      `There is no session ${wanted}. There are: ${all.map(({ name }) => name).join(', ')}.`,
    );
  }

  /** Every handle is brought up to date before the first event, so that listeners see a whole model. */
  apply({ sessions, windows, panes }: TreeDiff): void {
    const engine = this.#engine;
    const session = update(this.sessions, sessions, 'Session', (slot) => new Session(engine, slot));
    const window = update(this.windows, windows, 'Window', (slot) => new Window(engine, slot));
    const added = panes.added.map((state) => new PaneDriver(engine, state));
    const changed = panes.changed.map(({ before, after }) => ({
      driver: this.#driver(after.id),
      before,
      after,
    }));
    const removed = panes.removed.map(({ id }) => this.#driver(id));
    for (const driver of added) this.panes.set(driver.id, driver);
    for (const { driver, after } of changed) driver.state = after;
    for (const driver of removed) this.panes.delete(driver.id);

    for (const handle of session.added) engine.emit('session-added', { session: handle });
    for (const handle of window.added) engine.emit('window-added', { window: handle });
    for (const driver of added) driver.added();
    for (const { driver, before } of changed) driver.changed(before);
    for (const { handle, before } of window.changed) {
      if (before.layout !== handle.layout || before.zoomed !== handle.zoomed) {
        engine.emit('layout', { window: handle, layout: handle.layout });
      }
      engine.emit('window-changed', { window: handle });
    }
    for (const { handle } of session.changed) engine.emit('session-changed', { session: handle });
    for (const driver of removed) driver.removed();
    for (const handle of window.removed) engine.emit('window-removed', { window: handle });
    for (const handle of session.removed) engine.emit('session-removed', { session: handle });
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

  #driver(id: string): PaneDriver {
    return this.panes.get(id) as PaneDriver;
  }
}

interface Updated<State, Handle> {
  added: Handle[];
  changed: { handle: Handle; before: State }[];
  removed: Handle[];
}

function update<State extends { id: string }, Handle>(
  slots: Slots<State, Handle>,
  { added, changed, removed }: Changes<State>,
  kind: string,
  create: (slot: Slot<State>) => Handle,
): Updated<State, Handle> {
  const entryOf = (id: string): { slot: Slot<State>; handle: Handle } => slots.get(id) as never;
  return {
    added: added.map((state) => {
      const slot = { state, gone: undefined };
      const handle = create(slot);
      slots.set(state.id, { slot, handle });
      return handle;
    }),
    changed: changed.map(({ before, after }) => {
      const { slot, handle } = entryOf(after.id);
      slot.state = after;
      return { handle, before };
    }),
    removed: removed.map(({ id }) => {
      const { slot, handle } = entryOf(id);
      slot.gone = new PanewireError('NOT_FOUND', `${kind} ${id} no longer exists.`);
      slots.delete(id);
      return handle;
    }),
  };
}
