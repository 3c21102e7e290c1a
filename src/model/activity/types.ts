import type { Choice, Dialog } from './structure/types.ts';

export type { Choice };

export type ActivityState = 'busy' | 'waiting' | 'idle' | 'exited' | 'unknown';

/** The kind of evidence that decided a state, strongest first. */
export type Evidence = 'exit' | 'mark' | 'rule' | 'process' | 'output' | 'silence' | 'none';

export type PromptKind = 'password' | 'yes-no' | 'menu' | 'text';

/** What a `waiting` pane shows. `screen` is a full-screen program that is neither an editor nor a pager. */
export type WaitingIn = 'question' | 'repl' | 'editor' | 'pager' | 'screen';

export interface Activity {
  readonly state: ActivityState;
  readonly evidence: Evidence;
  /** When this state began, in milliseconds since the epoch. */
  readonly since: number;
  /** The pane has stopped working and nobody has acknowledged it. */
  readonly unseen: boolean;
  /** While `waiting`: the question's text. */
  readonly prompt?: string;
  readonly promptKind?: PromptKind;
  readonly waitingIn?: WaitingIn;
  /** While `waiting` at a menu or a dialog: its choices, in order. */
  readonly choices?: readonly Choice[];
  /** What a dialog shows with its question, such as the command or the change to be approved. */
  readonly detail?: string;
  /** While `idle`: the last command's status, where a shell's mark or a run told it. */
  readonly exitCode?: number;
  /** The program that a rule recognised. */
  readonly program?: string;
}

/** An interactive shell at its primary prompt. */
export interface PromptingShell {
  /** `bash`, `zsh`, `fish`, `dash` and so on; `sh` only where it cannot be told what that is. */
  readonly name: string;
  readonly pid?: number;
}

export interface Inspection {
  readonly activity: Activity;
  readonly shell: PromptingShell | undefined;
  /** The program has dealt with the last input, and the state has lasted its hold time. */
  readonly settled: boolean;
  /** The program in front is a chat-style agent, by its rule or because it has shown an input box. */
  readonly agent: boolean;
  /** The dialog whose choices the activity gives. */
  readonly dialog: Dialog | undefined;
  /** Some process of the foreground job was using the processor, or queued for it. Unknown without a probe. */
  readonly running: boolean | undefined;
}

/** A desktop notification that a program asked its terminal to show. */
export interface PaneNotification {
  readonly title?: string;
  readonly body: string;
}
