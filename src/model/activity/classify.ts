import { byProcess } from './by-process.ts';
import { byScreen } from './by-screen.ts';
import { byShell } from './by-shell.ts';
import { busy, continuing, type Facts, HOLD_MS, type Verdict } from './facts.ts';
import { attends, interactiveShell } from './programs.ts';
import { cursorLine, dialogQuestion, readScreen } from './question.ts';
import { stateByRule } from './rules/match.ts';
import type { ActivityRule } from './rules/types.ts';
import { SPINNER } from './shapes.ts';

/** Decides a pane's state from the facts alone. Stronger evidence corrects or confirms weaker evidence. */
export function classify(facts: Facts): Verdict {
  const atShell = byShell(facts);
  if (atShell) return withMarks(atShell, facts);
  const plain = (facts.job && byProcess(facts, facts.job)) ?? byScreen(facts);
  // An agent's input box is a bare sigil; anything more is the shell, back after the agent.
  const isShellPrompt =
    plain.state === 'idle' && plain.evidence === 'output' && !/^\W*[❯›>]\s/u.test(cursorLine(facts));
  const rule = isShellPrompt ? undefined : facts.rule;
  const ruled = rule ? withRule(plain, rule, facts) : plain;
  return { ...withMarks(withProgress(ruled, facts), facts), program: rule?.program };
}

function withRule(plain: Verdict, rule: ActivityRule, facts: Facts): Verdict {
  const state = stateByRule(rule, { title: facts.title, rows: facts.screen.rows });
  const atRest = { evidence: 'rule', holdMs: HOLD_MS.redraw, firm: true } as const;
  if (state === 'busy') return busy('rule');
  if (state === 'idle') return { ...atRest, state };
  if (state === 'waiting') return { ...atRest, state, question: dialogQuestion(facts) };
  if (rule.atRest !== 'idle') return plain;
  if (plain.state === 'waiting' && readScreen(facts).shape === 'asks') return plain;
  const listens = facts.job?.processes.some(attends) && !facts.job.processes.some((each) => each.running);
  const isAtRest = plain.state !== 'busy' || (listens && plain.evidence === 'process');
  return isAtRest ? { ...atRest, state: 'idle', holdMs: HOLD_MS.guess, firm: false, lively: true } : plain;
}

/** A progress report or a spinner in the title is work, unless the program has stopped to ask something. */
function withProgress(verdict: Verdict, facts: Facts): Verdict {
  if (verdict.state === 'busy' || verdict.evidence === 'rule' || verdict.shell) return verdict;
  if (verdict.state === 'waiting' && readScreen(facts).shape === 'asks') return verdict;
  if (facts.progress) return busy('mark');
  return verdict.lively && SPINNER.test(facts.title) ? busy('output') : verdict;
}

function withMarks(verdict: Verdict, facts: Facts): Verdict {
  const { mark, inRun, job } = facts;
  if (verdict.evidence === 'rule') return verdict;
  if (verdict.state === 'busy' && (inRun || mark === 'command')) return busy('mark');
  if (mark === undefined || mark === 'command') return verdict;

  // The kernel is more recent than a mark about a shell that it can see.
  const seesShell = verdict.evidence === 'process' && job?.processes.some((each) => interactiveShell(each));
  const state = mark === 'prompt' ? 'idle' : 'waiting';
  if (verdict.state === state)
    return { ...verdict, evidence: 'mark', holdMs: Math.min(verdict.holdMs, HOLD_MS.burst) };
  if (seesShell) return verdict;
  const holdMs = verdict.state === 'busy' ? HOLD_MS.redraw : HOLD_MS.burst;
  if (state === 'waiting') return continuing(cursorLine(facts), 'mark', holdMs);
  return { state, evidence: 'mark', holdMs, firm: true };
}
