/** Output this recent may be the middle of a burst. */
const QUIET_MS = 2;
/** Output that never pauses is sampled this often. */
const FLOOD_MS = 100;
/** Output that has come for this long, with no pause of `ANIMATED_MS`, is an animation. */
const ANIMATION_AFTER_MS = 1000;
/** An animation is sampled this often, and not after each frame, unless a frame makes that urgent. */
const ANIMATED_MS = 200;
/** A silent busy pane is sampled again after this long, then twice as long each time, up to the limit. */
const FIRST_BACK_OFF_MS = 10;
const MAX_BACK_OFF_MS = 2000;
/** A sample that is not urgent waits this many times as long as the last one took. That spares a slow ssh link. */
const THROTTLE_FACTOR = 20;

interface SchedulerOptions {
  readonly sample: () => void;
  /** Whether the screen suggests that the state has just changed. */
  readonly isUrgent: () => boolean;
}

/** Decides when a pane is sampled. It holds at most one timer, and none while nothing is due. */
export class SampleScheduler {
  readonly #options: SchedulerOptions;
  #timer: NodeJS.Timeout | undefined;
  #dueAt = Number.POSITIVE_INFINITY;
  #outputAt = Number.NEGATIVE_INFINITY;
  /** When the first output since the last sample came. */
  #unsampledSince: number | undefined;
  /** When the output last began after a pause, or after `hurry`. */
  #printingSince = Number.POSITIVE_INFINITY;
  /** Until then, frames of an animation need no sample. */
  #skipsFramesUntil = 0;
  #throttledUntil = 0;
  #postponedUntil = 0;
  #backOffMs = FIRST_BACK_OFF_MS;

  constructor(options: SchedulerOptions) {
    this.#options = options;
  }

  /** Runs for every chunk of output, so it does next to nothing. */
  output(now: number): void {
    if (now - this.#outputAt >= ANIMATED_MS || now < this.#printingSince) this.#printingSince = now;
    this.#outputAt = now;
    this.#unsampledSince ??= now;
    if (this.#dueAt <= now + QUIET_MS) return;
    if (now >= this.#skipsFramesUntil || this.#options.isUrgent()) this.sampleIn(QUIET_MS, now);
    else if (this.#dueAt > this.#skipsFramesUntil + QUIET_MS)
      this.sampleIn(this.#skipsFramesUntil - now, now);
  }

  /** Drops the back-off and the throttle. Call when work may have started or ended. */
  hurry(): void {
    this.#backOffMs = FIRST_BACK_OFF_MS;
    this.#throttledUntil = this.#skipsFramesUntil = 0;
    this.#printingSince = Number.POSITIVE_INFINITY;
  }

  /** Takes a sample after this long, and none before, whatever is printed meanwhile. */
  postpone(delayMs: number, now = performance.now()): void {
    this.#postponedUntil = now + delayMs;
    this.sampleIn(delayMs, now);
  }

  sampleIn(wantedMs: number, now = performance.now()): void {
    const delayMs = Math.max(wantedMs, this.#postponedUntil - now);
    if (this.#dueAt <= now + delayMs) return;
    clearTimeout(this.#timer);
    this.#dueAt = now + delayMs;
    // The connection keeps the process alive, for as long as there is one.
    this.#timer = setTimeout(() => this.#fire(), Math.max(Math.ceil(delayMs), 0)).unref();
  }

  backOff(): void {
    const now = performance.now();
    this.sampleIn(Math.max(this.#backOffMs, this.#throttledUntil - now), now);
    this.#backOffMs = Math.min(this.#backOffMs * 2, MAX_BACK_OFF_MS);
  }

  /** Call as a sample begins. It covers everything that was due, so the timer is cancelled. */
  begin(): void {
    if (this.#unsampledSince !== undefined) this.#backOffMs = Math.min(this.#backOffMs, FLOOD_MS * 2);
    this.#unsampledSince = undefined;
    this.stop();
  }

  isAnimated(now = performance.now()): boolean {
    return now - this.#outputAt < ANIMATED_MS && this.#outputAt - this.#printingSince >= ANIMATION_AFTER_MS;
  }

  spent(costMs: number): void {
    const now = performance.now();
    this.#skipsFramesUntil = this.isAnimated(now) ? now + ANIMATED_MS : 0;
    const affordableAt = now + Math.min(costMs * THROTTLE_FACTOR, MAX_BACK_OFF_MS / 2);
    this.#throttledUntil = Math.max(affordableAt, this.#skipsFramesUntil);
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#dueAt = Number.POSITIVE_INFINITY;
  }

  #fire(): void {
    this.stop();
    const now = performance.now();
    const delayMs = this.#delayMs(now);
    if (delayMs > 0) this.sampleIn(delayMs, now);
    else this.#options.sample();
  }

  #delayMs(now: number): number {
    if (now < this.#postponedUntil) return this.#postponedUntil - now;
    if (this.#unsampledSince === undefined) return 0;
    const inBurst = now - this.#outputAt < QUIET_MS / 2;
    if (inBurst && now - this.#unsampledSince < FLOOD_MS) return QUIET_MS;
    return now >= this.#throttledUntil || (!inBurst && this.#options.isUrgent())
      ? 0
      : this.#throttledUntil - now;
  }
}
