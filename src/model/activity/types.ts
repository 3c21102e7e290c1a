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
