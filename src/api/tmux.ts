import { ignore } from '../common/timing.ts';
import { pickSession } from '../control/attach.ts';
import type { Engine } from './engine.ts';
import { EventStream } from './event-stream.ts';
import { type Listener, NEEDS_WATCHING, type TmuxEvent, type TmuxEvents } from './events.ts';
import { Jobs } from './jobs/jobs.ts';
import { newSession, type SessionOptions } from './new-session.ts';
import type { Pane } from './pane.ts';
import type { Program } from './program.ts';
import { onlyReads } from './read-only.ts';
import { type ExecOptions, exec } from './run/exec.ts';
import type { RunResult } from './run/types.ts';
import type { Session, SessionJson } from './session.ts';
import { launch, type SpawnOptions } from './spawn.ts';
import { type SubscribeOptions, type SubscriptionEvent, subscribe } from './subscribe.ts';
import type { Window } from './window.ts';

export interface EventsOptions {
  signal?: AbortSignal;
  /** Only these; by default all of them, which watches every pane. */
  types?: readonly (keyof TmuxEvents)[];
}

/** A connection to one tmux server, and the live model of all that it holds. Made by `connect`. */
export class Tmux {
  /** Background commands with logs. */
  readonly jobs: Jobs;
  readonly #engine: Engine;

  /** @internal */
  constructor(engine: Engine) {
    this.#engine = engine;
    this.jobs = new Jobs(engine);
  }

  /** The server's version, such as `3.3a`. */
  get version(): string {
    return this.#engine.link.version;
  }

  /** The server's socket, on its own machine. Unknown over a caller's transport. */
  get socketPath(): string | undefined {
    return this.#engine.link.server?.socketPath;
  }

  /** False while reconnecting, and after `close()`. */
  get connected(): boolean {
    return this.#engine.link.primary !== undefined;
  }

  get sessions(): Session[] {
    return [...this.#engine.model.tree.sessions.keys()].flatMap(
      (id) => this.#engine.handles.sessions.get(id)?.handle ?? [],
    );
  }

  get windows(): Window[] {
    return [...this.#engine.model.tree.windows.keys()].flatMap((id) => this.window(id) ?? []);
  }

  get panes(): Pane[] {
    return [...this.#engine.model.tree.panes.keys()].flatMap((id) => this.pane(id) ?? []);
  }

  session(idOrName: string): Session | undefined {
    return pickSession(this.sessions, String(idOrName));
  }

  window(id: string): Window | undefined {
    return this.#engine.handles.windows.get(id)?.handle;
  }

  pane(id: string): Pane | undefined {
    return this.#engine.handles.panes.get(id)?.handle;
  }

  /** Runs any tmux command and gives its output lines. Each argument reaches tmux as one argument. */
  command(name: string, ...args: string[]): Promise<string[]> {
    const engine = this.#engine;
    if (engine.settings.readOnly) return this.#readOnlyCommand(name, ...args);
    return engine.link.command([name, ...args]);
  }

  /** Resolves once the model matches the server. */
  sync(): Promise<void> {
    return this.#engine.model.refresh();
  }

  /** Streams all panes, present and future. Resolves once the present ones are live. */
  async watch(): Promise<void> {
    if (this.#engine.link.ended) throw this.#engine.link.ended;
    await this.#engine.streams.watchAll();
  }

  /** Reports a tmux format's value within about a second, and each change. Resolves to a function that ends it. */
  subscribe(
    format: string,
    listener: Listener<SubscriptionEvent>,
    options: SubscribeOptions = {},
  ): Promise<() => void> {
    return subscribe(this.#engine, format, listener, options);
  }

  newSession(options: SessionOptions = {}): Promise<Session> {
    return newSession(this.#engine, options);
  }

  /** A watched pane in a new background window: a shell by default. It stays after its program has ended. */
  async spawn(command?: Program, options: SpawnOptions = {}): Promise<Pane> {
    return (await launch(this.#engine, command, options)).handle;
  }

  /** Runs a command in a window of its own, which closes on success and stays for inspection on failure. */
  exec(command: Program, options: ExecOptions = {}): Promise<RunResult> {
    return exec((...args) => launch(this.#engine, ...args), command, options);
  }

  on<Type extends keyof TmuxEvents>(type: Type, listener: Listener<TmuxEvents[Type]>): this {
    this.#engine.listeners.on(type, listener);
    return this.#watchFor([type]);
  }

  once<Type extends keyof TmuxEvents>(type: Type, listener: Listener<TmuxEvents[Type]>): this {
    this.#engine.listeners.on(type, listener, true);
    return this.#watchFor([type]);
  }

  off<Type extends keyof TmuxEvents>(type: Type, listener: Listener<TmuxEvents[Type]>): this {
    this.#engine.listeners.off(type, listener);
    return this;
  }

  /** Events from now until `close()`. A consumer that falls 16 MiB behind gets `gap` in place of output. */
  events({ signal, types }: EventsOptions = {}): AsyncIterableIterator<TmuxEvent> {
    const { eventStreams, link } = this.#engine;
    const abort = (): void => stream.fail(signal?.reason);
    const stream = new EventStream(types, () => {
      eventStreams.delete(stream);
      signal?.removeEventListener('abort', abort);
    });
    eventStreams.add(stream);
    signal?.addEventListener('abort', abort);
    if (signal?.aborted) abort();
    if (link.ended) stream.end();
    this.#watchFor(types ?? [...NEEDS_WATCHING]);
    return stream;
  }

  toJSON(): { version: string; sessions: SessionJson[] } {
    return { version: this.version, sessions: this.sessions.map((session) => session.toJSON()) };
  }

  /** Detaches. The server and its panes live on, unless the server is private. */
  close(): Promise<void> {
    return this.#engine.link.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Sent as the built-in command, so that an alias of the same name cannot make it do more. */
  async #readOnlyCommand(...command: [string, ...string[]]): Promise<string[]> {
    if (!onlyReads(command)) this.#engine.assertWritable(`run ${command[0]}`);
    return (await this.#engine.request(undefined, command)).flat();
  }

  #watchFor(types: readonly string[]): this {
    if (types.some((type) => NEEDS_WATCHING.has(type))) this.watch().catch(ignore);
    return this;
  }
}
