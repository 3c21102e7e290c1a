import type { PanewireError } from '../../common/errors.ts';
import type { Command } from '../protocol/quote.ts';

/** A command that serves only to mark a place in the stream. */
export const NO_OPERATION: Command = ['display-message', '-p', ''];

/** Gets the output lines of each command, or the first failure. */
export type ReplyHandler = (error: PanewireError | undefined, replies: string[][]) => void;

/** Somewhere to send commands. Those of one call share a line, which tmux runs as one step. */
export interface Channel {
  readonly version: string;
  /** `onReply` runs synchronously at the reply's place in the stream, before any later output. */
  send(commands: readonly Command[], onReply: ReplyHandler): void;
  /** Like `send`, and in order with it, but the reply may overtake pane output instead of waiting behind it. */
  sendAhead(commands: readonly Command[], onReply: ReplyHandler): void;
  request(...commands: Command[]): Promise<string[][]>;
}

/** Runs a POSIX shell script on the machine where tmux runs, and gives its standard output. */
export type RunScript = (script: string) => Promise<string>;
