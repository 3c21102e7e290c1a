import { EventEmitter } from 'eventemitter3';
import { ignore } from '../common/timing.ts';
import type { Connection } from '../control/connection.ts';
import { PanewireError } from '../control/errors.ts';
import type { Command } from '../control/quote.ts';
import { ActivityTracker } from '../model/activity/tracker.ts';
import { Mirror } from '../model/screen/mirror.ts';
import type { PaneState } from '../model/state.ts';
import type { Engine } from './engine.ts';
import { Listeners, type PaneEvents, type TmuxEvents } from './events.ts';
import { type InputOptions, InputQueue, type InputWriter } from './input/queue.ts';
import { Lifecycle } from './lifecycle.ts';
import { Pane } from './pane.ts';
import type { LivePane, PaneContext, PaneContextEvents, PaneExit } from './pane-context.ts';

/** What stands behind a `Pane`: its state, its screen and activity once watched, and its input queue. */
export class PaneDriver implements PaneContext {
  readonly id: string;
  readonly engine: Engine;
  readonly events = new EventEmitter<PaneContextEvents>();
  readonly listeners: Listeners<PaneEvents>;
  readonly lifecycle: Lifecycle;
  readonly handle: Pane;
  state: PaneState;
  live: LivePane | undefined;
  gone: PanewireError | undefined;
  /** Someone has asked for it to be watched, so a failed try is repeated. */
  wanted = false;
  typedAt = false;
  readonly #input = new InputQueue(this);
  #watching: Promise<LivePane> | undefined;

  constructor(engine: Engine, state: PaneState) {
    this.id = state.id;
    this.engine = engine;
    this.state = state;
    this.listeners = new Listeners((error) => engine.listenerFailed(error));
    this.lifecycle = new Lifecycle(this);
    this.handle = new Pane(this);
    this.events.on('input', () => {
      this.typedAt = true;
    });
    this.events.on('respawn', () => {
      this.typedAt = false;
    });
  }

  get version(): string {
    return this.engine.link.version;
  }

  get exit(): PaneExit | undefined {
    return this.lifecycle.exit;
  }

  watch(): Promise<LivePane> {
    this.wanted = true;
    this.#watching ??= this.#startWatching().catch(async (error) => {
      const reason = await this.engine.explain(this, error);
      this.#watching = undefined;
      throw reason;
    });
    return this.#watching;
  }

  refresh(): Promise<void> {
    return this.engine.model.refresh();
  }

  /** Reads the fields that tmux changes without a word, such as the directory and the command. */
  async refreshFields(): Promise<void> {
    if (!this.gone) await this.engine.model.refreshPane(this.id).catch(ignore);
  }

  /** The client that streams this pane, or else the primary one. */
  async channel(): Promise<Connection> {
    const channel = this.engine.streams.sourceOf(this.id) ?? (await this.engine.link.ready());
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
    return this.engine.request(undefined, ...commands);
  }

  async enqueue<T>(task: (writer: InputWriter) => Promise<T>, options?: InputOptions): Promise<T> {
    this.engine.assertWritable('type into a pane');
    return this.#input.enqueue(task, options);
  }

  inputSent(): Promise<void> {
    return this.#input.sent();
  }

  /** Emits on the pane, then on its `Tmux`. */
  emit<Type extends keyof PaneEvents>(type: Type, details: Omit<PaneEvents[Type], 'pane'>): void {
    const event = { pane: this.handle, ...details } as TmuxEvents[Type];
    this.listeners.emit(type, event);
    this.engine.emit(type, event);
  }

  added(): void {
    this.engine.emit('pane-added', { pane: this.handle });
  }

  changed(before: PaneState): void {
    this.live?.mirror.resized(this.state.cols, this.state.rows);
    this.lifecycle.changed(before);
    this.live?.tracker.paneChanged();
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
    this.engine.streams.drop(this.id);
    this.live?.tracker.dispose();
    this.events.emit('gone', reason);
  }

  #request(how: 'send' | 'sendAhead', commands: Command[]): Promise<string[][]> {
    const source = this.gone ? undefined : this.engine.streams.sourceOf(this.id);
    if (!source) return this.engine.request(this, ...commands);
    return new Promise((resolve, reject) => {
      source[how](commands, (error, replies) => {
        if (error) void this.engine.explain(this, error).then(reject);
        else resolve(replies);
      });
    });
  }

  async #startWatching(): Promise<LivePane> {
    const mirror = await Mirror.create(this.id, this.version, this.state);
    if (this.gone) throw this.gone;
    // Output can follow the seed in the same chunk, so everyone must be listening by then.
    mirror.once('seeded', () => this.#goLive(mirror));
    await this.engine.streams.follow(this, mirror);
    const live = this.live as LivePane;
    await live.tracker.ready;
    return live;
  }

  #goLive(mirror: Mirror): void {
    const { probe, rules } = this.engine.settings;
    const tracker = new ActivityTracker({
      mirror,
      pane: () => this.state,
      refresh: () => this.refreshFields(),
      probe,
      rules,
    });
    this.live = { mirror, tracker };
    mirror.on('output', (data) => this.emit('output', { data }));
    mirror.on('gap', () => this.emit('gap', {}));
    mirror.on('seeded', () => this.emit('redraw', {}));
    mirror.on('signal', (signal) => {
      if (signal.type === 'bell') this.emit('bell', {});
      else this.lifecycle.notice(signal.code, signal.payload);
    });
    tracker.on('notification', (notification) => this.emit('notification', notification));
    tracker.on('change', (activity, previous) => {
      // A change of state is when the command and the directory have most likely changed too.
      if (previous !== 'unknown') void this.refreshFields();
      this.emit('activity', { ...activity, previous });
    });
    if (this.exit) tracker.exited();
    this.events.emit('live', this.live);
  }
}
