// What the server and the page say to each other: one JSON object a WebSocket message.
// The page compiles this file too, so it imports nothing.

/** Room for a large paste. A longer message closes the socket. */
export const MAX_MESSAGE_BYTES = 1024 * 1024;
/** More terminals than any monitor shows at once. */
export const MAX_VISIBLE_PANES = 256;
/** The server says something at least this often, so that the page can tell a dead link from a quiet day. */
export const HEARTBEAT_MS = 15_000;
/** How far back a pane's timeline goes. */
export const TIMELINE_MS = 15 * 60_000;
/** The keys that a phone's keyboard lacks. */
export const NAMED_KEYS = ['Escape', 'Tab', 'Up', 'Down', 'Enter', 'Ctrl-c'] as const;

/** Unlike tmux's ids, a key is unique across hosts and is never used again after a server restarts. */
export type Key = number;

export type State = 'busy' | 'waiting' | 'idle' | 'exited' | 'unknown';

/** A state that lasted from `at` until the next span began. */
export interface Span {
  readonly state: State;
  readonly at: number;
}

export interface PaneView {
  readonly key: Key;
  readonly id: string;
  readonly cols: number;
  readonly rows: number;
  /** Empty unless a program has set it. */
  readonly title: string;
  readonly directory: string;
  readonly program: string;
  readonly state: State;
  readonly since: number;
  readonly unseen: boolean;
  readonly prompt?: string;
  readonly promptKind?: 'password' | 'yes-no' | 'menu' | 'text';
  readonly exitCode?: number;
  readonly timeline: readonly Span[];
}

interface Area {
  readonly x: number;
  readonly y: number;
  readonly cols: number;
  readonly rows: number;
}

export interface LayoutCell extends Area {
  readonly type: 'pane';
  readonly paneId: string;
  readonly floating?: true;
}

export type LayoutView =
  | LayoutCell
  | (Area & { readonly type: 'horizontal' | 'vertical'; readonly children: readonly LayoutView[] });

export interface WindowView {
  readonly id: string;
  readonly index: number | undefined;
  readonly name: string;
  readonly zoomed: boolean;
  readonly layout: LayoutView;
  readonly panes: readonly Key[];
}

export interface SessionView {
  readonly id: string;
  readonly name: string;
  readonly windows: readonly WindowView[];
}

export interface HostView {
  readonly name: string;
  readonly status: 'connecting' | 'up' | 'down';
  /** Why it is down. */
  readonly reason?: string;
  readonly sessions: readonly SessionView[];
}

/** A whole screen: `data` makes a fresh terminal of this size show it. */
export interface Frame {
  readonly type: 'frame';
  readonly key: Key;
  readonly cols: number;
  readonly rows: number;
  readonly data: string;
}

/** What has changed. The first one on a socket has everything. A pane that `hosts` no longer lists is gone. */
export interface Update {
  readonly type: 'update';
  /** The server's clock, which every other time refers to. */
  readonly now: number;
  readonly hosts?: readonly HostView[];
  readonly panes: readonly PaneView[];
}

export type ServerMessage =
  | { readonly type: 'hello'; readonly allowInput: boolean; readonly startedAt: number }
  | Update
  | Frame
  | { readonly type: 'refused'; readonly message: string };

export type InputMessage =
  | { readonly type: 'type' | 'paste'; readonly key: Key; readonly text: string }
  | { readonly type: 'press'; readonly key: Key; readonly name: (typeof NAMED_KEYS)[number] }
  /** `since` and `prompt` name the question, so that a late answer cannot land on the next one. */
  | {
      readonly type: 'answer';
      readonly key: Key;
      readonly text: string;
      readonly since: number;
      readonly prompt?: string;
    };

export type PageMessage =
  /** These panes, and no others, are on view. */
  | { readonly type: 'show'; readonly keys: readonly Key[] }
  /** The page is ready for this pane's next frame. */
  | { readonly type: 'drawn'; readonly key: Key }
  | { readonly type: 'acknowledge'; readonly key: Key }
  | InputMessage;
