import type { TerminalModes } from '../screen/types.ts';
import { classify } from './classify.ts';
import { busy, HOLD_MS, type Sight, type Verdict } from './facts.ts';
import { Memory } from './memory.ts';
import { Motion } from './motion.ts';
import {
  agentLeftMs,
  BLIP_MS,
  blipLeftMs,
  type Entry,
  type Finding,
  holdLeftMs,
  motionLeftMs,
} from './patience.ts';
import { hasEnter, PendingInput } from './pending-input.ts';
import { cursorLine } from './question.ts';
import type { ActivityRule } from './rules/types.ts';

const SPACE = 32;

/** What a look comes to. */
export interface Outcome {
  /** The verdicts that now count, in order. None if the last one still stands. */
  readonly verdicts: readonly Verdict[];
  /** Look again after this long: what was seen is provisional. */
  readonly recheckMs?: number;
}

/** Turns a pane's input, output and looks into a steady state. It does no I/O, and is told the time. */
export class Observer {
  readonly memory: Memory;
  readonly motion = new Motion();
  readonly input = new PendingInput();
  #outputAt = Number.NEGATIVE_INFINITY;
  #current: Verdict | undefined;
  /** The current verdict, if it has stood its time and no Enter has been sent since. */
  #standing: Verdict | undefined;
  #restingGroup: number | undefined;
  #candidate: { readonly state: Verdict['state']; readonly since: number } | undefined;
  #typed = false;
  #entry: Entry | undefined;

  constructor(rules: readonly ActivityRule[], title: string) {
    this.memory = new Memory(rules, title);
  }

  noteOutput(data: Uint8Array, now: number): void {
    this.#outputAt = now;
    this.input.output(data);
  }

  noteInput(data: Uint8Array, now: number, { alternate }: TerminalModes): void {
    this.input.note(data, now);
    this.motion.interrupt();
    this.#candidate = undefined;
    this.#typed ||= data.some((byte) => byte > SPACE);
    if (!hasEnter(data)) return;

    // Enter is only a key to an editor, and an empty line is nothing to a shell.
    const isKey = alternate && this.#current?.evidence !== 'rule';
    if (this.#isResting && !isKey && (this.#typed || this.#current?.state === 'waiting'))
      this.#entry = { at: now, question: this.#current?.question };
    this.memory.leavePrompt();
    this.#standing = undefined;
    this.#typed = false;
  }

  /** A new program is busy until known otherwise. */
  start(): Verdict {
    return this.#adopt(busy('output'));
  }

  /** panewire's start marker: the command has been read, and is running. */
  startRun(): Verdict {
    this.memory.inRun = true;
    this.input.clear(undefined);
    this.#candidate = undefined;
    return this.#adopt(busy('mark'));
  }

  /** Classifies a look that began at `at`. `date` is the time of day. */
  find(sight: Sight, at: number, date: Date): Finding {
    this.motion.sample(sight.screen, this.#outputAt, date);
    const facts = this.memory.recall(sight, at, at - this.motion.changedAt);
    const verdict = classify(facts);
    const stoodMs = this.#candidate?.state === verdict.state ? at - this.#candidate.since : 0;
    return { facts, verdict, at, stoodMs };
  }

  /** Whether weighing a finding would put its question before the user. */
  wouldAsk(finding: Finding): boolean {
    if (this.#repeatsQuestion(finding)) return false;
    return !this.#current || (holdLeftMs(finding, this.#standing) <= 0 && this.#motionLeftMs(finding) <= 0);
  }

  /** Decides whether a finding has stood long enough to count. */
  weigh(finding: Finding): Outcome {
    const { verdict, at, stoodMs } = finding;
    this.#candidate = { state: verdict.state, since: at - stoodMs };
    if (verdict.state === 'busy') return this.#weighWork(finding);

    const inputMs = this.input.remainingMs(finding.facts.job, at);
    const motionMs = this.#motionLeftMs(finding);
    const holdMs = Math.max(motionMs, holdLeftMs(finding, this.#standing), agentLeftMs(finding, this.#entry));
    if (inputMs <= 0 && holdMs <= 0) return { verdicts: this.#rest(finding) };
    const verdicts = this.#meanwhile(finding, motionMs > 0);
    // Reading makes no output, and an entry shows as work after a blip: both need a look of their own.
    const soon = inputMs > 0 || (this.#entry && this.#isResting) ? BLIP_MS : Number.POSITIVE_INFINITY;
    return { verdicts, recheckMs: Math.min(Math.max(inputMs, holdMs), soon) };
  }

  get #isResting(): boolean {
    return this.#current !== undefined && this.#current.state !== 'busy';
  }

  #motionLeftMs(finding: Finding): number {
    return motionLeftMs(finding, this.motion, !this.#isResting);
  }

  #weighWork(finding: Finding): Outcome {
    const blipMs = this.#isResting && !this.#entry ? blipLeftMs(finding, this.#restingGroup) : 0;
    if (blipMs > 0) return { verdicts: [], recheckMs: blipMs };
    // An agent is not under way just because it is using the processor.
    const entry = finding.facts.rule && finding.verdict.evidence !== 'rule' ? this.#entry : undefined;
    return { verdicts: [this.#adopt(finding.verdict, entry)] };
  }

  /** What to report while a verdict of rest is provisional. */
  #meanwhile({ facts, verdict, at }: Finding, animated: boolean): Verdict[] {
    if (!this.#current) {
      // A first look cannot wait. A blank pane is still starting, and one that shows a timer may be working.
      const isBlank = facts.screen.rows.every((row) => row === '');
      this.#restingGroup = facts.job?.group;
      return [this.#adopt(isBlank || verdict.holdMs === HOLD_MS.tick ? busy('output') : verdict)];
    }
    const isWorking = animated || (this.#entry !== undefined && at - this.#entry.at >= BLIP_MS);
    if (!this.#isResting || !isWorking) return [];
    return [this.#adopt({ ...busy('output'), program: verdict.program }, this.#entry)];
  }

  #rest(finding: Finding): Verdict[] {
    const { facts, verdict } = finding;
    this.input.clear(facts.job, verdict.shell !== undefined);
    this.memory.learn(verdict, facts);
    // A command may be over before any look finds it at work. It was work all the same.
    const missed =
      this.#isResting && this.#entry ? [{ ...busy(verdict.evidence), program: verdict.program }] : [];
    const question = this.#repeatsQuestion(finding) ? this.#standing?.question : verdict.question;
    const rest = this.#adopt({ ...verdict, question });
    this.#standing = rest;
    this.#restingGroup = facts.job?.group;
    return [...missed, rest];
  }

  /** A half-typed answer is not part of the question. */
  #repeatsQuestion({ facts, verdict }: Finding): boolean {
    const question = this.#standing?.question;
    if (verdict.state !== 'waiting' || !question?.kind) return false;
    const isNew = verdict.question?.kind === 'yes-no' && question.kind !== 'yes-no';
    return !isNew && cursorLine(facts).includes(question.text);
  }

  #adopt(verdict: Verdict, entry?: Entry): Verdict {
    this.#current = verdict;
    this.#standing = undefined;
    this.#entry = entry;
    return verdict;
  }
}
