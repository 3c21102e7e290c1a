import { cleanCommand } from '../../common/words.ts';
import { pickSession } from '../../control/link/attach.ts';
import type { ActivityRule } from '../../model/activity/rules/types.ts';
import type { Activity } from '../../model/activity/types.ts';
import type { Engine } from '../engine/engine.ts';
import { newSession, type SessionOptions } from '../launch/new-session.ts';
import type { Program } from '../launch/program.ts';
import { launch } from '../launch/spawn.ts';
import { exec } from '../run/exec.ts';
import type { RunResult } from '../run/types.ts';
import { type WaitForAnyOptions, waitForAny } from '../waits/any.ts';
import { EventHub } from './event-hub.ts';
import type { EventOf, TmuxEvent, TmuxEvents } from './events.ts';
import { findPaneId } from './find.ts';
import { Jobs } from './jobs.ts';
import type { Listener, WatchOptions } from './listeners.ts';
import { checked } from './option-names.ts';
import { type ExecOptions, type SpawnOptions, withSessionId } from './options.ts';
import { Pane } from './pane.ts';
import { printAs } from './printing.ts';
import { allSessions, Session, type SessionJson } from './session.ts';
import { type SubscribeOptions, type SubscriptionEvent, subscribe } from './subscribe.ts';
import { Suspensions } from './suspensions.ts';
import { Window } from './window.ts';

export interface EventsOptions extends WatchOptions {
  signal?: AbortSignal;
  /** Only these; by default all of them, which watches every pane. */
  types?: readonly (keyof TmuxEvents)[];
}

/** A connection to one tmux server, and the live model of all that it holds. Made by `connect`. */
export class Tmux {
  /** Background commands with logs. */
  readonly jobs: Jobs;
  /** Idle shells that have been saved and closed. */
  readonly suspensions: Suspensions;
  readonly #engine: Engine;
  readonly #events: EventHub;

  /** @internal */
  constructor(engine: Engine) {
    this.#engine = engine;
    this.#events = new EventHub(engine);
    this.suspensions = new Suspensions(this, engine);
    this.jobs = new Jobs(engine);
  }

  /** The server's version, such as `3.3a`. */
  get version(): string {
    return this.#engine.version;
  }

  /** The server's socket, on its own machine. Unknown over a caller's transport. */
  get socketPath(): string | undefined {
    return this.#engine.server?.socketPath;
  }

  /** The tmux program that was found on the server's machine. Unknown over a caller's transport. */
  get tmuxPath(): string | undefined {
    return this.#engine.server?.binary;
  }

  /** False while reconnecting, and after `close()`. */
  get connected(): boolean {
    return this.#engine.connected;
  }

