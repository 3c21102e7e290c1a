import type { Facts } from '../facts.ts';
import type { ForegroundJob } from '../probe.ts';
import { isRunning } from '../programs.ts';

/** A program that waits uses less of the processor than this, even with timers of its own. */
const WORKING_SHARE = 0.2;

interface Reading {
  readonly at: number;
  readonly group: number;
  readonly running: boolean;
  readonly cpuMs: number;
  /** `cpuMs` has grown by the working share since the reading before. */
  readonly grew: boolean;
}

/** Follows a job's use of the processor from one sample to the next. */
export class Load {
  #runningAt = Number.NEGATIVE_INFINITY;
  #last: Reading | undefined;

  factsFor(
    job: ForegroundJob | undefined,
    at: number,
    stillMs: number,
  ): Pick<Facts, 'usesProcessor' | 'sinceRunningMs'> {
    const last = this.#last;
    const running = isRunning(job);
    // On a loaded machine, any timer gets a waiting program caught running now and then.
    if (running && last?.running && last.at !== at) this.#runningAt = at;
    if (job && last?.at !== at) {
      const cpuMs = job.processes.reduce((sum, each) => sum + (each.cpuMs ?? 0), 0);
      // Time spent before the screen last changed may have gone into reaching a prompt.
      const comparable = last?.group === job.group && stillMs >= at - last.at;
      const grew = comparable && cpuMs - last.cpuMs > WORKING_SHARE * (at - last.at);
      this.#last = { at, group: job.group, cpuMs, grew, running };
    }
    return {
      usesProcessor: job !== undefined && this.#last?.grew === true,
      sinceRunningMs: at - this.#runningAt,
    };
  }
}
