import { EventEmitter } from 'eventemitter3';
import { PanewireError } from '../../common/errors.ts';
import { ignore, settlesWithin } from '../../common/timing.ts';
import type { Connection } from '../../control/connection/connection.ts';
import type { Command } from '../../control/protocol/quote.ts';
import type { Server } from '../../control/server/server.ts';
import type { Activity, ActivityState } from '../../model/activity/types.ts';
import { changedFields } from '../../model/tree/diff.ts';
import type { PaneState } from '../../model/tree/state.ts';
import type {
  InputOptions,
  InputWriter,
  LivePane,
  PaneContext,
  PaneContextEvents,
  PaneExit,
  Removable,
} from '../context.ts';
import { InputQueue } from '../input/queue.ts';
import { Lifecycle } from './lifecycle.ts';
import { type OutputFeeds, PaneWatch, type WatchContext } from './pane-watch.ts';
import { SharedSeen } from './shared-seen.ts';

/** The details of each public event about one pane. The handles add the `Pane` itself. */
export interface PaneEventDetails {
  'pane-added': object;
  'pane-changed': object;
  'pane-removed': object;
  output: { readonly data: Uint8Array };
  activity: { readonly previous: ActivityState } & Activity;
  exit: { readonly exitCode: number | undefined };
  gap: object;
  redraw: object;
  bell: object;
  notification: { readonly title?: string; readonly body: string };
}

/** All that a pane's driver may ask of the engine. */
export interface DriverContext extends WatchContext {
  /** tmux's version. */
  readonly version: string;
  readonly waitTimeout: number;
  readonly server: Server | undefined;
  readonly sharesSeen: boolean;
  ready(): Promise<Connection>;
  request(subject: Removable | undefined, ...commands: Command[]): Promise<string[][]>;
  remove(subject: Removable, command: Command): Promise<void>;
  isInView(pane: PaneDriver): boolean;
  refresh(): Promise<void>;
  refreshPane(id: string): Promise<void>;
  assertWritable(action: string): void;
  warn(message: string, error?: unknown): void;
  paneEvent(pane: PaneDriver, type: keyof PaneEventDetails, details: object): void;
}

/** By then a command that has just started has its process, and a quick one has ended. */
const REFRESH_BUSY_AFTER_MS = 10;
/** Work that has met its timeout waits no longer for the fields, should a hook hold tmux's queue. */
const REFRESH_LIMIT_MS = 1000;

/** What stands behind a `Pane`: its state, its screen and activity once watched, and its input queue. */
export class PaneDriver implements PaneContext {
  readonly id: string;
  readonly events = new EventEmitter<PaneContextEvents>();
  readonly lifecycle: Lifecycle;
  readonly watching: PaneWatch;
  readonly seen: SharedSeen;
  state: PaneState;
  gone: PanewireError | undefined;
  typedAt = false;
  readonly #context: DriverContext;
  readonly #feeds: OutputFeeds;
  readonly #input = new InputQueue(this);
  /** What the last `activity` event said of the things that `seen` can change. */
  #announced: string | undefined;
  #refreshTimer: NodeJS.Timeout | undefined;

