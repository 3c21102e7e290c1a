import { EventEmitter } from 'eventemitter3';
import type { PanewireError } from '../control/errors.ts';
import type { Layout } from '../control/layout.ts';
import type { Activity, ActivityState } from '../model/activity/types.ts';
import type { Pane } from './pane.ts';
import type { Session } from './session.ts';
import type { Window } from './window.ts';

/** What a pane emits, and its `Tmux` with it. */
export interface PaneEvents {
  'pane-changed': { readonly pane: Pane };
  'pane-removed': { readonly pane: Pane };
  output: { readonly pane: Pane; readonly data: Uint8Array };
  activity: { readonly pane: Pane; readonly previous: ActivityState } & Activity;
  /** The status is unknown for a pane that tmux closed without keeping it. */
  exit: { readonly pane: Pane; readonly exitCode: number | undefined };
  /** Output was skipped. The screen is right again by the time `screen()` resolves. */
  gap: { readonly pane: Pane };
  /** The screen was replaced with tmux's, as after a gap or a resize. Whoever draws it should start afresh. */
  redraw: { readonly pane: Pane };
  bell: { readonly pane: Pane };
  /** The program asked for a desktop notification. */
  notification: { readonly pane: Pane; readonly title?: string; readonly body: string };
}

export interface TmuxEvents extends PaneEvents {
  'session-added': { readonly session: Session };
  'session-changed': { readonly session: Session };
  'session-removed': { readonly session: Session };
  'window-added': { readonly window: Window };
  'window-changed': { readonly window: Window };
  'window-removed': { readonly window: Window };
  'pane-added': { readonly pane: Pane };
  layout: { readonly window: Window; readonly layout: Layout };
  /** `reconnecting` is false if this is the end. */
  disconnected: { readonly error: PanewireError; readonly reconnecting: boolean };
  /** The model has caught up. After a restart, every earlier handle is dead. */
  reconnected: { readonly restarted: boolean };
  warning: { readonly message: string; readonly error?: unknown };
}

/** Any event, with its name as `type`. */
export type TmuxEvent = {
  [Type in keyof TmuxEvents]: { readonly type: Type } & TmuxEvents[Type];
}[keyof TmuxEvents];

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

/** An emitter whose listeners can throw or reject without harm to each other or to the stream. */
export class Listeners<Events> {
  readonly #emitter = new EventEmitter();
  /** Registered in each listener's place, with the listener as its context. */
  readonly #guard: (this: Listener<unknown>, event: unknown) => void;

  constructor(onError: OnError) {
    this.#guard = function guard(event): void {
      callSafely(this, event, onError);
    };
  }

  on<Type extends keyof Events & string>(type: Type, listener: Listener<Events[Type]>, once = false): void {
    if (typeof listener !== 'function') throw new TypeError(`The listener for "${type}" must be a function.`);
    if (once) this.#emitter.once(type, this.#guard, listener);
    else this.#emitter.on(type, this.#guard, listener);
  }

  off<Type extends keyof Events & string>(type: Type, listener: Listener<Events[Type]>): void {
    this.#emitter.off(type, this.#guard, listener);
  }

  /** Whether anyone was listening. */
  emit<Type extends keyof Events & string>(type: Type, event: Events[Type]): boolean {
    return this.#emitter.emit(type, event);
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
