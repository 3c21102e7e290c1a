import { EventEmitter } from 'eventemitter3';
import { messageOf } from '../../common/errors.ts';

/** The events that only a watched pane gives. */
export const NEEDS_WATCHING: ReadonlySet<string> = new Set([
  'output',
  'activity',
  'gap',
  'redraw',
  'bell',
  'notification',
]);

export type Listener<Event> = (event: Event) => unknown;

type OnError = (error: unknown, event: unknown) => void;

export interface WatchOptions {
  /** Follow the activity from captures, which is slower and attaches no client, instead of from a stream. */
  shallow?: boolean;
}

/** How listeners get their panes watched. */
export interface Watcher {
  /** Streams until the returned function is called. */
  stream(): () => void;
  shallow(): void;
}

/** Where the listeners for `activity` go that want no stream. */
const SHALLOW_ACTIVITY = 'shallow-activity';

/**
 * An emitter whose listeners can throw or reject without harm to each other or to the stream. The first
 * listener for an event that needs a stream starts one, and the removal of the last one ends it.
 */
export class Listeners<Events> {
  readonly #emitter = new EventEmitter();
  readonly #watcher: Watcher;
  /** Registered in each listener's place, with the listener as its context. */
  readonly #wrapper: (this: Listener<unknown>, event: unknown) => void;
  #endStream: (() => void) | undefined;

  constructor(onError: OnError, watcher: Watcher) {
    this.#watcher = watcher;
    this.#wrapper = function wrapper(event): void {
      callSafely(this, event, onError);
    };
  }

  on<Type extends keyof Events & string>(
    type: Type,
    listener: Listener<Events[Type]>,
    { once = false, shallow = false }: WatchOptions & { once?: boolean } = {},
  ): void {
    if (typeof listener !== 'function') throw new TypeError(`The listener for "${type}" must be a function.`);
    const name = shallow && type === 'activity' ? SHALLOW_ACTIVITY : type;
    if (once) this.#emitter.once(name, this.#wrapper, listener);
    else this.#emitter.on(name, this.#wrapper, listener);
    if (name === SHALLOW_ACTIVITY) this.#watcher.shallow();
    else if (NEEDS_WATCHING.has(name)) this.#endStream ??= this.#watcher.stream();
  }

  off<Type extends keyof Events & string>(type: Type, listener: Listener<Events[Type]>): void {
    this.#emitter.off(type, this.#wrapper, listener);
    if (type === 'activity') this.#emitter.off(SHALLOW_ACTIVITY, this.#wrapper, listener);
    this.#endUnusedStream();
  }

  /** Whether anyone was listening. */
  emit<Type extends keyof Events & string>(type: Type, event: Events[Type]): boolean {
    if (type === 'activity') this.#emitter.emit(SHALLOW_ACTIVITY, event);
    const heard = this.#emitter.emit(type, event);
    // A `once` listener has removed itself.
    if (heard && this.#emitter.listenerCount(type) === 0) this.#endUnusedStream();
    return heard;
  }

  #endUnusedStream(): void {
    if ([...NEEDS_WATCHING].some((type) => this.#emitter.listenerCount(type) > 0)) return;
    this.#endStream?.();
    this.#endStream = undefined;
  }
}

export function callSafely<Event>(listener: Listener<Event>, event: Event, onError: OnError): void {
  try {
    const result = listener(event);
    if (result instanceof Promise) result.catch((error) => onError(error, event));
  } catch (error) {
    onError(error, event);
  }
}

/** The warning for a listener that has thrown. */
export function listenerFailure(error: unknown): string {
  return `A listener threw: ${messageOf(error)}`;
}
