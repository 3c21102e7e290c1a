import type { Layout } from '../../control/protocol/layout.ts';

export interface SessionState {
  readonly id: string;
  readonly name: string;
  /** How many people are attached; control clients do not count. */
  readonly attached: number;
  /** In index order. */
  readonly links: readonly WindowLink[];
  readonly activeWindowId: string;
}

/** A window's place in one session. */
export interface WindowLink {
  readonly index: number;
  readonly windowId: string;
}

export interface WindowState {
  readonly id: string;
  readonly name: string;
  readonly sessionIds: readonly string[];
  readonly paneIds: readonly string[];
  readonly activePaneId: string;
  /** The index of the first of `paneIds`, as in the target `work:1.0`. */
  readonly firstPaneIndex: number;
  readonly layout: Layout;
  /** The layout as tmux writes it. */
  readonly layoutText: string;
  readonly zoomed: boolean;
}

export interface PaneState {
  readonly id: string;
  readonly windowId: string;
  readonly cols: number;
  readonly rows: number;
  readonly title: string;
  readonly cwd: string;
  /** The foreground program's name. */
  readonly command: string;
  readonly pid: number;
  readonly tty: string;
  /** What the pane's program last said of its own state with `panewire report`; empty if nothing. */
  readonly report: string;
  /** The mark by which connections share whether its result has been seen; empty if there is none. */
  readonly seen: string;
  readonly dead: boolean;
  /** The status of a dead pane's program; 128 plus the number for a signal. */
  readonly exitCode: number | undefined;
}

/** The whole server at one moment. */
export interface Tree {
  readonly sessions: ReadonlyMap<string, SessionState>;
  readonly windows: ReadonlyMap<string, WindowState>;
  readonly panes: ReadonlyMap<string, PaneState>;
}
