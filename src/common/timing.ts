export const DEFAULT_WAIT_MS = 30_000;
export const DEFAULT_RUN_MS = 10 * 60_000;

/** Node fires a longer timer at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Whether `work` settled within `ms`. Its failure is left to whoever else awaits it. */
export function settlesWithin(work: Promise<unknown>, ms: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms, false);
    const settled = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    work.then(settled, settled);
  });
}

const FIRST_RETRY_MS = 25;
const LONGEST_RETRY_MS = 2000;

/** Runs a task again and again on request, each time after twice the last pause. */
export class Backoff {
  #delayMs = 0;
  #timer: NodeJS.Timeout | undefined;

  schedule(task: () => void): void {
    if (this.#timer) return;
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      task();
    }, this.#delayMs);
    this.#delayMs = Math.min(Math.max(this.#delayMs * 2, FIRST_RETRY_MS), LONGEST_RETRY_MS);
  }

  /** Cancels what is scheduled; the next task runs without a pause. */
  reset(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#delayMs = 0;
  }
}

export function ignore(): undefined {}
