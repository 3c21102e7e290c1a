import type { ForegroundJob, LineMode } from './probe.ts';
import type { ActivityRule } from './rules/types.ts';
import type { Dialog, View } from './structure/types.ts';
import type { Evidence, PromptingShell, PromptKind, WaitingIn } from './types.ts';

/** One reading of a pane: its screen, its terminal's modes and its processes. */
export interface Sample extends View {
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
  /** Where in its code the shell waited at its last prompt. */
  readonly waitSite?: string;
  /** The shell turns bracketed paste on while it is at its prompt. */
  readonly bracketsPaste: boolean;
}

/** What the program in front has shown so far, if it is a chat-style agent. */
export interface KnownAgent {
  /** What its status line says. One that is `doubtful` has not moved yet, and may be a quotation in a reply. */
  readonly status: 'working' | 'doubtful' | 'none';
  /** When a status line last appeared or changed. */
  readonly statusAppearedAt: number;
  /** It has been `idle`, so it has finished starting. */
  readonly wasReady: boolean;
}

/** The classifier's whole input: one sample, and what is remembered from earlier ones. */
export interface Facts extends Sample {
  /** The pane's title. Empty if a program that has since left set it. */
  readonly title: string;
  readonly mark: Mark | undefined;
  /** A command of `pane.run` has started and not ended. */
  readonly inRun: boolean;
  /** An OSC 9;4 progress report is showing. */
  readonly progress: boolean;
  readonly rule: ActivityRule | undefined;
  readonly knownShell: KnownShell | undefined;
  /** What the line editor of the last prompt has done since, going by bracketed paste. Nothing just after Enter. */
  readonly lineEditor: 'stayed open' | 'closed' | undefined;
  readonly exitCode: number | undefined;
  readonly agent: KnownAgent | undefined;
  /** A question that was at the cursor, and that the program has read no answer to. */
  readonly openQuestion: ScreenReading | undefined;
  /** The last questions at which Enter was sent, and the lines that answered them. */
  readonly answered: readonly string[];
  /** The job has used a good share of the processor since the last sample, with no change on the screen. */
  readonly usesProcessor: boolean;
  /** How long ago two samples in a row last found the job running. */
  readonly sinceRunningMs: number;
  /** For how long the screen has not changed, clocks aside. */
  readonly stillMs: number;
}

export interface Question {
  readonly text: string;
  readonly kind?: PromptKind;
}

/** What a screen shows, as far as asking for input goes. */
export interface ScreenReading {
  /**
   * - `asks`: a question, a menu or a form.
   * - `prompt`: the cursor follows something like `>>> `.
   * - `text`: the cursor follows other text.
   * - `none`: the cursor is on an empty line.
   */
  readonly shape: 'asks' | 'prompt' | 'text' | 'none';
  readonly question?: Question;
  readonly dialog?: Dialog;
}

/** The state that one sample suggests. `idle` and `waiting` are together called "at rest". */
export interface Verdict {
  readonly state: 'busy' | 'waiting' | 'idle';
  readonly evidence: Evidence;
  /** A sentence for `explain()`. */
  readonly reason: string;
  /** `idle` or `waiting` is reported only after the verdict and the screen have stayed the same this long. */
  readonly holdMs: number;
  /** The evidence is so strong that an animation on the screen does not make the pane `busy`. */
  readonly ignoresMotion?: boolean;
  /** The program could change the screen with no input: it has a timer, a socket, a thread or a sibling. */
  readonly canRedraw?: boolean;
  readonly question?: Question;
  readonly dialog?: Dialog;
  readonly waitingIn?: WaitingIn;
  readonly shell?: PromptingShell;
  readonly exitCode?: number;
  /** It was read from the interface of a chat-style agent. */
  readonly agent?: boolean;
  readonly program?: string;
  /** The sign of the program's rule that held, for `explain()`. */
  readonly sign?: string;
  /** A report overrules other evidence, which must be sampled again to see whether it comes to contradict it. */
  readonly overrules?: boolean;
  /** The terminal's line mode could change this verdict or its question's kind. */
  readonly wantsLineMode?: boolean;
}

export function busy(evidence: Evidence, reason: string): Verdict {
  return { state: 'busy', evidence, reason, holdMs: 0 };
}

/** The verdict for a shell at its continuation prompt, such as `> ` after an open quote. */
export function atContinuation(line: string, evidence: Evidence, holdMs: number): Verdict {
  return {
    state: 'waiting',
    evidence,
    reason: 'The shell is at its continuation prompt',
    waitingIn: 'repl',
    holdMs,
    ignoresMotion: true,
    question: { text: line.trim(), kind: 'text' },
  };
}

/** The values of `Verdict.holdMs`: the weaker the evidence, the longer the hold. */
export const HOLD_MS = {
  /** The kernel and the screen agree. */
  none: 0,
  /** Enough for the rest of one burst of output to arrive. */
  burst: 10,
  /** Enough for the rest of a dialog to be drawn. Other parts of the screen may keep changing meanwhile. */
  dialog: 60,
  /** Longer than a redraw, or than the wait for a terminal's answer to a query. */
  redraw: 150,
  /** The screen is all there is to go by. */
  guess: 500,
  /** Longer than the tick of a timer that counts seconds. */
  tick: 1300,
  /** Nothing is known but silence. */
  silence: 2000,
  /** A program that may be an agent shows neither an input box nor a dialog, so it may still be starting. */
  unknownScreen: 5000,
} as const;
