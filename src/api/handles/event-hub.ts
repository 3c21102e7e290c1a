import { ignore } from '../../common/timing.ts';
import type { Engine } from '../engine/engine.ts';
import { EventStream } from './event-stream.ts';
import type { TmuxEvent, TmuxEvents } from './events.ts';
import { Listeners, listenerFailure, NEEDS_WATCHING, type Watcher } from './listeners.ts';
import { Pane, type PaneEvents } from './pane.ts';
import { Session } from './session.ts';
import { Window } from './window.ts';

/** Turns the engine's events into public ones, and hands them to listeners and to `events()` streams. */
export class EventHub {
  readonly listeners: Listeners<TmuxEvents>;
  readonly #engine: Engine;
  readonly #watcher: Watcher;
  readonly #streams = new Set<EventStream>();

  constructor(engine: Engine) {
    this.#engine = engine;
    this.#watcher = {
      stream: () => engine.keepWatchingAll(),
      shallow: () => void engine.judgeAll().catch(ignore),
    };
    this.listeners = new Listeners((error, event) => this.#listenerFailed(error, event), this.#watcher);
    engine.on('session', (type, slot) => this.#emit(type, { session: Session.of(engine, slot) }));
    engine.on('window', (type, slot) => this.#emit(type, { window: Window.of(engine, slot) }));
    engine.on('layout', (slot) =>
      this.#emit('layout', { window: Window.of(engine, slot), layout: slot.state.layout }),
    );
    engine.on('pane', (type, driver, details) => {
      const event = { pane: Pane.of(engine, driver), ...details } as PaneEvents[keyof PaneEvents];
      if (type !== 'pane-added') Pane.emit(type, event);
      this.#emit(type, event);
    });
    engine.on('disconnected', (error, reconnecting) => this.#emit('disconnected', { error, reconnecting }));
    engine.on('reconnected', (restarted) => this.#emit('reconnected', { restarted }));
    engine.on('warning', (message, error) => this.#warn(message, error));
    engine.on('ended', () => {
      for (const stream of this.#streams) stream.end();
    });
  }

  openStream(
    types: readonly string[] | undefined,
    signal: AbortSignal | undefined,
    shallow = false,
  ): EventStream {
    const watched = types?.some((type) => NEEDS_WATCHING.has(type)) ?? true;
    if (watched && shallow) this.#watcher.shallow();
    const endStream = watched && !shallow ? this.#watcher.stream() : ignore;
    const abort = (): void => stream.fail(signal?.reason);
    const stream = new EventStream(types, () => {
      this.#streams.delete(stream);
      endStream();
      signal?.removeEventListener('abort', abort);
    });
    this.#streams.add(stream);
    signal?.addEventListener('abort', abort);
    if (signal?.aborted) abort();
    if (this.#engine.ended) stream.end();
    return stream;
  }

  /** Whether a listener heard it. */
  #emit<Type extends keyof TmuxEvents>(type: Type, event: TmuxEvents[Type]): boolean {
    for (const stream of this.#streams) stream.push({ type, ...event } as TmuxEvent);
    return this.listeners.emit(type, event);
  }

  #warn(message: string, error: unknown): void {
    if (!this.#emit('warning', { message, error })) process.emitWarning(message, 'PanewireWarning');
  }

  #listenerFailed(error: unknown, event: unknown): void {
    const message = listenerFailure(error);
    // A warning about a `warning` listener would never end.
    if (event instanceof Object && 'message' in event) process.emitWarning(message, 'PanewireWarning');
    else this.#warn(message, error);
  }
}
