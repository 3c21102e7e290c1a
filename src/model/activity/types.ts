export type ActivityState = 'busy' | 'waiting' | 'idle' | 'exited' | 'unknown';

/** The kind of evidence that decided a state, strongest first. */
export type Evidence = 'exit' | 'mark' | 'rule' | 'process' | 'output' | 'silence' | 'none';

export type PromptKind = 'password' | 'yes-no' | 'menu' | 'text';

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
  /** The pane has dealt with the last input, and the verdict is not provisional. */
  readonly settled: boolean;
}

/** A desktop notification that a program asked its terminal to show. */
export interface PaneNotification {
  readonly title?: string;
  readonly body: string;
}
