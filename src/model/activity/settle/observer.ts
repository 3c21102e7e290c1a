import { isBlank } from '../../screen/blank.ts';
import type { TerminalModes } from '../../screen/types.ts';
import { classify } from '../classify/classify.ts';
import { cursorLine } from '../classify/question.ts';
import { busy, type Facts, HOLD_MS, type Sample, type Verdict } from '../facts.ts';
import type { ActivityRule } from '../rules/types.ts';
import { isCountdown } from '../shapes.ts';
import type { Evidence } from '../types.ts';
import { agentLeftMs } from './agent-hold.ts';
import { type Finding, holdLeftMs, motionLeftMs, TRANSIENT_MS, transientLeftMs } from './hold-times.ts';
import { Memory } from './memory.ts';
import { Motion } from './motion.ts';
import { PendingInput } from './pending-input.ts';
import { StandingReport } from './standing-report.ts';
import { type Submission, submissionOf, Typing } from './typing.ts';

/** A wait with no limit of its own ends by output. It is sampled this often all the same. */
const LONGEST_RECHECK_MS = 2000;

/** The result of one sample. */
export interface Outcome {
  /** The verdicts that now count, in order. None if the last one still holds. */
  readonly verdicts: readonly Verdict[];
  /** Set while the state is provisional: sample again after this long. */
  readonly recheckMs?: number;
}

/** Turns a pane's input, output and samples into a steady state. It does no I/O, and is told the time. */
export class Observer {
  readonly memory: Memory;
  readonly motion = new Motion();
  readonly input = new PendingInput();
  readonly report = new StandingReport();
  #facts: Facts | undefined;
  #outputAt = Number.NEGATIVE_INFINITY;
  #current: Verdict | undefined;
  /** The current verdict, if it has lasted its hold time and no Enter has been sent since. */
  #confirmed: Verdict | undefined;
  #restingGroup: number | undefined;
  #candidate: { readonly state: Verdict['state']; readonly since: number } | undefined;
  readonly #typing = new Typing();
  #submission: Submission | undefined;

  constructor(rules: readonly ActivityRule[], title: string) {
    this.memory = new Memory(rules, title);
  }

  noteOutput(data: Uint8Array, now: number): void {
    this.#outputAt = now;
    this.input.output(data, now);
    this.memory.noteOutput(data);
  }

