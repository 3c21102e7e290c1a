import type { WaitOptions } from '../wait.ts';

export interface RunOptions extends WaitOptions {
  /** In milliseconds, ten minutes by default; 0 means none. The command itself is left running. */
  timeout?: number;
  /** Gets text as it is printed: lines end in `\n`, and a `\r` means that the line is drawn again. */
  onOutput?: (text: string) => void;
  /** Keep colours and styles, as SGR sequences. */
  colors?: boolean;
  /** Past this many bytes, 16 MiB by default, only the head and the tail of the output are kept. */
  maxOutput?: number;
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
