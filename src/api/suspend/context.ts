// What suspending needs of a pane and of a connection. The public `Pane` and `Tmux` have these shapes.

import type { Activity } from '../../model/activity/types.ts';
import type { Screen } from '../../model/screen/types.ts';
import type { Program, ProgramOptions } from '../launch/program.ts';
import type { HistoryOptions } from '../reading/history.ts';
import type { RunOptions, RunResult } from '../run/types.ts';
import type { WaitOptions } from '../waits/wait.ts';

export interface ShellWindow {
  readonly id: string;
  readonly name: string;
  readonly panes: readonly unknown[];
  readonly sessions: readonly {
    readonly name: string;
    readonly attached: number;
    readonly windows: readonly unknown[];
    readonly activeWindow: unknown;
  }[];
}

export interface ShellPane {
  readonly id: string;
  readonly pid: number;
  readonly cols: number;
  readonly rows: number;
  readonly command: string;
  readonly activity: Activity;
  readonly window: ShellWindow;
  screen(): Promise<Screen>;
  history(options: HistoryOptions): Promise<string>;
  press(...keys: string[]): Promise<void>;
  paste(text: string): Promise<void>;
  run(command: Program, options: RunOptions): Promise<RunResult>;
  waitForIdle(options: WaitOptions): Promise<Activity>;
  waitForStable(): Promise<unknown>;
  kill(): Promise<void>;
}

export type PaneEventName = 'output' | 'activity' | 'pane-removed';

export interface ShellServer<Pane extends ShellPane = ShellPane> {
  readonly panes: readonly Pane[];
  pane(id: string): Pane | undefined;
  command(name: string, ...args: string[]): Promise<string[]>;
  sync(): Promise<void>;
  spawn(
    command: Program | undefined,
    options: ProgramOptions & { name?: string; session?: string; cols?: number; rows?: number },
  ): Promise<Pane>;
  on(type: PaneEventName, listener: (event: { pane: Pane }) => void): unknown;
  off(type: PaneEventName, listener: (event: { pane: Pane }) => void): unknown;
}
