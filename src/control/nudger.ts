// When tmux pauses a pane for a client that has fallen behind, the lines queued behind the dropped output can
// stay in its queue, `%pause` among them, until it has another line to send. So a burst of output that could
// have filled the pipe is followed by one command, whose reply brings them out.

/** The smallest pipe holds more. */
const BURST_BYTES = 4096;
const QUIET_MS = 250;

export class Nudger {
  readonly #nudge: (onAnswered: () => void) => void;
  #bytes = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(nudge: (onAnswered: () => void) => void) {
    this.#nudge = nudge;
  }

  /** Output of this size has arrived. */
  printed(bytes: number): void {
    this.#bytes += bytes;
    if (this.#timer) this.#timer.refresh();
    else if (this.#bytes >= BURST_BYTES) this.#timer = setTimeout(() => this.#quiet(), QUIET_MS).unref();
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  /** The reply can be caught in the same way, but only behind more output, which arms the timer again. */
  #quiet(): void {
    this.#timer = undefined;
    this.#nudge(() => {
      if (!this.#timer) this.#bytes = 0;
    });
  }
}
