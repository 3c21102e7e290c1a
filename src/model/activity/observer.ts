import type { ScreenText, TerminalModes } from '../screen/types.ts';
import { classify } from './classify.ts';
import { busy, type Facts, HOLD_MS, type Question, type Sight, type Verdict } from './facts.ts';
import { Memory } from './memory.ts';
import { Motion } from './motion.ts';
import { hasEnter, PendingInput } from './pending-input.ts';
import { cursorLine } from './question.ts';
import type { ActivityRule } from './rules/types.ts';

/** Work in the resting program's own group must last this long: echoing a key or drawing a prompt takes less. */
const BLIP_MS = 100;
/** The same while the prompt is still under the cursor, as during completion or on a loaded machine. */
const BLIP_AT_PROMPT_MS = 750;
/** How long an agent may take to show that it has started on a message. */
const AGENT_START_MS = 2500;
/** A firm verdict that has stood this long counts, even if something keeps printing in the background. */
const FIRM_MS = 2000;

/** What a look comes to. */
export interface Outcome {
  /** The verdicts that now count, in order. None if the last one still stands. */
  readonly verdicts: readonly Verdict[];
  readonly program: string | undefined;
  /** Look again after this long: what was seen is provisional. */
  readonly recheckMs: number | undefined;
}

export interface Finding {
  readonly facts: Facts;
  readonly verdict: Verdict;
}

/** Turns a pane's inputs, outputs and looks into a steady state. It does no I/O, and is told the time. */
export class Observer {
  readonly memory: Memory;
  readonly motion = new Motion();
  readonly input = new PendingInput();
  outputAt = Number.NEGATIVE_INFINITY;
  #current: Verdict | undefined;
  #restingGroup: number | undefined;
  #candidate: { readonly state: Verdict['state']; readonly since: number } | undefined;
  /** The current verdict was made at first sight, and has not stood its time. */
  #isGuess = false;
  #typed = false;
  /** A line was entered at rest, and no work has been seen to follow yet. */
  #entered: { readonly at: number; readonly question: Question | undefined } | undefined;

  constructor(rules: readonly ActivityRule[], title: string) {
    this.memory = new Memory(rules, title);
  }

  noteOutput(data: Uint8Array, now: number): void {
    this.outputAt = now;
    this.input.output(data);
  }

