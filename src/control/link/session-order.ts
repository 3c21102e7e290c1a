import { compareIds } from '../../common/ids.ts';
import type { Occupancy, SessionUse } from '../protocol/occupancy.ts';

// tmux prints whole seconds. These fractions break a tie where we know better.
const KNOWN_LATEST = 0.5;
const IN_USE_NOW = 0.75;

export interface TrueOrder extends Occupancy {
  /** The session to which a bare `tmux attach` would lead if we were not there. */
  readonly attachTarget: SessionUse | undefined;
  /** Whether tmux now takes another detached session to have been used later, because we attached to it. */
  readonly overtaken: boolean;
}

/** The order in which sessions were last used, with our own attaches taken out. It does no I/O. */
export class SessionOrder {
  #usedAt = new Map<string, number>();
  /** The sessions whose time, as tmux has it, is that of our own attach. The latest comes last. */
  readonly #ours = new Set<string>();

  knows(sessionId: string): boolean {
    return this.#usedAt.has(sessionId);
  }

  /** Call it before one of our clients enters the session. */
  entering(sessionId: string): void {
    this.#ours.delete(sessionId);
    this.#ours.add(sessionId);
  }

  /** Takes what tmux says now, and gives it with the times corrected. */
  update({ sessions, people }: Occupancy, latestSessionId?: string): TrueOrder {
    const attended = new Set(people.map(({ sessionId }) => sessionId));
    const corrected = sessions.map((use) => {
      const known = this.#usedAt.get(use.id);
      if (attended.has(use.id)) return { ...use, usedAt: use.usedAt + IN_USE_NOW };
      if (known !== undefined && this.#ours.has(use.id)) return { ...use, usedAt: known };
      return {
        ...use,
        usedAt: Math.max(known ?? 0, use.usedAt + (use.id === latestSessionId ? KNOWN_LATEST : 0)),
      };
    });
    this.#usedAt = new Map(corrected.map(({ id, usedAt }) => [id, usedAt]));
    for (const id of this.#ours) if (attended.has(id) || !this.knows(id)) this.#ours.delete(id);

    const attachTarget = corrected
      .filter(({ id }) => !attended.has(id))
      .sort(byUse)
      .at(-1);
    const overtaken = this.#ours.size > 0 && [...this.#ours].at(-1) !== attachTarget?.id;
    return { sessions: corrected, people, attachTarget, overtaken };
  }
}

/** Orders sessions from the one used longest ago. Within a second, that is most likely the older one. */
export function byUse(a: SessionUse, b: SessionUse): number {
  return a.usedAt - b.usedAt || compareIds(a.id, b.id);
}
