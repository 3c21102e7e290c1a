import type { EventEmitter } from 'eventemitter3';
import type { PanewireError } from '../control/errors.ts';
import type { Command } from '../control/quote.ts';
import type { ActivityTracker } from '../model/activity/tracker.ts';
import type { Mirror } from '../model/screen/mirror.ts';
import type { PaneState } from '../model/state.ts';
import type { InputOptions, InputWriter } from './input/queue.ts';

/** A watched pane's screen and activity. Both stay the same objects across respawns and reconnects. */
export interface LivePane {
  readonly mirror: Mirror;
  readonly tracker: ActivityTracker;
}

export interface PaneExit {
  /** Unknown when tmux closed the pane without keeping it. */
  readonly exitCode: number | undefined;
  /** Whether the stream is known to have carried the program's last byte. */
  readonly drained: boolean;
}

export interface PaneContextEvents {
  /** The pane is now watched. */
  live: [pane: LivePane];
  /** A piece of input is being sent; no answer to it has come yet. */
  input: [data: Uint8Array];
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
export interface PaneContext {
  readonly id: string;
  /** tmux's version. */
  readonly version: string;
  /** The last known fields; `refresh` brings them up to date. */
  readonly state: PaneState;
  readonly live: LivePane | undefined;
  readonly exit: PaneExit | undefined;
  readonly gone: PanewireError | undefined;
  /** Whether we have typed anything at the present program. */
  readonly typedAt: boolean;
  readonly events: EventEmitter<PaneContextEvents>;
  /** Resolves once the screen is live. A pane that is gone keeps its last screen, if it had one. */
  watch(): Promise<LivePane>;
  refresh(): Promise<void>;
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
}
