import type { PanewireError } from './errors.ts';
import type { Command } from './quote.ts';

/** Gets the output lines of each command, or the first failure. */
export type ReplyHandler = (error: PanewireError | undefined, replies: string[][]) => void;

/** Somewhere to send commands. Those of one call share a line, which tmux runs as one step. */
export interface Channel {
  readonly version: string;
  /** `onReply` runs synchronously at the reply's place in the stream, before any later output. */
  send(commands: readonly Command[], onReply: ReplyHandler): void;
  /** The same in order among requests, but the reply may overtake output, and so waits for none. */
  sendAhead(commands: readonly Command[], onReply: ReplyHandler): void;
  request(...commands: Command[]): Promise<string[][]>;
}

/** Runs a POSIX shell script on the machine where tmux runs, and gives its standard output. */
export type RunScript = (script: string) => Promise<string>;
