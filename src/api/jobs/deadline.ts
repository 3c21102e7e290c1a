import { setMaxListeners } from 'node:events';
import type { PanewireError } from '../../control/errors.ts';
import { assertDuration, LONGEST_TIMER_MS, type WaitOptions } from '../wait.ts';

/** As long as a run may take. */
const DEFAULT_WAIT_MS = 600_000;

/** Gives `work` one signal for the caller's timeout and signal. It also aborts once the work is over. */
export async function withDeadline<T>(
  { timeout = DEFAULT_WAIT_MS, signal }: WaitOptions,
  work: (signal: AbortSignal) => Promise<T>,
  timeoutError: (timeout: number) => Promise<PanewireError>,
): Promise<T> {
  assertDuration('timeout', timeout);
  signal?.throwIfAborted();
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  const abort = (): void => controller.abort(signal?.reason);
  const expired = Symbol('expired');
  const timed = timeout > 0 && timeout <= LONGEST_TIMER_MS;
  const timer = timed ? setTimeout(() => controller.abort(expired), timeout) : undefined;
  signal?.addEventListener('abort', abort);
  try {
    return await work(controller.signal);
  } catch (error) {
    throw error === expired ? await timeoutError(timeout) : error;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
    controller.abort();
  }
}
