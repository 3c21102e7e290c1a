import { setImmediate as nextTurn } from 'node:timers/promises';
import { ignore } from '../common/timing.ts';
import type { Pane, RunOptions, RunResult } from '../index.ts';
import { lastDrawn } from './drawn.ts';

/** Of a run that has not ended, this many characters can be read, from the end. */
const LIVE_CHARACTERS = 1024 * 1024;
/** More than the command log keeps, so that a secret is not cut in two before it is masked. */
export const START_CHARACTERS = 16 * 1024;

export type Start = (
  options: Pick<RunOptions, 'signal' | 'onOutput'>,
  started: (pane: Pane) => void,
) => Promise<RunResult>;

/** One command, which may outlive the call that began it: its caller can leave at a question and come back. */
export class Run {
  readonly done: Promise<RunResult>;
  /** Resolves once the command itself runs, and never if it does not get that far. */
  readonly started: Promise<Pane>;
  pane: Pane | undefined;
  result: RunResult | undefined;
  ended = false;
  /** Nobody is waiting for it, and nobody has been told of its end. */
  detached = false;
  /** It has asked for a password, after which its output may hold the answer. */
  askedPassword = false;
  /** Its first output, up to any question for a password. */
  start = '';
  onOutput: (text: string) => void = ignore;
  readonly #leaving = new AbortController();
  #live = '';

  constructor(start: Start) {
    let onStarted: (pane: Pane) => void = ignore;
    this.started = new Promise((resolve) => {
      onStarted = resolve;
    });
    const options = { signal: this.#leaving.signal, onOutput: (text: string): void => this.#printed(text) };
    this.done = start(options, (pane) => {
      this.pane = pane;
      if (!this.ended) pane.on('activity', this.#notePassword);
      onStarted(pane);
    }).then(
      (result) => this.#end(result),
      (error) => {
        this.#end(undefined);
        throw error;
      },
    );
    this.done.catch(ignore);
  }

  /** The whole result once there is one; until then, the latest output. */
  get output(): string {
    return this.result?.output ?? lastDrawn(this.#live.slice(-LIVE_CHARACTERS)).replace(/\n$/, '');
  }

  /** Resolves when the command has ended, or has dealt with all input and asks for more. */
  async next(signal: AbortSignal): Promise<void> {
    const over = new AbortController();
    try {
      await Promise.race([this.done, aborted(signal, over.signal), this.#question(over.signal)]);
    } finally {
      over.abort();
    }
  }

  /** Stops following it. A window of its own closes; in a shell, the command goes on unless interrupted. */
  abandon(reason: unknown): void {
    this.#leaving.abort(reason);
  }

  async #question(signal: AbortSignal): Promise<void> {
    const pane = await this.started;
    for (;;) {
      // If the pane has gone, the run's own end says why.
      const activity = await pane.waitForIdle({ timeout: 0, signal }).catch(ignore);
      if (activity?.state === 'waiting') return;
      await (activity ? nextChange(pane, activity, signal) : this.done);
      if (this.ended || signal.aborted) return;
    }
  }

  readonly #notePassword = ({ promptKind }: { promptKind?: string }): void => {
    this.askedPassword ||= promptKind === 'password';
  };

  #printed(text: string): void {
    if (!this.askedPassword && this.start.length < START_CHARACTERS) this.start += text;
    this.#live += text;
    if (this.#live.length > 2 * LIVE_CHARACTERS) this.#live = this.#live.slice(-LIVE_CHARACTERS);
    this.onOutput(text);
  }

  #end<T extends RunResult | undefined>(result: T): T {
    this.ended = true;
    this.result = result;
    this.pane?.off('activity', this.#notePassword);
    if (result) this.#live = '';
    return result;
  }
}

/** Input that is queued behind a run gets its turn once the command has started, or has been refused. */
export async function afterTyping(pane: Pane): Promise<void> {
  await pane.type('').catch(ignore);
  await nextTurn();
}

function nextChange(pane: Pane, seen: Pane['activity'], signal: AbortSignal): Promise<void> {
  if (pane.activity.state !== seen.state || signal.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const done = (): void => {
      pane.off('activity', done);
      signal.removeEventListener('abort', done);
      resolve();
    };
    pane.on('activity', done);
    signal.addEventListener('abort', done);
  });
}

/** Rejects with the signal's reason, unless `until` aborts first. */
export function aborted(signal: AbortSignal, until: AbortSignal): Promise<never> {
  return new Promise((_, reject) => {
    if (signal.aborted) reject(signal.reason);
    signal.addEventListener('abort', () => reject(signal.reason), { signal: until });
  });
}
