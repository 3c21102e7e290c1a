import { busy, type Facts, HOLD_MS, type Verdict } from '../facts.ts';
import { readStructure } from '../structure/index.ts';
import { readScreen } from './question.ts';

/**
 * Judges a chat-style agent by its dialog, input box and status line. An agent always listens to the terminal and
 * uses the processor now and then, so the kernel tells nothing about it.
 */
export function byStructure(facts: Facts): Verdict | undefined {
  const { agent } = facts;
  if (!agent) return undefined;
  const { dialog, textField, inputBox } = readStructure(facts);
  const seen = { evidence: 'output', agent: true } as const;
  // A numbered list over a plain prompt may be the end of a reply.
  if (textField || dialog?.pickBy === 'arrows' || dialog?.orientation === 'horizontal') {
    const { question } = readScreen(facts);
    const reason = 'The agent shows a dialog';
    return {
      ...seen,
      state: 'waiting',
      reason,
      holdMs: HOLD_MS.dialog,
      ignoresMotion: true,
      question,
      dialog,
    };
  }
  if (!inputBox) return undefined;
  if (agent.status === 'working') return { ...busy('output', 'The agent shows a status line'), ...seen };
  // A status line that has not moved yet may be a quotation. If it is real, it moves within a tick.
  const holdMs = agent.status === 'doubtful' ? HOLD_MS.tick : HOLD_MS.redraw;
  const reason = 'The agent shows its input box, with no dialog and no moving status line';
  return { ...seen, state: 'idle', reason, holdMs, canRedraw: true };
}
