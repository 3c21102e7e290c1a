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
  /** The processor time that it has used so far. It grows in steps of 10 ms, or of a second by Linux's `ps`. */
  readonly cpuMs?: number;
  readonly terminal: TerminalUse;
  /** While `reading`: the descriptor, and how many bytes it asked for. */
  readonly read?: { readonly fd: number; readonly size: number };
  /** The process's wait for the terminal ends by itself within this time. */
  readonly timeoutMs?: number;
  /** The process waits for a socket as well as the terminal. */
  readonly sockets?: boolean;
  /** The process waits for changes to files as well as for the terminal. */
  readonly watchesFiles?: boolean;
  readonly threads?: number;
  /** Only a side thread waits for the terminal, so the main one may be at work. */
  readonly sideThread?: boolean;
  /** Equal for two waits of one process at the same place in its code. */
  readonly waitSite?: string;
  /** How many bytes the process has read so far, from any file. */
  readonly bytesRead?: number;
}

/** The processes that own a terminal now. */
export interface ForegroundJob {
  /** The process group's id. */
  readonly group: number;
  /** Parents come before their children. */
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
  /** Called about once for each question that a pane shows, so it may be slow. */
  lineMode?(tty: string): Promise<LineMode | undefined>;
  /** How many bytes of input the terminal holds that no process has read. In canonical mode only whole lines count. */
  unreadInput?(tty: string): Promise<number | undefined>;
  /**
   * The processes that wait for this terminal from outside its session, as gpg-agent's pinentry does.
   * It searches every process, so it is slow.
   */
  outsideReaders?(tty: string): Promise<readonly JobProcess[] | undefined>;
}
