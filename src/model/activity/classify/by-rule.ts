import { busy, type Facts, HOLD_MS, type Verdict } from '../facts.ts';
import { isRunning, watchesTerminal } from '../programs.ts';
import { signThatHolds } from '../rules/match.ts';
import type { ActivityRule } from '../rules/types.ts';
import { readStructure } from '../structure/index.ts';
import { readRuledQuestion, readScreen } from './question.ts';

/** Refines the verdict of general evidence with a rule's signs. No sign hides a dialog, or an agent's status line. */
export function withRule(general: Verdict, rule: ActivityRule, facts: Facts): Verdict {
  const held = signThatHolds(rule, { title: facts.title, rows: rowsForSigns(rule, facts) });
  // The screen's structure has decided, so the rule can only confirm that, or add work or a question.
  const isSeen = general.dialog ? general.agent || general.dialog.pickBy === 'arrows' : general.agent;
  const ruled = { evidence: 'rule', sign: held?.description } as const;
  if (isSeen && (!held || held.state === general.state)) return { ...general, ...ruled };
  if (isSeen && (general.dialog || held?.state === 'idle')) return general;
  if (!held) return withoutSign(general, rule, facts);

  const reason = `A sign of the rule for ${rule.program} holds`;
  const verdict = { ...ruled, state: held.state, reason, agent: general.agent || rule.chat };
  if (held.state === 'busy') return { ...busy('rule', reason), ...verdict };
  const { question, dialog } = held.state === 'waiting' ? readRuledQuestion(facts) : {};
  return { ...verdict, holdMs: HOLD_MS.redraw, ignoresMotion: true, question, dialog };
}

/** What an agent says, or what is typed to it, must not change its state. So its signs see only its footer. */
function rowsForSigns({ chat }: ActivityRule, facts: Facts): readonly string[] {
  const inputBox = chat ? readStructure(facts).inputBox : undefined;
  return facts.screen.rows.slice(inputBox?.bottom ?? 0);
}

function withoutSign(general: Verdict, rule: ActivityRule, facts: Facts): Verdict {
  if (general.state === 'waiting' && readScreen(facts).shape === 'asks') return general;
  // An agent with no input box is starting, redrawing, or showing something that is not understood.
  if (rule.chat)
    return general.state === 'busy'
      ? general
      : { ...general, state: 'waiting', holdMs: HOLD_MS.unknownScreen };
  if (rule.atRest !== 'idle') return general;
  const listens = facts.job?.processes.some(watchesTerminal) && !isRunning(facts.job);
  if (general.state === 'busy' && !(listens && general.evidence === 'process')) return general;
  const reason = `The program asks nothing, and the rule for ${rule.program} has atRest: idle`;
  return { state: 'idle', evidence: 'rule', reason, holdMs: HOLD_MS.guess, canRedraw: true };
}
