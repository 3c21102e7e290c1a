import { ignore } from '../../common/timing.ts';
import { waitFor } from './wait.ts';

const FIRST_PAUSE_MS = 4;
const GROWTH = 1.5;

/**
 * Paces the polling of something that gives no event of its own, such as a job's log. Each `reset`
 * is followed by a read at once and then by more reads, ever further apart.
 */
export class PollBackoff {
  readonly #longestPause: number;
  #pause = FIRST_PAUSE_MS;
  #wasReset = false;
  #wake: () => void = ignore;

  constructor(longestPause: number) {
    this.#longestPause = longestPause;
  }

  readonly reset = (): void => {
    this.#wasReset = true;
    this.#wake();
  };

  /** Resolves when the next read is due. */
  async next(signal?: AbortSignal): Promise<void> {
    await waitFor<void>(
      { timeout: this.#pause, signal },
      ({ resolve }) => resolve(),
      async ({ resolve }) => {
        this.#wake = resolve;
        if (this.#wasReset) resolve();
      },
    );
    this.#pause = this.#wasReset ? FIRST_PAUSE_MS : Math.min(this.#pause * GROWTH, this.#longestPause);
    this.#wasReset = false;
  }
}