  noteInput(data: Uint8Array, now: number, { alternate }: TerminalModes): void {
    this.input.note(data, now);
    this.motion.interrupt();
    this.#typed ||= data.some((byte) => byte > 32);
    if (!hasEnter(data)) return;
    this.memory.leavePrompt();
    const current = this.#current;
    // Enter is only a key to an editor, and an empty line is nothing to a shell.
    const isKey = alternate && current?.evidence !== 'rule';
    if (current && current.state !== 'busy' && !isKey && (this.#typed || current.state === 'waiting'))
      this.#entered = { at: now, question: current.question };
    this.#typed = false;
  }

  /** A new program is busy until known otherwise. */
  start(): Verdict {
    return this.#adopt(busy('output'));
  }

  showsKnownPrompt({ beforeCursor }: ScreenText): boolean {
    return this.memory.knowsPrompt(beforeCursor);
  }

  /** Whether a finding would bring a new state or a new question, were it weighed now. */
  isAboutToRest({ facts, verdict }: Finding, now: number): boolean {
    const kept = this.#withQuestionKept(verdict, facts) !== verdict;
    const stoodMs = this.#candidate?.state === verdict.state ? now - this.#candidate.since : 0;
    return !kept && (!this.#current || this.#holdMs(verdict, facts, stoodMs) <= 0);
  }

  /** panewire's start marker: the command was read, and is running. */
  startRun(): Verdict {
    this.memory.inRun = true;
    this.input.clear(undefined);
    return this.#adopt(busy('mark'));
  }

  /** Classifies a look that began at `now`. `date` is the time of day. */
  find(sight: Sight, now: number, date: Date): Finding {
    this.motion.sample(sight.screen, this.outputAt, date);
    const facts = this.memory.recall(sight, now - this.motion.changedAt);
    return { facts, verdict: classify(facts) };
  }

  /** Decides whether a finding has stood long enough to count. */
  weigh({ facts, verdict }: Finding, now: number): Outcome {
    if (this.#candidate?.state !== verdict.state) this.#candidate = { state: verdict.state, since: now };
    const stoodMs = now - this.#candidate.since;
    const outcome =
      verdict.state === 'busy'
        ? this.#weighWork(verdict, facts, stoodMs)
        : this.#weighRest(verdict, facts, now, stoodMs);
    const program = this.#current?.shell ? undefined : facts.rule?.program;
    return { ...outcome, program };
  }

  #weighWork(verdict: Verdict, facts: Facts, stoodMs: number): Omit<Outcome, 'program'> {
    const resting = this.#current !== undefined && this.#current.state !== 'busy';
    const isPlain =
      verdict.evidence === 'mark' || verdict.evidence === 'rule' || facts.job?.group !== this.#restingGroup;
    const needsMs = cursorLine(facts).trim() === '' && !facts.modes.alternate ? BLIP_MS : BLIP_AT_PROMPT_MS;
    if (resting && !isPlain && !this.#entered && stoodMs < needsMs)
      return { verdicts: [], recheckMs: needsMs - stoodMs };
    // An agent is not under way just because it is using the processor.
    const entered = facts.rule && verdict.evidence !== 'rule' ? this.#entered : undefined;
    const verdicts = [this.#adopt(verdict)];
    this.#entered = entered;
    return { verdicts, recheckMs: undefined };
  }

  #weighRest(verdict: Verdict, facts: Facts, now: number, stoodMs: number): Omit<Outcome, 'program'> {
    const inputMs = this.input.remainingMs(facts.job, now);
    const animated = !verdict.firm && this.motion.isAnimated(this.#countsLines(verdict, facts));
    const motionMs = animated ? this.motion.pauseMs - facts.stillMs : 0;
    const holdMs = Math.max(
      motionMs,
      this.#holdMs(verdict, facts, stoodMs),
      this.#agentStartMs(verdict, now),
    );
    const resting = this.#current !== undefined && this.#current.state !== 'busy';

    if (inputMs > 0 || holdMs > 0) {
      const recheckMs = Math.max(Math.min(inputMs, BLIP_MS), holdMs);
      if (!this.#current) return { verdicts: [this.#adopt(firstGuess(verdict, facts), facts)], recheckMs };
      const isWorking = motionMs > 0 || (this.#entered !== undefined && now - this.#entered.at >= BLIP_MS);
      if (resting && isWorking) this.#current = busy('output');
      return { verdicts: resting && isWorking ? [busy('output')] : [], recheckMs };
    }
    this.input.clear(facts.job);
    this.memory.learn(verdict, facts);
    // A command may be over before any look finds it at work. It was work all the same.
    const missed = resting && this.#entered ? [busy(verdict.evidence)] : [];
    return {
      verdicts: [...missed, this.#adopt(this.#withQuestionKept(verdict, facts), facts)],
      recheckMs: undefined,
    };
  }

  #countsLines({ lively }: Verdict, { modes }: Facts): boolean {
    return Boolean(lively) && (this.#current?.state === 'busy' || (!modes.alternate && modes.cursorVisible));
  }

  #holdMs({ state, holdMs, firm }: Verdict, { stillMs }: Facts, stoodMs: number): number {
    if (holdMs === 0) return 0;
    const needsMs = holdMs - Math.min(stillMs, stoodMs);
    // A pane that stays as it was needs only the end of the burst.
    if (state === this.#current?.state && !this.#entered && !this.#isGuess)
      return Math.min(needsMs, HOLD_MS.burst - stillMs, BLIP_MS);
    return firm ? Math.min(needsMs, FIRM_MS - stoodMs) : needsMs;
  }

  #agentStartMs({ state, evidence, question }: Verdict, now: number): number {
    if (!this.#entered || evidence !== 'rule') return 0;
    const movedOn = state === 'waiting' && question?.text !== this.#entered.question?.text;
    return movedOn ? 0 : this.#entered.at + AGENT_START_MS - now;
  }

  /** A half-typed answer is not part of the question. */
  #withQuestionKept(verdict: Verdict, facts: Facts): Verdict {
    const question = this.#current?.question;
    if (verdict.state !== 'waiting' || !question?.kind || this.#entered || this.#isGuess) return verdict;
    const line = cursorLine(facts).trim();
    const isNewQuestion = verdict.question?.kind === 'yes-no' && question.kind !== 'yes-no';
    return line.includes(question.text) && !isNewQuestion ? { ...verdict, question } : verdict;
  }

  #adopt(verdict: Verdict, facts?: Facts): Verdict {
    this.#isGuess = this.#current === undefined && verdict.holdMs > 0;
    this.#current = verdict;
    this.#entered = undefined;
    if (facts) this.#restingGroup = facts.job?.group;
    return verdict;
  }
}

/** A first look cannot wait. A pane that has shown nothing yet is starting; one that shows a timer may be working. */
function firstGuess(verdict: Verdict, { screen }: Facts): Verdict {
  const isBlank = screen.rows.every((row) => row === '');
  return isBlank || verdict.holdMs === HOLD_MS.tick ? busy('output') : verdict;
}
