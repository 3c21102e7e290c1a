import { EventEmitter } from 'eventemitter3';
import { ignore } from '../common/timing.ts';
import type { Pane, Session, Tmux } from '../index.ts';
import { Host, type HostSpec } from './host.ts';
import { PortScanner } from './port-scanner.ts';
import type { HostView, PaneKey, SessionView } from './protocol.ts';
import { TrackedPane } from './tracked-pane.ts';

const TREE_EVENTS = [
  'session-added',
  'session-changed',
  'session-removed',
  'window-added',
  'window-changed',
  'window-removed',
] as const;

/** The last screens of so many closed panes are kept. One more pushes out the oldest. */
const MAX_CLOSED_PANES = 50;
/** The panes that have printed are read again this often, for their summaries. */
const READ_EVERY_MS = 500;

interface BoardEvents {
  /** A host, a session or a window changed. */
  tree: [];
  pane: [key: PaneKey];
  removed: [key: PaneKey];
}

/** Every pane of every host under one set of keys, as the page wants to see them. */
export class Board extends EventEmitter<BoardEvents> {
  readonly startedAt = Date.now();
  readonly hosts: readonly Host[];
  readonly #byKey = new Map<PaneKey, TrackedPane>();
  readonly #byPane = new Map<Pane, TrackedPane>();
  readonly #closed = new Set<TrackedPane>();
  readonly #printed = new Set<TrackedPane>();
  readonly #scanners = new Map<Host, PortScanner>();
  /** A tab can outlast the dashboard, and its keys must then mean no other pane. So each run starts further on. */
  #lastKey = this.startedAt * 1000;
  #tabCount = 0;
  #readTimer: NodeJS.Timeout | undefined;

  constructor(specs: readonly HostSpec[], allowInput: boolean) {
    super();
    this.hosts = specs.map((spec) => {
      const host = new Host(spec, allowInput);
      this.#scanners.set(host, new PortScanner(({ key }) => this.emit('pane', key)));
      host.on('connected', (tmux) => this.#follow(host, tmux));
      return host.on('status', () => this.#hostChanged(host));
    });
  }

  /** The closed panes that are kept are among them. */
  get panes(): TrackedPane[] {
    return [...this.#byKey.values()];
  }

  pane(key: PaneKey): TrackedPane | undefined {
    return this.#byKey.get(key);
  }

  keyOf(pane: Pane): PaneKey | undefined {
    return this.#byPane.get(pane)?.key;
  }

  /** A host that is down lists no session, as what we last knew of it may no longer be true. */
  hostViews(): HostView[] {
    return this.hosts.map((host) => {
      const { name, status, reason, tmux } = host;
      const sessions = status === 'up' && tmux ? tmux.sessions.map((each) => this.#sessionView(each)) : [];
      const closed = [...this.#closed].filter((each) => each.host === host).map((each) => each.formerHome());
      return { name, status, reason, sessions, closed };
    });
  }

  /** While a tab is open every pane is streamed, because a shallow watch hears of a change up to a second late. */
  tabOpened(): void {
    if (this.#tabCount++ > 0) return;
    for (const host of this.hosts) this.#stream(host);
  }

  tabClosed(): void {
    if (--this.#tabCount > 0) return;
    for (const scanner of this.#scanners.values()) scanner.stop();
    // Showing a pane or typing into it leaves it streamed too, until `unwatch`.
    for (const { tmux } of this.hosts)
      tmux?.off('output', this.#onOutput).off('redraw', this.#onOutput).unwatch().catch(ignore);
  }

  /** Takes a pane off the board. */
  forget(tracked: TrackedPane): void {
    this.#closed.delete(tracked);
    this.#byKey.delete(tracked.key);
    this.emit('removed', tracked.key);
    this.emit('tree');
  }

  async close(): Promise<void> {
    clearTimeout(this.#readTimer);
    for (const scanner of this.#scanners.values()) scanner.stop();
    await Promise.all(this.hosts.map((host) => host.close()));
  }

  #follow(host: Host, tmux: Tmux): void {
    for (const pane of tmux.panes) this.#add(host, pane);
    for (const type of TREE_EVENTS) tmux.on(type, () => this.emit('tree'));
    tmux.on('session-changed', ({ session }) => {
      for (const pane of session.windows.flatMap(({ panes }) => panes)) this.#byPane.get(pane)?.noteSession();
    });
    tmux.on('pane-added', ({ pane }) => this.#add(host, pane));
    tmux.on('pane-removed', ({ pane }) => this.#remove(pane));
    tmux.on('pane-changed', ({ pane }) => this.#changed(pane));
    // With no tab open, a shallow watch keeps the timelines going without a client in each session.
    tmux.on(
      'activity',
      ({ pane, state, previous }) => {
        const tracked = this.#byPane.get(pane);
        if (tracked && state !== previous) this.#scanners.get(host)?.stateChanged(tracked);
        this.#changed(pane);
      },
      { shallow: true },
    );
    if (this.#tabCount > 0) this.#stream(host);
  }

  #stream(host: Host): void {
    host.tmux?.on('output', this.#onOutput).on('redraw', this.#onOutput);
    // A pane's state may be the same once it is streamed, but only then is there a screen to read.
    for (const pane of host.tmux?.panes ?? []) pane.watch().then(() => this.#changed(pane), ignore);
    this.#scanners.get(host)?.start();
  }

  readonly #onOutput = ({ pane }: { pane: Pane }): void => {
    const tracked = this.#byPane.get(pane);
    if (!tracked) return;
    this.#printed.add(tracked);
    this.#readTimer ??= setTimeout(() => this.#readPrinted(), READ_EVERY_MS).unref();
  };

  #readPrinted(): void {
    this.#readTimer = undefined;
    for (const tracked of this.#printed) {
      this.#scanners.get(tracked.host)?.printed(tracked);
      if (tracked.readScreen()) this.emit('pane', tracked.key);
    }
    this.#printed.clear();
  }

  #hostChanged(host: Host): void {
    for (const pane of host.tmux?.panes ?? []) this.#changed(pane);
    this.emit('tree');
  }

  #add(host: Host, pane: Pane): void {
    const tracked = new TrackedPane(++this.#lastKey, pane, host);
    this.#byKey.set(tracked.key, tracked);
    this.#byPane.set(pane, tracked);
    this.#changed(pane);
    this.emit('tree');
  }

  #changed(pane: Pane): void {
    const tracked = this.#byPane.get(pane);
    if (!tracked) return;
    tracked.update();
    this.emit('pane', tracked.key);
  }

  async #remove(pane: Pane): Promise<void> {
    const tracked = this.#byPane.get(pane);
    if (!tracked) return;
    this.#byPane.delete(pane);
    this.#printed.delete(tracked);
    this.#scanners.get(tracked.host)?.remove(tracked);
    const screen = await tracked.unseenScreen();
    if (!screen) return this.forget(tracked);

    tracked.close(screen);
    const [oldest = tracked] = this.#closed.add(tracked);
    if (this.#closed.size > MAX_CLOSED_PANES) this.forget(oldest);
    this.emit('pane', tracked.key);
    this.emit('tree');
  }

  #sessionView(session: Session): SessionView {
    const windows = session.windows.map((window) => {
      const { id, name, zoomed, layout } = window;
      const panes = window.panes.flatMap((pane) => this.keyOf(pane) ?? []);
      return { id, index: session.indexOf(window), name, zoomed, layout, panes };
    });
    return { id: session.id, name: session.name, windows };
  }
}
