/** A pane as the operating system knows it. */
export interface ProbeTarget {
  /** The process that tmux started. */
  readonly pid: number;
  /** The path of its terminal. */
  readonly tty: string;
}

/**
 * - `reading`: blocked in a read of the terminal.
 * - `listening`: the terminal is among the things it waits for.
 * - `possibly`: in a kind of wait that could include the terminal.
 * - `none`: running, or waiting for something else.
 * - `unknown`: the system will not say.
 */
export type TerminalUse = 'reading' | 'listening' | 'possibly' | 'none' | 'unknown';

export interface JobProcess {
  readonly pid: number;
  readonly parent?: number;
  /** The executable's name, with links resolved where possible: `dash`, not `sh`. */
  readonly name: string;
  /** The command line, starting with the name it was called by. */
  readonly args: readonly string[];
  /** One of its threads is using the processor or the disk, or is queued for either. */
  readonly running: boolean;
  readonly terminal: TerminalUse;
  /** While `reading`: the descriptor, and how many bytes it asked for. */
  readonly read?: { readonly fd: number; readonly size: number };
  /** Its wait for the terminal ends by itself within this time. */
  readonly timeoutMs?: number;
  /** It waits for a socket as well as the terminal. */
  readonly sockets?: boolean;
  readonly threads?: number;
  /** Only a side thread waits for the terminal, so the main one may be at work. */
  readonly sideThread?: boolean;
  /** Equal for two waits of one process at the same place in its code. */
  readonly waitSite?: string;
  /** How much it has read so far, from anywhere. */
  readonly bytesRead?: number;
}

/** The processes that own a terminal now. */
export interface ForegroundJob {
  /** The process group's id. */
  readonly group: number;
  readonly processes: readonly JobProcess[];
  /** A further terminal that the job has opened, as `script` and `sudo` do. */
  readonly inner?: { readonly tty: string; readonly job: ForegroundJob };
}

export interface LineMode {
  /** The kernel collects whole lines. */
  readonly canonical: boolean;
  readonly echo: boolean;
}

/** Asks the machine where tmux runs about a pane's processes. `undefined` or a failure means "cannot tell". */
export interface ProcessProbe {
  foreground(target: ProbeTarget): Promise<ForegroundJob | undefined>;
  /** Asked about once a question, so it may be slow. */
  lineMode?(tty: string): Promise<LineMode | undefined>;
}
