// When tmux pauses a pane for a client that has fallen behind, the lines queued behind the dropped output can
// stay in its queue, `%pause` among them, until it has another line to send. So a burst of output that could
// have filled the pipe is followed by one command, whose reply brings those lines out.

/** Less output than this cannot have filled a pipe. */
const BURST_BYTES = 4096;
const QUIET_MS = 250;

export class PauseFlusher {
  readonly #sendCommand: (onReply: () => void) => void;
  #bytes = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(sendCommand: (onReply: () => void) => void) {
    this.#sendCommand = sendCommand;
  }

  /** Output of this size has arrived. */
  printed(bytes: number): void {
    this.#bytes += bytes;
    if (this.#timer) this.#timer.refresh();
    else if (this.#bytes >= BURST_BYTES) this.#timer = setTimeout(() => this.#flush(), QUIET_MS).unref();
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  /** The reply can get stuck in tmux's queue too, but only behind more output, which starts the timer again. */
  #flush(): void {
    this.#timer = undefined;
    this.#sendCommand(() => {
      if (!this.#timer) this.#bytes = 0;
    });
  }
}
