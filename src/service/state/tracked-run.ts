import { randomBytes } from 'node:crypto';
import { lastDrawn } from '../../common/last-drawn.ts';
import { ignore, settlesWithin } from '../../common/timing.ts';
import type { Activity, Pane, RunOptions, RunResult } from '../../index.ts';

/** While a run is going, its last so many characters can be read. */
const LIVE_CHARACTERS = 1024 * 1024;
/** More than the command log keeps, so that a secret is not cut in two before it is masked. */
export const START_CHARACTERS = 16 * 1024;

/** A pane that stays idle this long while its command has not ended shows a nested shell, or an agent. */
const NESTED_MS = 500;

export type Start = (
  options: Required<Pick<RunOptions, 'signal' | 'onOutput'>>,
  report: Record<'typed' | 'started', (pane: Pane) => void>,
) => Promise<RunResult>;

/** One command, which may outlive the call that began it: its caller can leave at a question and come back. */
export class TrackedRun {
  readonly id = `r${randomBytes(4).toString('hex')}`;
  /** The client that began it, if that has named itself. */
  readonly client: string | undefined;
  readonly done: Promise<RunResult>;
  /** Resolves once the command itself runs, and never if it does not get that far. */
  readonly started: Promise<Pane>;
  /** Set once its first line is typed. Until then, giving it up leaves nothing behind that could run. */
  pane: Pane | undefined;
  result: RunResult | undefined;
  ended = false;
  /** Nobody is waiting for it, and nobody has been told of its end. */
  detached = false;
  /** It has asked something or been sent input, so its later output may hold what was typed. */
  gotInput = false;
  /** Its first output, up to that moment. */
  start = '';
  onOutput: (text: string) => void = ignore;
  readonly #leaving = new AbortController();
  #live = '';

  constructor(client: string | undefined, start: Start) {
    this.client = client;
    let onStarted: (pane: Pane) => void = ignore;
    this.started = new Promise((resolve) => {
      onStarted = resolve;
    });
    const options = { signal: this.#leaving.signal, onOutput: (text: string): void => this.#printed(text) };
    const typed = (pane: Pane): void => {
      this.pane = pane;
    };
    const started = (pane: Pane): void => {
      typed(pane);
      if (!this.ended) pane.on('activity', this.#noteQuestion);
      onStarted(pane);
    };
    this.done = start(options, { typed, started }).then(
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

  /** How many characters of output it holds. */
  get size(): number {
    return this.result?.output.length ?? this.#live.length;
  }

  /** Resolves when the command has ended, or has dealt with all input and wants more. */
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
      if (activity && (await this.#isAtNestedPrompt(pane, activity))) return;
      await (activity ? nextChange(pane, activity, signal) : this.done);
      if (this.ended || signal.aborted) return;
    }
  }

  async #isAtNestedPrompt(pane: Pane, { state, evidence, since }: Activity): Promise<boolean> {
    if (state !== 'idle' || evidence === 'silence' || (await settlesWithin(this.done, NESTED_MS)))
      return false;
    return pane.activity.state === 'idle' && pane.activity.since === since;
  }

  readonly #noteQuestion = ({ state }: Activity): void => {
    this.gotInput ||= state === 'waiting';
  };

  #printed(text: string): void {
    if (!this.gotInput && this.start.length < START_CHARACTERS) this.start += text;
    this.#live += text;
    if (this.#live.length > 2 * LIVE_CHARACTERS) this.#live = this.#live.slice(-LIVE_CHARACTERS);
    this.onOutput(text);
  }

  #end<T extends RunResult | undefined>(result: T): T {
    this.ended = true;
    this.result = result;
    this.pane?.off('activity', this.#noteQuestion);
    if (result) this.#live = '';
    return result;
  }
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