  get sessions(): Session[] {
    return allSessions(this.#engine);
  }

  get windows(): Window[] {
    return [...this.#engine.tree.windows.keys()].flatMap((id) => this.window(id) ?? []);
  }

  get panes(): Pane[] {
    return [...this.#engine.tree.panes.keys()].flatMap((id) => this.pane(id) ?? []);
  }

  session(idOrName: string): Session | undefined {
    return pickSession(this.sessions, String(idOrName));
  }

  window(id: string): Window | undefined {
    return Window.withId(this.#engine, id);
  }

  pane(id: string): Pane | undefined {
    return Pane.withId(this.#engine, id);
  }

  /**
   * A pane by its id, by its window's exact name, or as tmux's `session:window.pane`. A name that fits several
   * windows finds none.
   * @example
   * const server = tmux.find('dev') ?? tmux.find('work:1.0');
   */
  find(target: string): Pane | undefined {
    const id = findPaneId(this.#engine.tree, String(target));
    return id === undefined ? undefined : this.pane(id);
  }

  /**
   * Runs any tmux command and gives its output lines. Each argument reaches tmux as one argument.
   * @example
   * const names = await tmux.command('list-sessions', '-F', '#{session_name}');
   */
  command(name: string, ...args: string[]): Promise<string[]> {
    return this.#engine.command([name, ...args]);
  }

  /** Resolves once the model matches the server. */
  sync(): Promise<void> {
    return this.#engine.refresh();
  }

  /**
   * Streams all panes, present and future, and resolves once the present ones are live. With `shallow`, it only
   * judges them now and keeps their `activity` current.
   */
  watch(options: WatchOptions = {}): Promise<void> {
    const { shallow } = checked(this.#engine, 'watch', options);
    return shallow ? this.#engine.judgeAll() : this.#engine.watchAll();
  }

  /** Undoes `watch()`, and calls `unwatch()` on every pane. */
  unwatch(): Promise<void> {
    return this.#engine.unwatchAll();
  }

  /**
   * Reports a tmux format's value within about a second, and each change. Resolves to a function that ends it.
   * @example
   * const stop = await tmux.subscribe('#{pane_current_path}', console.log, { scope: pane });
   */
  subscribe(
    format: string,
    listener: Listener<SubscriptionEvent>,
    options: SubscribeOptions = {},
  ): Promise<() => void> {
    return subscribe(this.#engine, format, listener, checked(this.#engine, 'subscribe', options));
  }

  /**
   * A detached session with one window.
   * @example
   * const session = await tmux.newSession({ name: 'build', cwd: '/srv/app' });
   */
  async newSession(options: SessionOptions = {}): Promise<Session> {
    const engine = this.#engine;
    const { command } = checked(engine, 'newSession', options);
    return Session.of(engine, await newSession(engine, { ...options, command: cleanCommand(command) }));
  }

  /**
   * A watched pane in a new background window: a shell by default. It stays after its program has ended.
   * @example
   * const server = await tmux.spawn('npm run dev', { name: 'dev' });
   */
  async spawn(command?: Program, options: SpawnOptions = {}): Promise<Pane> {
    const engine = this.#engine;
    const settings = withSessionId(engine, checked(engine, 'spawn', options));
    return Pane.of(engine, await launch(engine, cleanCommand(command), settings));
  }

  /**
   * Runs a command in a window of its own, which closes on success and stays for inspection on failure.
   * @example
   * const { output, exitCode } = await tmux.exec(['git', 'log', '-1']);
   */
  async exec(command: Program, options: ExecOptions = {}): Promise<RunResult> {
    const engine = this.#engine;
    const host = { launch: launch.bind(undefined, engine), warn: (message: string) => engine.warn(message) };
    return exec(host, cleanCommand(command), withSessionId(engine, options));
  }

  /**
   * Resolves with the first of the panes to reach one of `states`; by default, to stop working.
   * @example
   * const { pane, prompt } = await tmux.waitForAny(agents, { states: ['waiting'] });
   */
  async waitForAny(
    panes: Iterable<Pane>,
    options: WaitForAnyOptions = {},
  ): Promise<Activity & { readonly pane: Pane }> {
    const { pane, activity } = await waitForAny([...panes].map(Pane.driverOf), options);
    await pane.refreshFields();
    return { pane: Pane.of(this.#engine, pane), ...activity };
  }

  /** Replaces the `rules` given to `connect`, at once and for every pane. A mistake throws, and changes nothing. */
  setRules(rules: readonly ActivityRule[]): void {
    this.#engine.setRules(rules);
  }

  /**
   * Listens to the whole server. Output and activity events stream every pane until the last such listener is removed.
   * @example
   * tmux.on('exit', ({ pane, exitCode }) => console.log(pane.id, exitCode));
   */
  on<Type extends keyof TmuxEvents>(
    type: Type,
    listener: Listener<TmuxEvents[Type]>,
    options?: WatchOptions,
  ): this {
    this.#events.listeners.on(type, listener, options);
    return this;
  }

  once<Type extends keyof TmuxEvents>(
    type: Type,
    listener: Listener<TmuxEvents[Type]>,
    options?: WatchOptions,
  ): this {
    this.#events.listeners.on(type, listener, { ...options, once: true });
    return this;
  }

  off<Type extends keyof TmuxEvents>(type: Type, listener: Listener<TmuxEvents[Type]>): this {
    this.#events.listeners.off(type, listener);
    return this;
  }

  /**
   * Events from now until `close()`. A consumer that falls 16 MiB behind gets `gap` in place of output.
   * @example
   * for await (const { pane, state } of tmux.events({ types: ['activity'] })) console.log(pane.id, state);
   */
  events<Type extends keyof TmuxEvents>(
    options: EventsOptions & { types: readonly Type[] },
  ): AsyncIterableIterator<EventOf<Type>>;
  events(options?: EventsOptions): AsyncIterableIterator<TmuxEvent>;
  events(options: EventsOptions = {}): AsyncIterableIterator<TmuxEvent> {
    const { signal, types, shallow } = checked(this.#engine, 'events', options);
    return this.#events.openStream(types, signal, shallow);
  }

  toJSON(): { version: string; sessions: SessionJson[] } {
    return { version: this.version, sessions: this.sessions.map((session) => session.toJSON()) };
  }

  /** Detaches. The server and its panes live on, unless the server is private. */
  close(): Promise<void> {
    return this.#engine.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

printAs(Tmux, ({ version, socketPath, connected, sessions }) => ({
  version,
  socketPath,
  connected,
  sessions,
}));
