import type { WaitOptions } from '../waits/wait.ts';

/** A string is shell code; an array is a program and its literal arguments. */
export type Command = string | readonly string[];

export interface RunOptions extends WaitOptions {
  /** In milliseconds, ten minutes by default; 0 means none. The command itself is left running. */
  timeout?: number;
  /** Called once, as the line that leads to the command is typed. Until then the run has entered nothing. */
  onTyped?: (paneId: string) => void;
  /** Called once, as the command starts, with the id of its pane. Input sent from then on reaches the command. */
  onStart?: (paneId: string) => void;
  /** Gets text as it is printed: lines end in `\n`, and a `\r` means that the line is drawn again. */
  onOutput?: (text: string) => void;
  /** Keep colours and styles, as SGR sequences. */
  colors?: boolean;
  /** Past this many bytes, 16 MiB by default, only the head and the tail of the output are kept. */
  maxOutput?: number;
  /** For setting a shell up: the command is not drawn or put in the history, and `$?` stays as it was. */
  hidden?: boolean;
}

export interface RunResult {
  /** The final rendered text, `\n`-separated, without the last newline. */
  output: string;
  /** 128 plus the number for a signal, so 130 after Ctrl-C. */
  exitCode: number;
  durationMs: number;
  /** Some output is missing: there was more than `maxOutput`, or tmux skipped it. */
  truncated: boolean;
  /** Where the command ran. */
  paneId: string;
}