  constructor(context: DriverContext, feeds: OutputFeeds, state: PaneState) {
    this.id = state.id;
    this.#context = context;
    this.#feeds = feeds;
    this.state = state;
    this.lifecycle = new Lifecycle(this);
    this.watching = new PaneWatch(this, context, feeds, {
      live: (live) => this.#wentLive(live),
      activity: (activity, previous) => this.#activityChanged(activity, previous),
    });
    this.seen = new SharedSeen(this, this.watching, context.sharesSeen, () => this.#seenChanged());
    this.events.on('input', () => {
      this.typedAt = true;
    });
    this.events.on('respawn', () => {
      this.typedAt = false;
    });
  }

  get waitTimeout(): number {
    return this.#context.waitTimeout;
  }

  get version(): string {
    return this.#context.version;
  }

  get exit(): PaneExit | undefined {
    return this.lifecycle.exit;
  }

  get exitCode(): number | undefined {
    return this.state.exitCode ?? this.exit?.exitCode;
  }

  get activity(): Activity {
    return this.seen.activity;
  }

  get live(): LivePane | undefined {
    return this.watching.live;
  }

  watch(): Promise<LivePane> {
    this.watching.standing = true;
    return this.watching.stream();
  }

  keepWatching(): () => void {
    return this.watching.keep();
  }

  refresh(): Promise<void> {
    return this.#context.refresh();
  }

  /** Reads the fields that tmux changes without a notification, such as the directory and the command. */
  async refreshFields(): Promise<void> {
    clearTimeout(this.#refreshTimer);
    if (!this.gone) await this.#context.refreshPane(this.id).catch(ignore);
  }

  async awaitFields(): Promise<void> {
    await settlesWithin(this.refreshFields(), REFRESH_LIMIT_MS);
  }

  /** The client that streams this pane, or else the primary one. */
  async channel(): Promise<Connection> {
    const channel = this.#feeds.sourceOf(this.id) ?? (await this.#context.ready());
    if (this.gone) throw this.gone;
    return channel;
  }

  request(...commands: Command[]): Promise<string[][]> {
    return this.#request('send', commands);
  }

  requestAhead(...commands: Command[]): Promise<string[][]> {
    return this.#request('sendAhead', commands);
  }

  requestOfServer(...commands: Command[]): Promise<string[][]> {
    return this.#context.request(undefined, ...commands);
  }

  async enqueue<T>(task: (writer: InputWriter) => Promise<T>, options?: InputOptions): Promise<T> {
    this.#context.assertWritable('type into a pane');
    const signal = options?.signal;
    let begun = false;
    const begin = (writer: InputWriter): Promise<T> => {
      signal?.throwIfAborted();
      begun = true;
      return task(writer);
    };
    const onceStreamed = (writer: InputWriter): Promise<T> => {
      const streamed = this.watch();
      return this.live ? begin(writer) : streamed.then(() => begin(writer));
    };
    const release = this.keepWatching();
    const done = this.#input.enqueue(onceStreamed, options).finally(release);
    if (!signal) return done;
    // An input's turn can come while tmux is still starting the stream. An abort withdraws it then too.
    return new Promise((resolve, reject) => {
      const abort = (): void => void (begun || reject(signal.reason));
      signal.addEventListener('abort', abort);
      done.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
    });
  }

  async loadSecret(bufferName: string, data: Uint8Array): Promise<void> {
    const { server } = this.#context;
    if (server) return server.ownClients.loadBuffer(bufferName, data);
    this.warn("A transport has no way round tmux's message log, so show-messages has this secret input.");
    await this.requestOfServer(['set-buffer', '-b', bufferName, '--', Buffer.from(data).toString()]);
  }

  close(): Promise<void> {
    return this.#context.remove(this, ['kill-pane', '-t', this.id]);
  }

  /** A pane that a person has on their screen has been seen, as tmux holds for its own bell marks. */
  acknowledgeIfInView(): void {
    if (this.seen.hasNews && this.#context.isInView(this)) void this.seen.acknowledge({ inView: true });
  }

  inputSent(): Promise<void> {
    return this.#input.sent();
  }

  warn(message: string, error?: unknown): void {
    this.#context.warn(message, error);
  }

  emit<Type extends keyof PaneEventDetails>(type: Type, details: PaneEventDetails[Type]): void {
    this.#context.paneEvent(this, type, details);
  }

  changed(before: PaneState): void {
    this.seen.paneChanged(before);
    if (changedFields(before, this.state).every((field) => field === 'seen')) return;
    this.live?.mirror.resized(this.state.cols, this.state.rows);
    this.lifecycle.changed(before);
    this.live?.tracker.paneChanged();
    if (this.watching.shallow) this.#context.followChanges(this.id);
    this.emit('pane-changed', {});
  }

  removed(): void {
    if (!this.gone) this.lifecycle.removed();
    this.end(new PanewireError('PANE_GONE', `Pane ${this.id} no longer exists.`));
    this.emit('pane-removed', {});
  }

  end(reason: PanewireError): void {
    if (this.gone) return;
    this.gone = reason;
    this.watching.end();
    this.events.emit('gone', reason);
  }

  #request(how: 'send' | 'sendAhead', commands: Command[]): Promise<string[][]> {
    const source = this.gone ? undefined : this.#feeds.sourceOf(this.id);
    if (!source) return this.#context.request(this, ...commands);
    return new Promise((resolve, reject) => {
      source[how](commands, (error, replies) => {
        if (error) void this.#context.explain(this, error).then(reject);
        else resolve(replies);
      });
    });
  }

  #wentLive(live: LivePane): void {
    const { mirror, tracker } = live;
    mirror.on('output', (data) => this.emit('output', { data }));
    // A stream that starts again has skipped only what nobody wanted.
    mirror.on('gap', () => this.live && this.emit('gap', {}));
    mirror.on('seeded', () => this.emit('redraw', {}));
    mirror.on('signal', (signal) => {
      if (signal.type === 'bell') this.emit('bell', {});
      else this.lifecycle.notice(signal.code, signal.payload);
    });
    tracker.on('notification', (notification) => this.emit('notification', notification));
    tracker.on('sample', ({ activity }) => this.seen.sampled(activity));
    this.events.emit('live', live);
  }

  #activityChanged(activity: Activity, previous: ActivityState): void {
    // A change of state is when the command and the directory have most likely changed too.
    if (previous !== 'unknown' && this.live) this.#refreshAfter(activity);
    this.seen.activityChanged(activity, previous);
    this.#announce(previous);
  }

  #refreshAfter({ state }: Activity): void {
    clearTimeout(this.#refreshTimer);
    if (state !== 'busy') void this.refreshFields();
    else this.#refreshTimer = setTimeout(() => void this.refreshFields(), REFRESH_BUSY_AFTER_MS).unref();
  }

  #seenChanged(): void {
    if (this.#announced !== undefined && this.#announced !== this.#seenFacts())
      this.#announce(this.activity.state);
  }

  #announce(previous: ActivityState): void {
    this.#announced = this.#seenFacts();
    this.emit('activity', { ...this.activity, previous });
    if (this.seen.hasNews) queueMicrotask(() => this.acknowledgeIfInView());
  }

  #seenFacts(): string {
    const { unseen, exitCode } = this.activity;
    return [unseen, exitCode, this.seen.dismissed].join();
  }
}
