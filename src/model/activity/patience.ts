import { type Facts, HOLD_MS, type Question, type Verdict } from './facts.ts';
import type { Motion } from './motion.ts';
import { cursorLine } from './question.ts';

/** Work in the resting program's own group must last this long: echoing a key or drawing a prompt takes less. */
export const BLIP_MS = 100;
/** The same while the prompt is still under the cursor, as during completion or on a loaded machine. */
const BLIP_AT_PROMPT_MS = 750;
/** How long an agent may take to show that it has started on a message. */
const AGENT_START_MS = 2500;
/** A firm verdict that has stood this long counts, even if something keeps printing in the background. */
const FIRM_MS = 2000;

/** A verdict that does not count yet. */
export interface Finding {
  readonly facts: Facts;
  readonly verdict: Verdict;
  /** When the look began. */
  readonly at: number;
  /** For how long looks have found this state. */
  readonly stoodMs: number;
}

/** A line that was entered at rest, while no work has been seen to follow it. */
export interface Entry {
  readonly at: number;
  /** What it answered. */
  readonly question: Question | undefined;
}

/** How much longer work must last before it ends the rest of the process group `restingGroup`. */
export function blipLeftMs({ facts, verdict, stoodMs }: Finding, restingGroup: number | undefined): number {
  if (verdict.evidence === 'mark' || verdict.evidence === 'rule' || facts.job?.group !== restingGroup)
    return 0;
  const promptIsGone = cursorLine(facts).trim() === '' && !facts.modes.alternate;
  return (promptIsGone ? BLIP_MS : BLIP_AT_PROMPT_MS) - stoodMs;
}

/** How much longer a verdict of rest must stand. One that repeats the `standing` verdict has stood already. */
export function holdLeftMs({ facts, verdict, stoodMs }: Finding, standing: Verdict | undefined): number {
  const showsNewWork = verdict.holdMs === HOLD_MS.tick && standing?.holdMs !== HOLD_MS.tick;
  const repeats = verdict.state === standing?.state && !showsNewWork;
  const holdMs = repeats ? Math.min(verdict.holdMs, HOLD_MS.burst) : verdict.holdMs;
  const leftMs = holdMs - (repeats ? facts.stillMs : Math.min(facts.stillMs, stoodMs));
  return verdict.firm ? Math.min(leftMs, FIRM_MS - stoodMs) : leftMs;
}

/** How much longer an animation must stay stopped. */
export function motionLeftMs({ facts, verdict }: Finding, motion: Motion, wasBusy: boolean): number {
  // A person can change whole lines of an editor or a menu too, so there they only prolong work.
  const linesCount = verdict.lively && (wasBusy || (!facts.modes.alternate && facts.modes.cursorVisible));
  return !verdict.firm && motion.isAnimated(Boolean(linesCount)) ? motion.pauseMs - facts.stillMs : 0;
}

/** How much longer to wait for an agent to react to an entry, unless it has asked something new. */
export function agentLeftMs({ verdict, at }: Finding, entry: Entry | undefined): number {
  if (!entry || verdict.evidence !== 'rule') return 0;
  const movedOn = verdict.state === 'waiting' && verdict.question?.text !== entry.question?.text;
  return movedOn ? 0 : entry.at + AGENT_START_MS - at;
}
