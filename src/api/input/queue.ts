import { PanewireError } from '../../common/errors.ts';
import { ignore } from '../../common/timing.ts';
import type { InputOptions, InputWriter, PaneContext } from '../context.ts';
import { PaneWriter } from './writer.ts';

interface QueuedInput {
  readonly priority: number;
  readonly secret: boolean | undefined;
  run(writer: InputWriter): Promise<void>;
  reject(reason: unknown): void;
}

const MAX_WAITING = 100_000;

export function overridden(pane: PaneContext): PanewireError {
  return new PanewireError('PANE_BUSY', `This input to pane ${pane.id} was cancelled by an override.`);
}

/** One pane's input, a whole task at a time. Nothing is retried: a failure goes back to its sender. */
export class InputQueue {
  readonly #pane: PaneContext;
  readonly #waiting: QueuedInput[] = [];
  readonly #unsettled = new Set<Promise<unknown>>();
  #writer: PaneWriter | undefined;
  #draining = false;

  constructor(pane: PaneContext) {
    this.#pane = pane;
  }

  enqueue<T>(
    task: (writer: InputWriter) => Promise<T>,
    { priority = 0, override, signal, secret }: InputOptions = {},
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
      const input: QueuedInput = { priority, secret, reject, run: (writer) => task(writer).then(resolve) };
      this.#waiting.splice(this.#waiting.findLastIndex((other) => other.priority >= priority) + 1, 0, input);
      withdraw = () => this.#withdraw(input, signal?.reason);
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
    for (const input of this.#waiting.splice(0)) input.reject(overridden(this.#pane));
    this.#pane.events.emit('override');
  }

  #withdraw(input: QueuedInput, reason: unknown): void {
    const index = this.#waiting.indexOf(input);
    if (index >= 0) this.#waiting.splice(index, 1)[0]?.reject(reason);
  }

  async #drain(): Promise<void> {
    this.#draining = true;
    for (let input = this.#waiting.shift(); input; input = this.#waiting.shift()) {
      try {
        this.#writer ??= new PaneWriter(this.#pane, await this.#pane.watch());
        if (this.#pane.gone) throw this.#pane.gone;
        this.#writer.secret = input.secret;
        this.#pane.events.emit('inputTask');
        await input.run(this.#writer);
      } catch (error) {
        input.reject(error);
      }
    }
    this.#draining = false;
  }
}
