import { atContinuation, busy, type Facts, HOLD_MS, type Verdict } from '../facts.ts';
import { interactiveShell } from '../programs.ts';
import { SPINNER } from '../shapes.ts';
import { byProcess } from './by-process.ts';
import { withRule } from './by-rule.ts';
import { byScreen } from './by-screen.ts';
import { byShell } from './by-shell.ts';
import { byStructure } from './by-structure.ts';
import { cursorLine, readScreen } from './question.ts';
import { waitingIn } from './waiting-in.ts';

/** Decides a pane's state from the facts alone. Stronger evidence corrects or confirms weaker evidence. */
export function classify(facts: Facts): Verdict {
  const verdict = withMarks(byShell(facts) ?? byProgram(facts), facts);
  if (verdict.state === 'waiting') return { waitingIn: waitingIn(verdict, facts), ...verdict };
  return verdict.state === 'idle' && !verdict.agent ? { ...verdict, exitCode: facts.exitCode } : verdict;
}

function byProgram(facts: Facts): Verdict {
  const general = byStructure(facts) ?? (facts.job && byProcess(facts, facts.job)) ?? byScreen(facts);
  // An agent's prompt is a bare sigil; anything more is the shell, back after the agent.
  const isShellPrompt =
    general.state === 'idle' &&
    general.evidence === 'output' &&
    !general.agent &&
    !/^\W*[❯›>]\s/u.test(cursorLine(facts));
  const rule = isShellPrompt ? undefined : facts.rule;
  return { ...withProgress(rule ? withRule(general, rule, facts) : general, facts), program: rule?.program };
}

/** A progress report or a spinner in the title is work, unless the program has stopped to ask something. */
function withProgress(verdict: Verdict, facts: Facts): Verdict {
  if (verdict.state === 'busy' || verdict.sign || verdict.shell) return verdict;
  if (verdict.state === 'waiting' && readScreen(facts).shape === 'asks') return verdict;
  const { agent } = verdict;
  if (facts.progress) return { ...busy('mark', 'The program reports progress (OSC 9;4)'), agent };
  const spins = verdict.canRedraw && SPINNER.test(facts.title);
  return spins ? { ...busy('output', 'The title shows a spinner'), agent } : verdict;
}

function withMarks(verdict: Verdict, facts: Facts): Verdict {
  const { mark, inRun, job } = facts;
  if (verdict.evidence === 'rule' || verdict.agent) return verdict;
  if (verdict.state === 'busy' && (inRun || mark === 'command'))
    return busy('mark', `A command has started and not ended. ${verdict.reason}`);
  if (mark === undefined || mark === 'command') return verdict;

  // A mark may be stale, so where the kernel can see the shell, the kernel decides.
  const seesShell = verdict.evidence === 'process' && job?.processes.some((each) => interactiveShell(each));
  const state = mark === 'prompt' ? 'idle' : 'waiting';
  if (verdict.state === state)
    return { ...verdict, evidence: 'mark', holdMs: Math.min(verdict.holdMs, HOLD_MS.burst) };
  if (seesShell) return verdict;
  const holdMs = verdict.state === 'busy' ? HOLD_MS.redraw : HOLD_MS.burst;
  const reason = 'The shell has marked its prompt';
  const marked =
    state === 'waiting' ? atContinuation(cursorLine(facts), 'mark', holdMs) : ({ state, holdMs } as const);
  return { evidence: 'mark', reason, ignoresMotion: true, ...marked, program: verdict.program };
}
