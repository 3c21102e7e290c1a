/** Output this recent may be the middle of a burst. */
const QUIET_MS = 2;
/** Output that never pauses is looked at this often. */
const FLOOD_MS = 100;
/** A silent busy pane is looked at again after this long, then twice as long each time, up to the limit. */
const FIRST_BACK_OFF_MS = 10;
const MAX_BACK_OFF_MS = 2000;
/** Looks that are not urgent take at most one part in this many of the time. It matters over ssh. */
const DUTY = 20;

interface PacerOptions {
  readonly look: () => void;
  /** Whether the screen suggests that the state has just changed. */
  readonly isUrgent: () => boolean;
}

/** Decides when a pane is looked at. It holds at most one timer, and none while nothing is due. */
export class Pacer {
  readonly #options: PacerOptions;
  #timer: NodeJS.Timeout | undefined;
  #dueAt = Number.POSITIVE_INFINITY;
  #outputAt = Number.NEGATIVE_INFINITY;
  /** When output that no look has seen began. */
  #unseenSince: number | undefined;
  #restUntil = 0;
  #backOffMs = FIRST_BACK_OFF_MS;

  constructor(options: PacerOptions) {
    this.#options = options;
  }

  /** Runs for every chunk of output, so it does next to nothing. */
  output(now: number): void {
    this.#outputAt = now;
    this.#unseenSince ??= now;
    this.lookIn(QUIET_MS, now);
  }

  /** Something has happened that may start or end work. */
  hurry(): void {
    this.#backOffMs = FIRST_BACK_OFF_MS;
    this.#restUntil = 0;
  }

  lookIn(delayMs: number, now = performance.now()): void {
    if (this.#dueAt <= now + delayMs) return;
    clearTimeout(this.#timer);
    this.#dueAt = now + delayMs;
    // The connection keeps the process alive, for as long as there is one.
    this.#timer = setTimeout(() => this.#fire(), Math.ceil(delayMs)).unref();
  }

  backOff(): void {
    const now = performance.now();
    this.lookIn(Math.max(this.#backOffMs, this.#restUntil - now), now);
    this.#backOffMs = Math.min(this.#backOffMs * 2, MAX_BACK_OFF_MS);
  }

  /** A look has begun: it sees all that was due. */
  begin(): void {
    if (this.#unseenSince !== undefined) this.#backOffMs = Math.min(this.#backOffMs, FLOOD_MS * 2);
    this.#unseenSince = undefined;
    this.stop();
  }

  spent(costMs: number): void {
    this.#restUntil = performance.now() + Math.min(costMs * DUTY, MAX_BACK_OFF_MS / 2);
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#dueAt = Number.POSITIVE_INFINITY;
  }

  #fire(): void {
    this.stop();
    const now = performance.now();
    const delayMs = this.#delayMs(now);
    if (delayMs > 0) this.lookIn(delayMs, now);
    else this.#options.look();
  }

  #delayMs(now: number): number {
    if (this.#unseenSince === undefined) return 0;
    const inBurst = now - this.#outputAt < QUIET_MS / 2;
    if (inBurst && now - this.#unseenSince < FLOOD_MS) return QUIET_MS;
    return now >= this.#restUntil || (!inBurst && this.#options.isUrgent()) ? 0 : this.#restUntil - now;
  }
}
