import { PanewireError } from '../../common/errors.ts';
import { DEFAULT_WAIT_MS, LONGEST_TIMER_MS } from '../../common/timing.ts';
import type { PaneContext } from '../context.ts';

export interface WaitOptions {
  /** In milliseconds; 0 means none. */
  timeout?: number;
  signal?: AbortSignal;
}

/** How a wait's body ends it, and hands over whatever must stop when it ends. */
export interface Waiting<T> {
  resolve(value: T): void;
  reject(reason: unknown): void;
  /** Runs `cleanUp` when the wait ends, or now if it has. */
  defer(cleanUp: () => void): void;
  readonly ended: boolean;
}

type Outcome<T> = Pick<Waiting<T>, 'resolve' | 'reject'>;

export function assertDuration(name: string, value: number): void {
  if (typeof value === 'number' && value >= 0) return;
  throw new PanewireError(
    'INVALID_ARGUMENT',
    `${name} must be 0 or more milliseconds, not ${String(value)}.`,
  );
}

/** The frame of every wait: it ends by its body, its timeout or its signal. */
export function waitFor<T>(
  { timeout = DEFAULT_WAIT_MS, signal }: WaitOptions,
  onTimeout: (waiting: Outcome<T>, timeout: number) => void,
  body: (waiting: Waiting<T>) => Promise<void>,
): Promise<T> {
  // Taken outside the promise, whose frames would crowd out the caller's.
  const callers = new Error();
  return new Promise<T>((resolve, reject) => {
    assertDuration('timeout', timeout);
    signal?.throwIfAborted();
    const waiting = new Wait(resolve, reject);

    if (timeout > 0 && timeout <= LONGEST_TIMER_MS) {
      const timer = setTimeout(onTimeout, timeout, withStackOf(callers, waiting), timeout);
      waiting.defer(() => clearTimeout(timer));
    }
    if (signal) {
      const abort = (): void => waiting.reject(signal.reason);
      signal.addEventListener('abort', abort);
      waiting.defer(() => signal.removeEventListener('abort', abort));
    }
    body(waiting).catch(waiting.reject);
  });
}

/**
 * A wait on a pane, which also ends with the pane's loss. Its body says what the end of the pane's program means:
 * it calls `failOnExit`, or listens for `exit` itself.
 */
export function waitOn<T>(
  pane: PaneContext,
  goal: string,
  options: WaitOptions,
  body: (waiting: Waiting<T>) => Promise<void> | void,
): Promise<T> {
  const { timeout = pane.waitTimeout, signal } = options ?? {};
  const onTimeout = ({ reject }: Outcome<T>): void => reject(timedOut(pane, goal, timeout));
  return waitFor<T>({ timeout, signal }, onTimeout, async (waiting) => {
    waiting.defer(pane.keepWatching());
    listen(waiting, pane.events, 'gone', waiting.reject);
    // The body goes first: a pane that is gone may still hold the answer.
    await body(waiting);
    if (pane.gone) throw pane.gone;
  });
}

/** The wait's goal cannot come once the pane's program has ended. Call it after checking for the goal once. */
export function failOnExit(waiting: Omit<Waiting<never>, 'resolve'>, pane: PaneContext, goal: string): void {
  const fail = (): void => {
    const status = pane.exit?.exitCode === undefined ? '' : ` with status ${pane.exit.exitCode}`;
    const screen = screenOf(pane);
    const message = `The program in pane ${pane.id} ended${status} without ${goal}. Its screen:\n${screen}`;
    waiting.reject(new PanewireError('PANE_GONE', message, { screen }));
  };
  if (pane.exit) fail();
  listen(waiting, pane.events, 'exit', fail);
}

/** A listener whose failure ends the wait, and does not reach whatever emitted the event. */
export function failing<Args extends unknown[]>(
  waiting: Pick<Waiting<never>, 'reject'>,
  listener: (...args: Args) => void,
): (...args: Args) => void {
  return (...args) => {
    try {
      listener(...args);
    } catch (error) {
      waiting.reject(error);
    }
  };
}

interface Emitter<Name, Listener> {
  on(event: Name, listener: Listener): unknown;
  off(event: Name, listener: Listener): unknown;
}

/** Listens for as long as the wait lasts. */
export function listen<Name extends string, Listener>(
  waiting: Pick<Waiting<never>, 'defer'>,
  emitter: Emitter<NoInfer<Name>, NoInfer<Listener>>,
  event: Name,
  listener: Listener,
): void {
  emitter.on(event, listener);
  waiting.defer(() => emitter.off(event, listener));
}

class Wait<T> implements Waiting<T> {
  ended = false;
  readonly resolve: (value: T) => void;
  readonly reject: (reason: unknown) => void;
  readonly #cleanUps: (() => void)[] = [];

  constructor(resolve: (value: T) => void, reject: (reason: unknown) => void) {
    this.resolve = (value) => this.#end(() => resolve(value));
    this.reject = (reason) => this.#end(() => reject(reason));
  }

  defer(cleanUp: () => void): void {
    if (this.ended) cleanUp();
    else this.#cleanUps.push(cleanUp);
  }

  #end(settle: () => void): void {
    if (this.ended) return;
    this.ended = true;
    settle();
    for (const cleanUp of this.#cleanUps) cleanUp();
  }
}

/** An error made in a timer has only Node's frames. This `reject` gives it those of the wait's caller. */
function withStackOf<T>(callers: Error, { resolve, reject }: Outcome<T>): Outcome<T> {
  return {
    resolve,
    reject(reason) {
      if (reason instanceof Error) reason.stack = `${reason}${callers.stack?.replace(/^.*/, '')}`;
      reject(reason);
    },
  };
}

export function screenOf(pane: PaneContext): string {
  return pane.live?.mirror.text().rows.join('\n').trimEnd() ?? '';
}

export function timedOut(pane: PaneContext, goal: string, timeout: number): PanewireError {
  const screen = screenOf(pane);
  pane.events.emit('timeout', goal, screen);
  const message = `Timed out after ${timeout} ms waiting for ${goal} in pane ${pane.id}. Its screen:\n${screen}`;
  return new PanewireError('TIMEOUT', message, { screen });
}
