// A control client has to be attached to some session, and tmux treats it there as it would a person. This
// file picks the session in which that is noticed least.

import type { Person, SessionUse } from '../protocol/occupancy.ts';
import { byUse, type TrueOrder } from './session-order.ts';

/** What a person would notice of our clients in a session. Each outweighs all those below it. */
const HARM = {
  /** tmux gives a script's `switch-client` or `display-popup` to the session's newest client: ours. */
  takesCommands: 16,
  clearsMark: 8,
  /** A bare `tmux attach` prefers a session that has no client. */
  divertsAttach: 4,
  hidesLossOfFocus: 2,
  looksAttached: 1,
};

export interface Situation extends TrueOrder {
  /** The people whom tmux takes to have been active less recently than our clients. */
  readonly outranked: readonly Person[];
  /** The session that our clients are in now. */
  readonly current?: string;
}

export function leastNoticed(situation: Situation): SessionUse | undefined {
  const { sessions, people, current } = situation;
  const lastPersonIn = ({ id }: SessionUse): number =>
    people.findLastIndex(({ sessionId }) => sessionId === id);
  return sessions.toSorted(
    (a, b) =>
      harmIn(a, situation) - harmIn(b, situation) ||
      Number(b.id === current) - Number(a.id === current) ||
      lastPersonIn(b) - lastPersonIn(a) ||
      byUse(a, b),
  )[0];
}

function harmIn(
  { id, marked, reportsFocus }: SessionUse,
  { people, outranked, attachTarget }: Situation,
): number {
  if (outranked.some(({ sessionId }) => sessionId === id)) return HARM.takesCommands;
  if (people.some(({ sessionId }) => sessionId === id)) return reportsFocus ? HARM.hidesLossOfFocus : 0;
  return (
    HARM.looksAttached + (marked ? HARM.clearsMark : 0) + (id === attachTarget?.id ? HARM.divertsAttach : 0)
  );
}
