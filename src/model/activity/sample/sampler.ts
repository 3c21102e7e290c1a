import { setImmediate as afterPendingIo } from 'node:timers/promises';
import type { PaneState } from '../../tree/state.ts';
import { mayBeAtRest, readScreen } from '../classify/question.ts';
import { HOLD_MS } from '../facts.ts';
import type { ForegroundJob, LineMode, ProcessProbe } from '../probe.ts';
import { innermost, isRunning, takesNoInput } from '../programs.ts';
import type { Finding } from '../settle/hold-times.ts';
import type { Observer } from '../settle/observer.ts';
import type { View } from '../structure/index.ts';

/** Where a pane's evidence comes from. */
export interface Sources {
  readonly view: () => View;
  /** The last listed fields. */
  readonly pane: () => PaneState;
  /** Lists the pane again. */
  readonly refresh: () => Promise<void>;
  /** Waits for the output that is on its way through tmux, and gives whether there was any. */
  readonly catchUp?: () => Promise<boolean>;
  readonly probe: ProcessProbe | undefined;
}

/** A source that has not answered by now, as over a dead link, has no evidence to give. */
const ANSWER_MS = 10_000;

/** A question that nothing has begun to read this long after it was printed is only text. */
const OUTSIDE_READER_MS = 5000;

/** Looking up a job costs more than judging a frame, so during an animation it is done only this often. */
const ANIMATED_JOB_MS = 1000;

/** Gathers a sample, and fetches the costly parts only when they could matter. */
export class Sampler {
  /** How long the last sample waited for its sources. */
  costMs = 0;
  readonly #sources: Sources;
  #lineMode: { readonly key: string; readonly mode: LineMode | undefined } | undefined;
  /** The job of the last whole sample, if that found the pane busy. */
  #probed: { readonly job: ForegroundJob; readonly at: number } | undefined;
  #hasOutsideReader = false;
  #listedAt = Number.NEGATIVE_INFINITY;

  constructor(sources: Sources) {
    this.#sources = sources;
  }

  /** Judges a frame of an animation by the job that was last found. Only `busy` may rest on that. */
  frame(observer: Observer): Finding | undefined {
    const { view, pane } = this.#sources;
    const at = performance.now();
    const probed = this.#probed;
    if (!probed || at - probed.at >= ANIMATED_JOB_MS) return undefined;
    this.costMs = 0;
    const sample = { ...view(), command: pane().command, job: probed.job, lineMode: undefined };
    const finding = observer.judge(sample, at, new Date());
    return finding.verdict.state === 'busy' ? finding : undefined;
  }

  async sample(observer: Observer, wasBusy: boolean): Promise<Finding> {
    this.costMs = 0;
    const finding = await this.#gather(observer, wasBusy);
    const { catchUp } = this.#sources;
    // The kernel can show a program at rest while its last output is still in tmux.
    const mayBeEarly = catchUp && finding.facts.job && observer.wouldComeToRest(finding);
    return mayBeEarly && (await this.#ask(catchUp)) ? this.#gather(observer, wasBusy) : finding;
  }

  async #gather(observer: Observer, wasBusy: boolean): Promise<Finding> {
    const { view, pane, probe, refresh } = this.#sources;
    const at = performance.now();
    const target = { pid: pane().pid, tty: pane().tty };
    const outer = await this.#ask(() => probe?.foreground(target));
    // What the program printed before it stopped may be waiting in our pipe.
    await afterPendingIo();
    const { job: inFront, tty } = outer
      ? innermost(outer, target.tty, view().modes.alternate)
      : { ...target, job: undefined };
    let job = inFront;
    const judge = (lineMode?: LineMode): Finding => {
      return observer.judge({ ...view(), command: pane().command, job, lineMode }, at, new Date());
    };

    let finding = judge();
    // Without a job, tmux's name for the program counts, and it lags by up to a second.
    const isNew = observer.motion.changedAt > this.#listedAt && (wasBusy || observer.input.isPending);
    if (!job && isNew && (finding.verdict.state !== 'busy' || mayBeAtRest(finding.facts))) {
      this.#listedAt = at;
      await this.#ask(refresh);
      finding = judge();
    }
    if (job && this.#mayHaveOutsideReader(finding)) {
      const readers = (await this.#ask(() => probe?.outsideReaders?.(tty))) ?? [];
      this.#hasOutsideReader = readers.length > 0;
      job = { ...job, processes: [...job.processes, ...readers] };
      if (this.#hasOutsideReader) finding = judge();
    }
    if (
      probe?.unreadInput &&
      finding.verdict.state !== 'busy' &&
      observer.input.wantsQueueLength(finding.facts, at)
    ) {
      observer.input.noteQueueLength((await this.#ask(() => probe.unreadInput?.(tty))) ?? 0, at);
      finding = judge();
    }
    this.#probed = job && finding.verdict.state === 'busy' ? { job, at } : undefined;
    if (!finding.verdict.wantsLineMode || !probe?.lineMode || !observer.wouldAsk(finding)) return finding;
    return judge(await this.#lineModeOf(tty, finding));
  }

  /** gpg leaves its question to pinentry, which is not in the job. Finding such a reader means a search of all processes. */
  #mayHaveOutsideReader({ facts }: Finding): boolean {
    if (!this.#sources.probe?.outsideReaders || !takesNoInput(facts.job) || isRunning(facts.job))
      return false;
    // A screen that is still being drawn is left to a later sample, as reading it costs more than all the rest.
    const isNew = facts.stillMs >= HOLD_MS.burst && facts.stillMs < OUTSIDE_READER_MS;
    const isWorthASearch = this.#hasOutsideReader || isNew || !Number.isFinite(facts.stillMs);
    return isWorthASearch && readScreen(facts).shape === 'asks';
  }

  /** Reading the line mode starts a process, so one answer serves for as long as the same program shows the same prompt. */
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
