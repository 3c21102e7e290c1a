import { setImmediate as afterPendingIo } from 'node:timers/promises';
import type { Mirror } from '../screen/mirror.ts';
import type { PaneState } from '../state.ts';
import type { Observer } from './observer.ts';
import type { Finding } from './patience.ts';
import type { LineMode, ProcessProbe } from './probe/types.ts';
import { innermost } from './programs.ts';
import { mayBeAtRest } from './question.ts';

/** Where a pane's evidence comes from. */
export interface Sources {
  readonly mirror: Mirror;
  /** The last listed fields. */
  readonly pane: () => PaneState;
  /** Lists the pane again. */
  readonly refresh: () => Promise<void>;
  readonly probe: ProcessProbe | undefined;
}

/** A source that has not answered by now, as over a dead link, has no evidence to give. */
const ANSWER_MS = 10_000;

/** Gathers what a look needs, and fetches the costly parts only when they could matter. */
export class Eyes {
  /** How long the last look waited for its sources. */
  costMs = 0;
  readonly #sources: Sources;
  #lineMode: { readonly key: string; readonly mode: LineMode | undefined } | undefined;
  #listedAt = Number.NEGATIVE_INFINITY;

  constructor(sources: Sources) {
    this.#sources = sources;
  }

  async look(observer: Observer, wasBusy: boolean): Promise<Finding> {
    const { mirror, pane, probe, refresh } = this.#sources;
    const at = performance.now();
    const target = { pid: pane().pid, tty: pane().tty };
    this.costMs = 0;
    const outer = await this.#ask(() => probe?.foreground(target));
    // What the program printed before it stopped may be waiting in our pipe.
    await afterPendingIo();
    const { job, tty } = outer
      ? innermost(outer, target.tty, mirror.modes.alternate)
      : { ...target, job: undefined };
    const find = (lineMode?: LineMode): Finding => {
      const sight = { screen: mirror.text(), modes: mirror.modes, command: pane().command, job, lineMode };
      return observer.find(sight, at, new Date());
    };

    let finding = find();
    // Without a job, tmux's name for the program counts, and it lags by up to a second.
    const isNew = observer.motion.changedAt > this.#listedAt && (wasBusy || observer.input.isPending);
    if (!job && isNew && (finding.verdict.state !== 'busy' || mayBeAtRest(finding.facts))) {
      this.#listedAt = at;
      await this.#ask(refresh);
      finding = find();
    }
    if (!finding.verdict.wantsLineMode || !probe?.lineMode || !observer.wouldAsk(finding)) return finding;
    return find(await this.#lineModeOf(tty, finding));
  }

  /** It costs a process, so one answer serves for as long as the same program shows the same prompt. */
  async #lineModeOf(tty: string, { facts, verdict }: Finding): Promise<LineMode | undefined> {
    const key = `${facts.job?.processes.at(-1)?.pid} ${verdict.question?.text}`;
    if (this.#lineMode?.key !== key)
      this.#lineMode = { key, mode: await orNothing(() => this.#sources.probe?.lineMode?.(tty)) };
    return this.#lineMode.mode;
  }

  async #ask<T>(question: () => Promise<T> | undefined): Promise<T | undefined> {
    const start = performance.now();
    const answer = await orNothing(question);
    this.costMs += performance.now() - start;
    return answer;
  }
}

function orNothing<T>(question: () => Promise<T> | undefined): Promise<T | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ANSWER_MS, undefined).unref();
    const answer = async (): Promise<T | undefined> => question();
    answer()
      .then(resolve, () => resolve(undefined))
      .finally(() => clearTimeout(timer));
  });
}
