import type { EventEmitter } from 'eventemitter3';
import type { PanewireError } from '../common/errors.ts';
import type { Command } from '../control/protocol/quote.ts';
import type { ActivityTracker } from '../model/activity/tracker.ts';
import type { Mirror } from '../model/screen/mirror.ts';
import type { PaneState } from '../model/tree/state.ts';

/** A session, window or pane. Once tmux has removed it, `gone` is the error that its calls give. */
export interface Removable {
  readonly gone: PanewireError | undefined;
}

/** A watched pane's screen and activity. Both stay the same objects across respawns, reconnects and `unwatch`. */
export interface LivePane {
  readonly mirror: Mirror;
  readonly tracker: ActivityTracker;
}

export interface InputOptions {
  /** Higher goes first; equals go in the order they came. 0 by default. */
  priority?: number;
  /** Cancels all input that is still waiting its turn; each such call rejects with `PANE_BUSY`. */
  override?: boolean;
  /** Withdraws the input, unless its turn has come. */
  signal?: AbortSignal;
  /** Keeps the input out of every log, tmux's own included. It is the default at a password question. */
  secret?: boolean;
}

export interface Key {
  /** A name from the tables below, or one character. */
  readonly name: string;
  readonly shift: boolean;
  readonly alt: boolean;
  readonly ctrl: boolean;
}

/** Writes to one pane, for whichever task has its turn in the input queue. */
export interface InputWriter {
  readonly pane: PaneContext;
  readonly live: LivePane;
  /** The task's `secret` option. */
  readonly secret: boolean | undefined;
  readonly pacer: {
    /** Whether the last thing sent was a named key. */
    readonly afterKey: boolean;
    /** Leaves the program time to take the last key on its own. */
    gap(keyDelay: number | undefined): Promise<void>;
    /** Whether the program prints anything within this time of the last input. */
    reactsWithin(ms: number): Promise<boolean>;
  };
  /** Sends exactly these bytes, now. */
  write(data: string | Uint8Array): Promise<void>;
  press(key: Key): Promise<void>;
  /** One paste, bracketed if the program asked. */
  paste(text: string): Promise<void>;
  /** Sends text and keys in turn, leaving the program time around each named key. */
  play(pieces: readonly (Buffer | Key)[], keyDelay: number | undefined): Promise<void>;
}

export interface PaneExit {
  /** Unknown when tmux closed the pane without keeping it. */
  readonly exitCode: number | undefined;
  /** Whether the stream is known to have carried the program's last byte. */
  readonly drained: boolean;
}

export interface PaneContextEvents {
  /** The pane is streamed for the first time. */
  live: [pane: LivePane];
  /** The input queue starts its next task, such as one `submit` or one run. */
  inputTask: [];
  /** A piece of input is being sent; no answer to it has come yet. */
  input: [data: Uint8Array, secret: boolean];
  /** The last input was a run's wrapper. The command's output begins after the OSC that `opening` matches. */
  wrapped: [opening: RegExp];
  /** An input with `override` has cancelled all that was waiting its turn. */
  override: [];
  /** The program ended; no more output follows. */
  exit: [exit: PaneExit];
  /** We are replacing the program; the output from here on is the new one's. `respawn` follows. */
  replacing: [];
  /** A new program took the pane over. */
  respawn: [];
  /** A wait is about to fail for lack of time. */
  timeout: [goal: string, screen: string];
  /** The pane was removed (`PANE_GONE`, after `exit`), or the connection is closed for good. */
  gone: [reason: PanewireError];
}

/** What input, waits, runs and reads need of a pane. `Pane` is the public face of one. */
export interface PaneContext extends Removable {
  readonly id: string;
  /** tmux's version. */
  readonly version: string;
  /** The last known fields; `refresh` brings them up to date. */
  readonly state: PaneState;
  /** Undefined whenever the pane is not streamed. */
  readonly live: LivePane | undefined;
  readonly exit: PaneExit | undefined;
  /** Whether we have typed anything at the present program. */
  readonly typedAt: boolean;
  /** The connection's default for a wait, in milliseconds. */
  readonly waitTimeout: number;
  readonly events: EventEmitter<PaneContextEvents>;
  /** Resolves once the screen is live. A pane that is gone keeps its last screen, if it had one. */
  watch(): Promise<LivePane>;
  /** Keeps `unwatch` from stopping the pane's stream, until the returned function is called. */
  keepWatching(): () => void;
  /** Kills the pane, under the attach lock if its session ends with it. Resolves once the model shows that. */
  close(): Promise<void>;
  /** Fills a paste buffer with bytes that appear in no argument list and not in tmux's message log. */
  loadSecret(bufferName: string, data: Uint8Array): Promise<void>;
  refresh(): Promise<void>;
  /** Brings this pane's fields up to date, as work that has just ended may have changed its directory or command. */
  awaitFields(): Promise<void>;
  /** Runs commands as one line, on the connection that streams this pane. */
  request(...commands: Command[]): Promise<string[][]>;
  /** The same, without waiting behind other panes' output; the reply says nothing of the stream. */
  requestAhead(...commands: Command[]): Promise<string[][]>;
  /** Runs commands that still make sense once the pane is gone. */
  requestOfServer(...commands: Command[]): Promise<string[][]>;
  /** Runs `task` when this pane's input queue reaches it; no other input comes between its writes. */
  enqueue<T>(task: (writer: InputWriter) => Promise<T>, options?: InputOptions): Promise<T>;
  /** Resolves once all input queued so far has been sent or has failed. */
  inputSent(): Promise<void>;
  /** Reports a failure that no caller is waiting for. */
  warn(message: string, error?: unknown): void;
}
