import { cursorLine } from '../classify/question.ts';
import { type Facts, HOLD_MS, type Verdict } from '../facts.ts';
import type { Motion } from './motion.ts';

/** A program at rest runs briefly to echo a key or draw a prompt. Work shorter than this is not reported. */
export const TRANSIENT_MS = 100;
/** The same limit while the prompt is still under the cursor, as during completion or on a loaded machine. */
const TRANSIENT_AT_PROMPT_MS = 750;
/** A verdict that output cannot overturn counts after this long, even if something else keeps printing. */
const LONGEST_HOLD_MS = 2000;

/** One sample's verdict, before the hold times decide whether it counts. */
export interface Finding {
  readonly facts: Facts;
  readonly verdict: Verdict;
  /** When the sample began. */
  readonly at: number;
  /** For how long every sample has given this state. */
  readonly heldMs: number;
}

/** How much longer work must last to be reported. `restingGroup` is the process group that was at rest. */
export function transientLeftMs(
  { facts, verdict, heldMs }: Finding,
  restingGroup: number | undefined,
): number {
  if (
    verdict.evidence === 'mark' ||
    verdict.evidence === 'rule' ||
    verdict.agent ||
    facts.job?.group !== restingGroup
  )
    return 0;
  const promptIsGone = cursorLine(facts).trim() === '' && !facts.modes.alternate;
  return (promptIsGone ? TRANSIENT_MS : TRANSIENT_AT_PROMPT_MS) - heldMs;
}

/** How much longer `idle` or `waiting` must last. A repeat of the `confirmed` state needs almost no time. */
export function holdLeftMs({ facts, verdict, heldMs }: Finding, confirmed: Verdict | undefined): number {
  // A timer may tick beside a dialog for as long as that is open.
  if (verdict.holdMs === HOLD_MS.dialog && verdict.state !== confirmed?.state) return verdict.holdMs - heldMs;
  const showsNewWork = verdict.holdMs === HOLD_MS.tick && confirmed?.holdMs !== HOLD_MS.tick;
  const repeats = verdict.state === confirmed?.state && !showsNewWork;
  const holdMs = repeats ? Math.min(verdict.holdMs, HOLD_MS.burst) : verdict.holdMs;
  const leftMs = holdMs - (repeats ? facts.stillMs : Math.min(facts.stillMs, heldMs));
  const isSure = verdict.ignoresMotion || verdict.overrules || verdict.canRedraw === false;
  return isSure ? Math.min(leftMs, LONGEST_HOLD_MS - heldMs) : leftMs;
}

/** How much longer an animation must stay stopped. */
export function motionLeftMs({ facts, verdict }: Finding, motion: Motion, wasBusy: boolean): number {
  // A person can change whole lines of an editor or a menu too, so there such changes keep a pane busy but never make it so.
  const linesCount = verdict.canRedraw && (wasBusy || (!facts.modes.alternate && facts.modes.cursorVisible));
  return !verdict.ignoresMotion && motion.isAnimated(Boolean(linesCount))
    ? motion.pauseMs - facts.stillMs
    : 0;
}
