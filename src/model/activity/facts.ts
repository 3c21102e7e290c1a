import type { ScreenText, TerminalModes } from '../screen/types.ts';
import type { ForegroundJob, LineMode } from './probe/types.ts';
import type { ActivityRule } from './rules/types.ts';
import type { Evidence, PromptingShell, PromptKind } from './types.ts';

/** What one look at a pane finds. */
export interface Sight {
  readonly screen: ScreenText;
  readonly modes: TerminalModes;
  /** tmux's name for the foreground program. */
  readonly command: string;
  readonly job: ForegroundJob | undefined;
  readonly lineMode: LineMode | undefined;
}

/** Where the last OSC 133 or 633 mark left the shell. */
export type Mark = 'prompt' | 'continuation' | 'command';

/** What earlier prompts taught about the shell in a pane. */
export interface KnownShell extends Partial<PromptingShell> {
  readonly prompts: readonly string[];
  readonly waitSite?: string;
  /** It turns bracketed paste on at its prompt. */
  readonly bracketsPaste: boolean;
}

/** All that the classifier goes by: a look, and what is remembered from before it. */
export interface Facts extends Sight {
  /** Empty unless the program in front may have set it. */
  readonly title: string;
  readonly mark: Mark | undefined;
  /** Between panewire's own run markers. */
  readonly inRun: boolean;
  /** An OSC 9;4 progress report is showing. */
  readonly progress: boolean;
  readonly rule: ActivityRule | undefined;
  readonly knownShell: KnownShell | undefined;
  /** For how long the screen has not changed, clocks aside. */
  readonly stillMs: number;
}

export interface Question {
  readonly text: string;
  readonly kind?: PromptKind;
}

export interface Verdict {
  readonly state: 'busy' | 'waiting' | 'idle';
  readonly evidence: Evidence;
  /** A verdict of rest is provisional until it, and the screen, have stood this long. */
  readonly holdMs: number;
  /** Movement on the screen does not overrule it. */
  readonly firm?: boolean;
  /** The program could change the screen with no input: it has a timer, a socket, a thread or a sibling. */
  readonly lively?: boolean;
  readonly question?: Question;
  readonly shell?: PromptingShell;
  readonly program?: string;
  /** The terminal's line mode could change this verdict or its question's kind. */
  readonly wantsLineMode?: boolean;
}

export function busy(evidence: Evidence): Verdict {
  return { state: 'busy', evidence, holdMs: 0 };
}

/** A shell is at its secondary prompt, `line`. */
export function continuing(line: string, evidence: Evidence, holdMs: number): Verdict {
  return { state: 'waiting', evidence, holdMs, firm: true, question: { text: line.trim(), kind: 'text' } };
}

/** How long each kind of evidence must stand before a pane counts as at rest. */
export const HOLD_MS = {
  /** The kernel and the screen agree. */
  none: 0,
  /** Enough for the rest of one burst of output to arrive. */
  burst: 10,
  /** Longer than a redraw, or than the wait for a terminal's answer to a query. */
  redraw: 150,
  /** The screen is all there is to go by. */
  guess: 500,
  /** Longer than the tick of a timer that counts seconds. */
  tick: 1300,
  /** Nothing is known but silence. */
  silence: 2000,
} as const;
