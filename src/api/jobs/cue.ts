const FIRST_PAUSE_MS = 4;

/**
 * Says when to look at a job's files. They change a moment after the event that announces it, so each
 * `raise` is followed by more looks, ever further apart.
 */
export class Cue {
  readonly #longestPause: number;
  #pause = FIRST_PAUSE_MS;
  #raised = false;
  #wake: (() => void) | undefined;

  constructor(longestPause: number) {
    this.#longestPause = longestPause;
  }

  readonly raise = (): void => {
    this.#raised = true;
    this.#wake?.();
  };

  async next(signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    if (!this.#raised) await this.#sleep(signal);
    signal?.throwIfAborted();
    this.#pause = this.#raised ? FIRST_PAUSE_MS : Math.min(this.#pause * 1.5, this.#longestPause);
    this.#raised = false;
  }

  #sleep(signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', wake);
        this.#wake = undefined;
        resolve();
      };
      const timer = setTimeout(wake, this.#pause);
      signal?.addEventListener('abort', wake);
      this.#wake = wake;
    });
  }
}
