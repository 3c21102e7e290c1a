import { ignore } from '../../common/timing.ts';
import { PanewireError } from '../../control/errors.ts';
import type { PaneContext } from '../pane-context.ts';
import { InputWriter } from './writer.ts';

export type { InputWriter };

export interface InputOptions {
  /** Higher goes first; equals go in the order they came. 0 by default. */
  priority?: number;
  /** Cancels all input that is still waiting its turn; each such call rejects with `PANE_BUSY`. */
  override?: boolean;
  /** Withdraws the input, unless its turn has come. */
  signal?: AbortSignal;
}

interface Job {
  readonly priority: number;
  run(writer: InputWriter): Promise<void>;
  reject(reason: unknown): void;
}

const MAX_WAITING = 100_000;

/** One pane's input, a whole task at a time. Nothing is retried: a failure goes back to its sender. */
export class InputQueue {
  readonly #pane: PaneContext;
  readonly #waiting: Job[] = [];
  readonly #unsettled = new Set<Promise<unknown>>();
  #writer: InputWriter | undefined;
  #draining = false;

  constructor(pane: PaneContext) {
    this.#pane = pane;
  }

  enqueue<T>(
    task: (writer: InputWriter) => Promise<T>,
    { priority = 0, override, signal }: InputOptions = {},
  ): Promise<T> {
    let withdraw: () => void = ignore;
    const result = new Promise<T>((resolve, reject) => {
      signal?.throwIfAborted();
      if (!Number.isFinite(priority))
        throw new PanewireError('INVALID_ARGUMENT', 'priority must be a number.');
      if (override) this.#cancelWaiting();
      if (this.#waiting.length >= MAX_WAITING) {
        throw new PanewireError(
          'LIMIT',
          `${MAX_WAITING} inputs are already waiting for pane ${this.#pane.id}.`,
        );
      }
      const job: Job = { priority, reject, run: (writer) => task(writer).then(resolve) };
      this.#waiting.splice(this.#waiting.findLastIndex((other) => other.priority >= priority) + 1, 0, job);
      withdraw = () => this.#withdraw(job, signal?.reason);
      signal?.addEventListener('abort', withdraw);
      if (!this.#draining) void this.#drain();
    });
    const settled: Promise<unknown> = result.catch(ignore).then(() => {
      signal?.removeEventListener('abort', withdraw);
      this.#unsettled.delete(settled);
    });
    this.#unsettled.add(settled);
    return result;
  }

  async sent(): Promise<void> {
    if (this.#unsettled.size > 0) await Promise.all(this.#unsettled);
  }

  #cancelWaiting(): void {
    for (const job of this.#waiting.splice(0)) {
      job.reject(
        new PanewireError('PANE_BUSY', `This input to pane ${this.#pane.id} was cancelled by an override.`),
      );
    }
  }

  #withdraw(job: Job, reason: unknown): void {
    const index = this.#waiting.indexOf(job);
    if (index >= 0) this.#waiting.splice(index, 1)[0]?.reject(reason);
  }

  async #drain(): Promise<void> {
    this.#draining = true;
    for (let job = this.#waiting.shift(); job; job = this.#waiting.shift()) {
      try {
        this.#writer ??= new InputWriter(this.#pane, await this.#pane.watch());
        if (this.#pane.gone) throw this.#pane.gone;
        await job.run(this.#writer);
      } catch (error) {
        job.reject(error);
      }
    }
    this.#draining = false;
  }
}
