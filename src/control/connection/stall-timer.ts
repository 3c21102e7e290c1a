import type { RequestQueue } from './request-queue.ts';

const CHECK_MS = 500;

/** Reports a queue that has had no reply for a second, and again each time that wait has doubled. */
export class StallTimer {
  readonly #requests: RequestQueue;
  readonly #onStall: (waitedMs: number) => void;
  #timer: NodeJS.Timeout | undefined;

  constructor(requests: RequestQueue, onStall: (waitedMs: number) => void) {
    this.#requests = requests;
    this.#onStall = onStall;
  }

  /** Call it after each request. One timer serves them all, and none runs while the queue is empty. */
  requested(): void {
    if (!this.#timer) this.#watch(0);
  }

  #watch(waitedMs: number): void {
    const requests = this.#requests;
    const { replies } = requests;
    const check = (): void => {
      this.#timer = undefined;
      if (requests.empty) return;
      const stalled = requests.replies === replies && requests.awaitingReply;
      this.#watch(stalled ? waitedMs + CHECK_MS : 0);
      const checks = waitedMs / CHECK_MS + 1;
      if (stalled && checks > 1 && Number.isInteger(Math.log2(checks))) this.#onStall(checks * CHECK_MS);
    };
    this.#timer = setTimeout(check, CHECK_MS).unref();
  }
}