  noteInput(data: Uint8Array, now: number, { alternate }: TerminalModes): void {
    this.input.note(data, now);
    this.motion.interrupt();
    this.#candidate = undefined;
    this.report.noteInput(data);
    const current = this.#current;
    const typed = this.#typing.note(data, current);
    if (typed === undefined) return;

    // Enter is only a key to an editor. A second Enter, for a message that the first did not send, renews it.
    const isKey = alternate && current?.evidence !== 'rule' && !current?.agent && !current?.dialog;
    if (current && !isKey && (this.#isResting || this.#submission))
      this.#submission = submissionOf(typed, now, current, this.#facts) ?? this.#submission;
    this.memory.questions.noteEnter(
      current?.question,
      current?.state === 'waiting' ? typed.trim() : '',
      this.#facts,
    );
    this.memory.leavePrompt();
    this.#confirmed = undefined;
  }

  /** A new program is busy until known otherwise. */
  start(): Verdict {
    return this.#adopt(busy('output', 'A new program is starting'));
  }

  /** Call after a time with no samples. The next one gives a state at once, as the first did. */
  resume(): void {
    this.#current = this.#confirmed = this.#candidate = this.#submission = undefined;
  }

  /** panewire's start marker: the command has been read, and is running. */
  startRun(): Verdict {
    this.memory.inRun = true;
    this.memory.exitStatus.set(undefined);
    this.report.note(undefined, 0);
    this.input.runStarted();
    this.#candidate = undefined;
    return this.#adopt(busy('mark', 'A run has started'));
  }

  /** Classifies a sample that began at `at`. `date` is the time of day. */
  judge(sample: Sample, at: number, date: Date): Finding {
    this.motion.compare(this.memory.agent.withoutFooter(sample), this.#outputAt, date);
    const facts = this.memory.factsFor(sample, at, at - this.motion.changedAt);
    // The status line was the animation, and it is gone.
    if (this.#facts?.agent?.status !== 'none' && facts.agent?.status === 'none') this.motion.interrupt();
    this.#facts = facts;
    const general = classify(facts);
    // The kernel can show the next reader before the screen has left the line that was entered.
    if (!this.input.awaitsNewline) this.memory.questions.learn(general, facts);
    const verdict = this.report.apply(general, facts, at);
    const heldMs = this.#candidate?.state === verdict.state ? at - this.#candidate.since : 0;
    return { facts, verdict, at, heldMs };
  }

  /** Whether `settle` would report the question of this finding as a new one. */
  wouldAsk(finding: Finding): boolean {
    if (this.#repeatsQuestion(finding)) return false;
    return !this.#current || (holdLeftMs(finding, this.#confirmed) <= 0 && this.#motionLeftMs(finding) <= 0);
  }

  /** Whether `settle` would take this finding as a new state of rest, or as the answer to some input. */
  wouldComeToRest(finding: Finding): boolean {
    const { verdict, facts, at } = finding;
    const isNew = this.#current !== undefined && verdict.state !== this.#current.state;
    if (verdict.state === 'busy' || !(isNew || this.input.isPending)) return false;
    return this.input.remainingMs(facts, at) <= 0 && this.#holdMs(finding) <= 0;
  }

  /** Decides whether a finding has lasted long enough to count. */
  settle(finding: Finding): Outcome {
    const { verdict, at, heldMs } = finding;
    this.#candidate = { state: verdict.state, since: at - heldMs };
    if (verdict.state === 'busy') return this.#settleBusy(finding);

    const inputMs = this.input.remainingMs(finding.facts, at);
    const holdMs = this.#holdMs(finding);
    if (inputMs <= 0 && holdMs <= 0) return { verdicts: this.#confirmRest(finding) };
    const verdicts = this.#interimVerdicts(finding, this.#motionLeftMs(finding) > 0);
    // No output will announce that input was read, or that a submitted line now counts as work.
    const isSoon = (inputMs > 0 && Number.isFinite(inputMs)) || (this.#submission && this.#isResting);
    const soon = isSoon ? TRANSIENT_MS : verdict.agent ? HOLD_MS.redraw : LONGEST_RECHECK_MS;
    return { verdicts, recheckMs: Math.min(Math.max(inputMs, holdMs), soon) };
  }

  get #isResting(): boolean {
    return this.#current !== undefined && this.#current.state !== 'busy';
  }

  /** How much longer a finding of rest must last, apart from any input. */
  #holdMs(finding: Finding): number {
    return Math.max(
      this.#motionLeftMs(finding),
      holdLeftMs(finding, this.#confirmed),
      agentLeftMs(finding, this.#submission, !this.#isResting),
    );
  }

  #motionLeftMs(finding: Finding): number {
    return motionLeftMs(finding, this.motion, !this.#isResting);
  }

  #settleBusy(finding: Finding): Outcome {
    const transientMs =
      this.#isResting && !this.#submission ? transientLeftMs(finding, this.#restingGroup) : 0;
    if (transientMs > 0) return { verdicts: [], recheckMs: transientMs };
    // An agent is not under way just because it is using the processor.
    const { facts, verdict } = finding;
    const isStarted = verdict.agent || verdict.evidence === 'rule' || !(facts.rule ?? facts.agent);
    const submission = isStarted ? undefined : this.#submission;
    return { verdicts: [this.#adopt(verdict, submission)] };
  }

  /** What to report while `idle` or `waiting` has not lasted its hold time. */
  #interimVerdicts({ facts, verdict, at }: Finding, animated: boolean): Verdict[] {
    if (!this.#current) {
      // The first sample must give a state at once.
      // A blank pane is still starting, and one that shows a timer may be working.
      const isUnsure = verdict.holdMs === HOLD_MS.tick || verdict.holdMs === HOLD_MS.unknownScreen;
      this.#restingGroup = facts.job?.group;
      return [this.#adopt(isBlank(facts.screen) || isUnsure ? working(verdict, 'output') : verdict)];
    }
    const isWorking =
      animated || (this.#submission !== undefined && at - this.#submission.at >= TRANSIENT_MS);
    if (!this.#isResting || !isWorking) return [];
    return [this.#adopt(working(verdict, 'output'), this.#submission)];
  }

  #confirmRest(finding: Finding): Verdict[] {
    const { facts, verdict } = finding;
    this.input.settled(facts, verdict);
    this.memory.learn(verdict, facts);
    // A command may be over before any sample finds it running. Listeners still get `busy` for it.
    const missed = this.#isResting && this.#submission ? [working(verdict, verdict.evidence)] : [];
    const { question, waitingIn, dialog } = (this.#repeatsQuestion(finding) && this.#confirmed) || verdict;
    const rest = this.#adopt({ ...verdict, question, waitingIn, dialog: verdict.dialog ?? dialog });
    this.#confirmed = rest;
    this.#restingGroup = facts.job?.group;
    return [...missed, rest];
  }

  /** Neither a half-typed answer nor the next second of a countdown makes a new question. */
  #repeatsQuestion({ facts, verdict }: Finding): boolean {
    const question = this.#confirmed?.question;
    if (verdict.state !== 'waiting' || !question?.kind) return false;
    if (isCountdown(question.text)) return isCountdown(verdict.question?.text ?? '');
    const isNew = verdict.question?.kind === 'yes-no' && question.kind !== 'yes-no';
    return !isNew && verdict.dialog?.pickBy !== 'arrows' && cursorLine(facts).includes(question.text);
  }

  #adopt(verdict: Verdict, submission?: Submission): Verdict {
    this.#current = verdict;
    this.#confirmed = undefined;
    this.#submission = submission;
    return verdict;
  }
}

/** `busy`, in place of a verdict of rest that does not count yet. */
function working({ program, agent }: Verdict, evidence: Evidence): Verdict {
  return { ...busy(evidence, 'The pane has not come to rest'), program, agent };
}
