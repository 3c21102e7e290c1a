import { ignore } from './timing.ts';

/** Runs tasks one at a time, in the order in which they were given. */
export class Mutex {
  #last: Promise<void> = Promise.resolve();

  /** Starts `task` once every earlier one has ended, whether it succeeded or not. */
  run<T>(task: () => T | Promise<T>): Promise<T> {
    const result = this.#last.then(task);
    this.#last = result.then(ignore, ignore);
    return result;
  }

  /** Resolves once every task given so far has ended. */
  drained(): Promise<void> {
    return this.#last;
  }
}
