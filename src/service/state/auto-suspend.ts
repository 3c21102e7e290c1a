import type { Pane, Suspension, Tmux } from '../../index.ts';

/** Whether the service suspends quiet shells by itself, and whether any shell is being suspended now. */
export class AutoSuspend {
  #quietMs = 0;
  #stop: (() => void) | undefined;
  #underway = 0;

  get enabled(): boolean {
    return this.#quietMs > 0;
  }

  /** Whether a pane that is in the tree may be about to leave it. */
  get mayClosePanes(): boolean {
    return this.enabled || this.#underway > 0;
  }

  async suspendNow(tmux: Tmux, pane: Pane): Promise<Suspension> {
    this.#underway++;
    try {
      return await tmux.suspensions.suspend(pane);
    } finally {
      this.#underway--;
    }
  }

  /** A `quietMs` of 0 turns it off. Without one, the present setting moves to this connection. */
  suspendAfter(tmux: Tmux, quietMs = this.#quietMs): void {
    const stop = quietMs > 0 ? tmux.suspensions.suspendWhenQuiet(quietMs) : undefined;
    this.#stop?.();
    this.#stop = stop;
    this.#quietMs = quietMs;
  }
}
