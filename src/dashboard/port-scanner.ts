// No event says that a program has begun to listen, so ports are polled: one pane at a time, and sparingly.

import { ignore } from '../common/timing.ts';
import type { TrackedPane } from './tracked-pane.ts';

/** The pause between two scans of one pane doubles from the first to the last, and starts again with each state. */
const FIRST_PAUSE_MS = 500;
const LAST_PAUSE_MS = 60_000;
/** A server says so when it is up, so a pane that has printed is scanned at least this often. */
const PRINTING_PAUSE_MS = 5000;
/** After each scan the scanner rests this many times as long, up to a limit for a scan that hung. */
const REST_RATIO = 9;
const LONGEST_REST_MS = 2000;
const TICK_MS = 250;

interface Schedule {
  since: number;
  pauseMs: number;
  hasPrinted: boolean;
}

/** Keeps the `ports` of one host's panes current, while it is running. */
export class PortScanner {
  readonly #schedules = new Map<TrackedPane, Schedule>();
  readonly #changed: (tracked: TrackedPane) => void;
  #isRunning = false;
  /** Set from the start of a rest until the end of the scan that follows it. */
  #timer: NodeJS.Timeout | undefined;

  constructor(changed: (tracked: TrackedPane) => void) {
    this.#changed = changed;
  }

  start(): void {
    this.#isRunning = true;
    this.#rest(TICK_MS);
  }

  stop(): void {
    this.#isRunning = false;
  }

  stateChanged(tracked: TrackedPane): void {
    const hasPrinted = tracked.ports.length > 0 || (this.#schedules.get(tracked)?.hasPrinted ?? false);
    this.#schedules.set(tracked, { since: performance.now(), pauseMs: FIRST_PAUSE_MS, hasPrinted });
  }

  printed(tracked: TrackedPane): void {
    const schedule = this.#schedules.get(tracked);
    if (schedule) schedule.hasPrinted = true;
  }

  remove(tracked: TrackedPane): void {
    this.#schedules.delete(tracked);
  }

  #rest(ms: number): void {
    this.#timer ??= setTimeout(async () => {
      const began = performance.now();
      const tracked = this.#isRunning ? this.#nextDue(began) : undefined;
      if (tracked) await this.#scan(tracked);
      this.#timer = undefined;
      const restMs = Math.min(LONGEST_REST_MS, REST_RATIO * (performance.now() - began));
      if (this.#isRunning) this.#rest(tracked ? restMs : TICK_MS);
    }, ms).unref();
  }

  /** Of the panes that are due, the one that is most overdue for its pause. Likely servers go before all others. */
  #nextDue(now: number): TrackedPane | undefined {
    let next: { tracked?: TrackedPane; urgency: number } = { urgency: 0 };
    for (const [tracked, { since, pauseMs, hasPrinted }] of this.#schedules) {
      const overdue = (now - since) / (hasPrinted ? Math.min(pauseMs, PRINTING_PAUSE_MS) : pauseMs);
      const urgency = overdue < 1 ? 0 : looksLikeServer(tracked) ? overdue : 1 - 1 / (1 + overdue);
      if (urgency > next.urgency) next = { tracked, urgency };
    }
    return next.tracked;
  }

  async #scan(tracked: TrackedPane): Promise<void> {
    const schedule = this.#schedules.get(tracked) as Schedule;
    schedule.since = performance.now();
    schedule.pauseMs = Math.min(2 * schedule.pauseMs, LAST_PAUSE_MS);
    schedule.hasPrinted = false;
    const ports = await tracked.pane.ports().catch(ignore);
    if (this.#schedules.get(tracked) !== schedule) return;
    const { state } = tracked.pane.activity;
    if (ports?.length === 0 && (state === 'idle' || state === 'exited')) this.#schedules.delete(tracked);
    if (!ports || ports.join() === tracked.ports.join()) return;
    tracked.ports = ports;
    this.#changed(tracked);
  }
}

function looksLikeServer({ ports, pane, summary }: TrackedPane): boolean {
  return ports.length > 0 || (pane.activity.state !== 'idle' && summary !== '');
}
