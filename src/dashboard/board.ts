import { EventEmitter } from 'eventemitter3';
import type { Pane, Session, Tmux } from '../index.ts';
import { Host, type HostSpec } from './host.ts';
import type { HostView, Key, PaneView, SessionView, Span } from './protocol.ts';
import { extend } from './timeline.ts';

const TREE_EVENTS = [
  'session-added',
  'session-changed',
  'session-removed',
  'window-added',
  'window-changed',
  'window-removed',
] as const;

interface Entry {
  readonly key: Key;
  readonly pane: Pane;
  readonly host: Host;
  timeline: readonly Span[];
  /** tmux forgets it when the program exits. */
  cwd: string;
}

interface BoardEvents {
  /** A host, a session or a window changed. */
  tree: [];
  pane: [key: Key];
  removed: [key: Key];
}

/** Every pane of every host under one set of keys, as the page wants to see them. */
export class Board extends EventEmitter<BoardEvents> {
  readonly startedAt = Date.now();
  readonly #hosts: readonly Host[];
  readonly #byKey = new Map<Key, Entry>();
  readonly #byPane = new Map<Pane, Entry>();
  #lastKey = 0;

  constructor(specs: readonly HostSpec[], allowInput: boolean) {
    super();
    this.#hosts = specs.map((spec) => {
      const host = new Host(spec, allowInput);
      host.on('connected', (tmux) => this.#follow(host, tmux));
      return host.on('status', () => this.#statusChanged(host));
    });
  }

  get keys(): Key[] {
    return [...this.#byKey.keys()];
  }

  pane(key: Key): Pane | undefined {
    return this.#byKey.get(key)?.pane;
  }

  paneView(key: Key): PaneView | undefined {
    const entry = this.#byKey.get(key);
    return entry && viewOf(entry);
  }

  /** A host that is down lists nothing, as what we last knew of it may no longer be true. */
  hostViews(): HostView[] {
    return this.#hosts.map(({ name, status, reason, tmux }) => {
      const sessions = status === 'up' && tmux ? tmux.sessions : [];
      return { name, status, reason, sessions: sessions.map((session) => this.#sessionView(session)) };
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.#hosts.map((host) => host.close()));
  }

  #follow(host: Host, tmux: Tmux): void {
    for (const pane of tmux.panes) this.#add(host, pane);
    for (const type of TREE_EVENTS) tmux.on(type, () => this.emit('tree'));
    tmux.on('pane-added', ({ pane }) => this.#add(host, pane));
    tmux.on('pane-removed', ({ pane }) => this.#remove(pane));
    tmux.on('pane-changed', ({ pane }) => this.#changed(pane));
    // Listening for activity watches every pane, present and future.
    tmux.on('activity', ({ pane }) => this.#changed(pane));
  }

  #statusChanged(host: Host): void {
    for (const pane of host.tmux?.panes ?? []) this.#changed(pane);
    this.emit('tree');
  }

  #add(host: Host, pane: Pane): void {
    const entry: Entry = { key: ++this.#lastKey, pane, host, timeline: [], cwd: '' };
    this.#byKey.set(entry.key, entry);
    this.#byPane.set(pane, entry);
    this.#changed(pane);
    this.emit('tree');
  }

  #changed(pane: Pane): void {
    const entry = this.#byPane.get(pane);
    if (!entry) return;
    const state = entry.host.status === 'up' ? pane.activity.state : 'unknown';
    entry.timeline = extend(entry.timeline, { state, at: Date.now() });
    entry.cwd = pane.cwd || entry.cwd;
    this.emit('pane', entry.key);
  }

  #remove(pane: Pane): void {
    const entry = this.#byPane.get(pane);
    if (!entry) return;
    this.#byPane.delete(pane);
    this.#byKey.delete(entry.key);
    this.emit('removed', entry.key);
    this.emit('tree');
  }

  #sessionView(session: Session): SessionView {
    const windows = session.windows.map((window) => {
      const { id, name, zoomed, layout } = window;
      const panes = window.panes.flatMap((pane) => this.#byPane.get(pane)?.key ?? []);
      return { id, index: session.indexOf(window), name, zoomed, layout, panes };
    });
    return { id: session.id, name: session.name, windows };
  }
}

function viewOf({ key, pane, host, timeline, cwd }: Entry): PaneView {
  const { id, cols, rows, exitCode } = pane;
  const { state, since, unseen, prompt, promptKind, program = pane.command } = pane.activity;
  const title = pane.title === host.machine ? '' : pane.title;
  const directory = abbreviate(cwd, host.home);
  const activity = { state, since, unseen, prompt, promptKind, program };
  return { key, id, cols, rows, title, directory, exitCode, timeline, ...activity };
}

function abbreviate(path: string, home: string): string {
  const inHome = home.length > 1 && `${path}/`.startsWith(`${home}/`);
  return inHome ? `~${path.slice(home.length)}` : path;
}
