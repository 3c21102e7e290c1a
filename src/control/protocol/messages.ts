/** A command's reply: everything from `%begin` to its `%end` or `%error`. */
export interface Block {
  readonly type: 'block';
  readonly ok: boolean;
  readonly time: number;
  readonly number: number;
  /** 1 for commands that this client wrote and their descendants; 0 for hooks and the start-up command. */
  readonly flags: number;
  readonly lines: string[];
}

export interface Output {
  readonly type: 'output';
  readonly paneId: string;
  readonly data: Uint8Array;
  /** From `%extended-output`: how long the bytes waited in tmux. */
  readonly ageMs?: number;
}

type WindowNews = 'window-add' | 'window-close' | 'unlinked-window-add' | 'unlinked-window-close';

export type Notification = Readonly<
  | { type: 'pause' | 'continue' | 'pane-mode-changed'; paneId: string }
  | { type: WindowNews; windowId: string }
  | { type: 'window-renamed' | 'unlinked-window-renamed'; windowId: string; name: string }
  | { type: 'window-pane-changed'; windowId: string; paneId: string }
  | { type: 'layout-change'; windowId: string; layout: string; visibleLayout: string; flags: string }
  | { type: 'session-changed' | 'session-renamed'; sessionId: string; name: string }
  | { type: 'session-window-changed'; sessionId: string; windowId: string }
  | { type: 'sessions-changed' }
  | { type: 'client-session-changed'; client: string; sessionId: string; name: string }
  | { type: 'client-detached'; client: string }
  | { type: 'paste-buffer-changed' | 'paste-buffer-deleted'; name: string }
  | { type: 'message' | 'config-error'; text: string }
  | { type: 'exit'; reason: string }
  | {
      type: 'subscription-changed';
      name: string;
      sessionId: string | undefined;
      windowId: string | undefined;
      windowIndex: number | undefined;
      paneId: string | undefined;
      value: string;
    }
>;

/** A line that is no known notification: a newer tmux's, or a hook's bare output. */
export interface Unknown {
  readonly type: 'unknown';
  readonly line: string;
}

export type ControlMessage = Block | Output | Notification | Unknown;
