import { ask, isCertainQuestion, readScreen } from '../classify/question.ts';
import { busy, type Facts, HOLD_MS, type Verdict } from '../facts.ts';
import { isRunning } from '../programs.ts';
import type { Report } from '../report.ts';
import { hasEnter } from './pending-input.ts';

/** A hook runs a moment before its agent redraws, so the screen may disagree with a report for this long. */
const GRACE_MS = 2000;

const ESC = 27;
const CTRL_C = 3;

/** The last report of a pane's program, from when it is made until other evidence contradicts it. */
export class StandingReport {
  #report: (Report & { readonly at: number }) | undefined;
  /** The screen has shown the reported state too: a status line for `busy`, a dialog for `waiting`. */
  #wasShown = false;
  /** Since when an agent that reported `busy` has shown no status line. */
  #looksIdleSince: number | undefined;

  get current(): Report | undefined {
    return this.#report;
  }

  note(report: Report | undefined, now: number): void {
    this.#report = report && { ...report, at: now };
    this.#wasShown = false;
    this.#looksIdleSince = undefined;
  }

  /** Enter ends a wait, and Escape or Ctrl-C ends work. A program that is interrupted seldom reports it. */
  noteInput(data: Uint8Array): void {
    const interrupts = data.includes(CTRL_C) || (data.length === 1 && data[0] === ESC);
    if (interrupts || (this.#report?.state !== 'busy' && hasEnter(data))) this.#report = undefined;
  }

  /** The verdict with the report applied, for a sample that began at `at`. */
  apply(verdict: Verdict, facts: Facts, at: number): Verdict {
    const report = this.#report;
    // A sample that began before the report came can neither bear it out nor contradict it.
    if (!report || at < report.at) return verdict;
    const ageMs = at - report.at;
    const against = this.#contradiction(report, verdict, facts, ageMs);
    // A status line can vanish or be garbled while a hook runs, and an agent that had finished would report that.
    const looksIdle = against && report.state === 'busy' && verdict.state === 'idle' && verdict.agent;
    this.#looksIdleSince = looksIdle ? (this.#looksIdleSince ?? at) : undefined;
    if (this.#looksIdleSince !== undefined && at - this.#looksIdleSince < GRACE_MS)
      return { ...verdict, holdMs: GRACE_MS };
    if (against === 'lasting' || (against && ageMs >= GRACE_MS)) this.#report = undefined;
    if (against) return verdict;
    this.#wasShown ||= verdict.state === report.state && (verdict.agent ?? verdict.dialog) !== undefined;
    // An agent may put its input box away while a hook runs.
    return reported(report, facts.agent ? { ...verdict, agent: true } : verdict);
  }

  #contradiction(
    { state }: Report,
    verdict: Verdict,
    facts: Facts,
    ageMs: number,
  ): 'lasting' | 'for now' | undefined {
    if (verdict.state === state) return undefined;
    const isShell =
      verdict.state === 'idle' &&
      !verdict.agent &&
      verdict.evidence !== 'rule' &&
      verdict.evidence !== 'silence';
    if (isShell || (this.#wasShown && (verdict.agent || state === 'waiting'))) return 'lasting';
    if (verdict.state === 'busy') {
      // Waiting for something other than the terminal is what `waiting` is reported for; going on with work is not.
      const goesOn = ageMs >= GRACE_MS && (facts.stillMs < ageMs - GRACE_MS || isRunning(facts.job));
      return verdict.agent || goesOn ? 'for now' : undefined;
    }
    if (verdict.state === 'idle') return undefined;
    const asks =
      isCertainQuestion(verdict) || (verdict.evidence === 'process' && readScreen(facts).shape === 'asks');
    return asks ? 'for now' : undefined;
  }
}

function reported({ state, prompt }: Report, verdict: Verdict): Verdict {
  const marked = {
    evidence: 'mark',
    reason: `The program reported ${state}`,
    program: verdict.program,
    agent: verdict.agent,
  } as const;
  if (state === 'busy') return { ...busy('mark', marked.reason), ...marked };
  // An agent's hook runs before it draws the dialog, whose choices are worth waiting for.
  const holdMs = verdict.agent ? GRACE_MS : HOLD_MS.burst;
  const base =
    verdict.state === state ? verdict : ({ state, holdMs, canRedraw: true, overrules: true } as const);
  if (state === 'idle') return { ...base, ...marked };
  const stated =
    prompt === undefined
      ? undefined
      : { text: prompt, kind: verdict.question?.kind ?? ask(prompt).question?.kind };
  return { waitingIn: 'question', ...base, ...marked, ...(stated && { question: stated }) };
}
