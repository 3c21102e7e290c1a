import { setTimeout as delay } from 'node:timers/promises';
import { settlesWithin } from '../../common/timing.ts';
import type { LivePane } from '../context.ts';

/** How long a program gets to react to a key before the next one follows regardless. */
const REACTION_MS = 100;
/** How long it gets once it has stopped reacting to keys at all. */
const UNRESPONSIVE_MS = 15;
/** A lone Escape is told from the start of a sequence only by what does not follow it; Node waits 500 ms. */
const ESCAPE_MS = 550;
/** What a working program prints may be no reaction, so Escape gets this long. Two must still count as a double press. */
const ESCAPE_AT_WORK_MS = 200;
/** After drawing, a program may need a moment before it listens again. */
const SETTLE_MS = 10;

/** Many programs take each read as one key, so a key must not arrive together with its neighbours. */
export class KeyPacer {
  #sentAt = Number.NEGATIVE_INFINITY;
  #reactedAt: number | undefined;
  #reaction: Promise<void> = Promise.resolve();
  #onReaction: (() => void) | undefined;
  #last: 'text' | 'key' | 'escape' = 'text';
  #unanswered = 0;
  #wasWorking = false;

  /** Whether the last piece was a named key. */
  get afterKey(): boolean {
    return this.#last !== 'text';
  }

  get afterEscape(): boolean {
    return this.#last === 'escape';
  }

  sending(kind: 'text' | 'key' | 'escape', { mirror, tracker }: LivePane): void {
    this.#last = kind;
    this.#wasWorking = tracker.activity.state === 'busy';
    this.#sentAt = performance.now();
    this.#reactedAt = undefined;
    this.#unanswered++;
    if (!this.#onReaction) mirror.once('output', () => this.#reacted());
    this.#reaction = new Promise((resolve) => {
      this.#onReaction = resolve;
    });
  }

  /** Whether the pane printed anything within `ms` of the last piece. */
  async reactsWithin(ms: number): Promise<boolean> {
    const left = this.#sentAt + ms - performance.now();
    if (this.#reactedAt === undefined && left > 0) await settlesWithin(this.#reaction, left);
    return this.#reactedAt !== undefined;
  }

  /** Waits until the program has dealt with the last piece, or for exactly `keyDelay` since it. */
  async gap(keyDelay: number | undefined): Promise<void> {
    if (keyDelay !== undefined) return until(this.#sentAt + keyDelay);
    const reactionMs = this.#unanswered > 2 ? UNRESPONSIVE_MS : REACTION_MS;
    await this.reactsWithin(this.afterEscape ? ESCAPE_MS : reactionMs);
    if (this.#reactedAt !== undefined) await until(this.#reactedAt + SETTLE_MS);
    if (this.afterEscape && this.#wasWorking) await until(this.#sentAt + ESCAPE_AT_WORK_MS);
  }

  #reacted(): void {
    this.#reactedAt = performance.now();
    this.#unanswered = 0;
    this.#onReaction?.();
    this.#onReaction = undefined;
  }
}

async function until(time: number): Promise<void> {
  const left = time - performance.now();
  if (left > 0) await delay(Math.ceil(left));
}
