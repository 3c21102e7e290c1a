import type { PanewireError } from '../../common/errors.ts';
import type { Layout } from '../../control/protocol/layout.ts';
import type { Pane, PaneEvents } from './pane.ts';
import type { Session } from './session.ts';
import type { Window } from './window.ts';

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

/** The events of these types. Asking for `output` also gives the `gap`s in it. */
export type EventOf<Type extends keyof TmuxEvents> = Extract<
  TmuxEvent,
  { type: Type | (Type extends 'output' ? 'gap' : never) }
>;
