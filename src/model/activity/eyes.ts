import { setImmediate as afterPendingIo } from 'node:timers/promises';
import type { Finding, Observer } from './observer.ts';
import type { ForegroundJob, LineMode } from './probe/types.ts';
import { innermost } from './programs.ts';
import { cursorLine } from './question.ts';
import type { TrackerOptions } from './tracker.ts';
import type { ActivityState } from './types.ts';

/** Gathers what a look needs, and fetches the costly parts only when they could matter. */
export class Eyes {
  /** How long the probe took last time. */
  costMs = 0;
  readonly #options: TrackerOptions;
  #lineMode: { readonly key: string; readonly mode: LineMode | undefined } | undefined;
  #listedAt = Number.NEGATIVE_INFINITY;

  constructor(options: TrackerOptions) {
    this.#options = options;
  }

  async look(observer: Observer, now: number, state: ActivityState): Promise<Finding> {
    const { mirror, pane, probe } = this.#options;
    const { pid, tty: paneTty } = pane();
    const outer = await orNothing(() => probe?.foreground({ pid, tty: paneTty }));
    this.costMs = performance.now() - now;
    // What the program printed before it stopped may be waiting in our pipe.
    await afterPendingIo();
    const { job, tty } = outer
      ? innermost(outer, paneTty, mirror.modes.alternate)
      : { job: undefined, tty: paneTty };
    const find = (lineMode?: LineMode): Finding => {
      const sight = { screen: mirror.text(), modes: mirror.modes, command: pane().command, job, lineMode };
      return observer.find(sight, now, new Date());
    };

    let finding = find();
    if (!job && this.#needsListing(finding, observer, state)) {
      this.#listedAt = now;
      await orNothing(this.#options.refresh);
      finding = find();
    }
    if (!finding.verdict.wantsLineMode || !probe?.lineMode || !observer.isAboutToRest(finding, now))
      return finding;
    return find(await this.#lineModeOf(tty, job, finding));
  }

  /** Without a probe the program's name counts, and it lags. Ask for it when the screen has stopped on something new. */
  #needsListing({ facts, verdict }: Finding, observer: Observer, state: ActivityState): boolean {
    const isNew = observer.motion.changedAt > this.#listedAt && facts.stillMs > 0;
    const mayChange = state === 'busy' || observer.input.isPending;
    return (
      isNew &&
      mayChange &&
      (verdict.state !== 'busy' || cursorLine(facts).trim() !== '') &&
      performance.now() - observer.outputAt >= 1
    );
  }

  /** It costs a process, so one answer serves for as long as the same program shows the same prompt. */
  async #lineModeOf(
    tty: string,
    job: ForegroundJob | undefined,
    { verdict }: Finding,
  ): Promise<LineMode | undefined> {
    const key = `${job?.processes.at(-1)?.pid} ${verdict.question?.text}`;
    if (this.#lineMode?.key !== key)
      this.#lineMode = { key, mode: await orNothing(() => this.#options.probe?.lineMode?.(tty)) };
    return this.#lineMode.mode;
  }
}

/** A source of evidence that fails has only no evidence to give. */
async function orNothing<T>(ask: () => Promise<T> | undefined): Promise<T | undefined> {
  try {
    return await ask();
  } catch {
    return undefined;
  }
}
