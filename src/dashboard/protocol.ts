// What the server and the page say to each other: one JSON object a WebSocket message.
// The page compiles this file too, so it imports nothing.

/** Room for a large paste. A longer message closes the socket. */
export const MAX_MESSAGE_BYTES = 1024 * 1024;
/** More terminals than any monitor shows at once. */
export const MAX_VISIBLE_PANES = 256;
/** The server sends a message at least this often, so that the page can tell a dead connection from no news. */
export const HEARTBEAT_MS = 15_000;
/** How far back a pane's timeline goes. */
export const TIMELINE_MS = 15 * 60_000;
/** The keys that a phone's keyboard lacks. */
export const NAMED_KEYS = [
  'Escape',
  'Tab',
  'Shift-Tab',
  'Space',
  'Ctrl-c',
  'Left',
  'Up',
  'Down',
  'Right',
  'Enter',
] as const;
/** So many of a pane's last lines can be read back and searched. */
export const HISTORY_LINES = 10_000;
/** The longest name, filter or text to search for. */
export const MAX_NAME_CHARS = 200;
/** The longest command or directory for a new pane. */
export const MAX_COMMAND_CHARS = 16_000;

/** Unlike tmux's ids, a key is unique across hosts and is never used again, not even by a later dashboard. */
export type PaneKey = number;

export type State = 'busy' | 'waiting' | 'idle' | 'exited' | 'unknown';

/** A state that lasted from `at` until the next span began. */
export interface Span {
  readonly state: State;
  readonly at: number;
}

export interface PaneView {
  readonly key: PaneKey;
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
  readonly waitingIn?: 'question' | 'repl' | 'editor' | 'pager' | 'screen';
  readonly detail?: string;
  readonly choices?: readonly string[];
  /** Its question or its failure needs nobody, until it next changes. */
  readonly dismissed: boolean;
  /** Names the state and the question. An action that brings an old one is refused. */
  readonly stamp: string;
  /** The status of the pane's program or of its shell's last command, where that is known. */
  readonly exitCode?: number;
  /** The end of its last reply, for an idle agent and no other pane. */
  readonly reply?: string;
  /** The last line that it printed. */
  readonly summary: string;
  readonly ports: readonly number[];
  /** The pane has left tmux, and only its last screen is here. */
  readonly closed?: true;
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
  readonly index?: number;
  readonly name: string;
  readonly zoomed: boolean;
  readonly layout: LayoutView;
  readonly panes: readonly PaneKey[];
}

export interface SessionView {
  readonly id: string;
  readonly name: string;
  readonly windows: readonly WindowView[];
}

export interface HostView {
  readonly name: string;
  readonly status: 'connecting' | 'up' | 'down';
  /** Why the host is down. */
  readonly reason?: string;
  readonly sessions: readonly SessionView[];
  /** For each closed pane that is kept, a session and a window with its old names. */
  readonly closed: readonly SessionView[];
}

/** A whole screen: `data` makes a fresh terminal of this size show it. */
export interface Frame {
  readonly type: 'frame';
  readonly key: PaneKey;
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

/** A line of a pane's history that holds the text that was searched for. */
export interface Hit {
  readonly key: PaneKey;
  /** Counted from the first line that can be read back. */
  readonly line: number;
  readonly excerpt: string;
}

/** What each request gives. */
export interface Results {
  readonly answer: { readonly confirmed: boolean };
  readonly start: { readonly key?: PaneKey };
  readonly rename: object;
  readonly close: object;
  /** Lines, with their styles as SGR sequences. */
  readonly history: { readonly text: string };
  /** The panes whose screens show any of the words, each with those words. */
  readonly find: { readonly found: readonly { readonly key: PaneKey; readonly words: readonly string[] }[] };
  /** `more`: some hits were left out. `unread`: how many panes could not be searched. */
  readonly search: { readonly hits: readonly Hit[]; readonly more: boolean; readonly unread: number };
}

export type ServerMessage =
  | { readonly type: 'hello'; readonly allowInput: boolean; readonly startedAt: number }
  | Update
  | Frame
  | { readonly type: 'result'; readonly id: number; readonly result: Results[keyof Results] }
  | { readonly type: 'refused'; readonly id?: number; readonly message: string };

/** These get no result, only a refusal if they fail. */
export type Keystrokes =
  | { readonly type: 'type' | 'paste'; readonly key: PaneKey; readonly text: string }
  | { readonly type: 'press'; readonly key: PaneKey; readonly name: (typeof NAMED_KEYS)[number] };

export type Action =
  /** `reply` is text, or the index of a choice. */
  | {
      readonly type: 'answer';
      readonly key: PaneKey;
      readonly stamp: string;
      readonly reply: string | number;
    }
  /** `host` is an index. An empty text asks for the default. */
  | {
      readonly type: 'start';
      readonly host: number;
      readonly session: string;
      readonly name: string;
      readonly command: string;
      readonly directory: string;
    }
  | { readonly type: 'rename'; readonly key: PaneKey; readonly name: string }
  /** A pane that is not idle is closed only if a person has `confirmed` that. */
  | { readonly type: 'close'; readonly key: PaneKey; readonly confirmed: boolean };

export type Lookup =
  | { readonly type: 'history'; readonly key: PaneKey }
  | { readonly type: 'find'; readonly words: readonly string[] }
  | { readonly type: 'search'; readonly text: string };

export type PageMessage =
  /** These panes, and no others, are on view. */
  | { readonly type: 'show'; readonly keys: readonly PaneKey[] }
  /** The page is ready for this pane's next frame. */
  | { readonly type: 'drawn'; readonly key: PaneKey }
  | { readonly type: 'acknowledge' | 'dismiss'; readonly key: PaneKey; readonly stamp: string }
  | Keystrokes
  /** The result or the refusal has the same `id`. */
  | ((Action | Lookup) & { readonly id: number });
