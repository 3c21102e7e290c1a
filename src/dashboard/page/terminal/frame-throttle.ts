import type { PaneKey } from '../../protocol.ts';
import { send } from '../client.ts';

/** Asks for next frames in rounds. The more panes are printing, the longer a round, so the page's work is capped. */
export class FrameThrottle {
  readonly #leastMs: number;
  readonly #msPerPane: number;
  readonly #drawn = new Set<PaneKey>();

  constructor(leastMs: number, msPerPane: number) {
    this.#leastMs = leastMs;
    this.#msPerPane = msPerPane;
  }

  drawn(key: PaneKey): void {
    if (this.#drawn.size === 0) setTimeout(() => this.#lengthenRound(), this.#leastMs);
    this.#drawn.add(key);
  }

  #lengthenRound(): void {
    setTimeout(() => this.#endRound(), this.#drawn.size * this.#msPerPane - this.#leastMs);
  }

  #endRound(): void {
    for (const key of this.#drawn) send({ type: 'drawn', key });
    this.#drawn.clear();
  }
}
