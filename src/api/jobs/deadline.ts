import { setMaxListeners } from 'node:events';
import type { PanewireError } from '../../common/errors.ts';
import { DEFAULT_RUN_MS } from '../../common/timing.ts';
import { type WaitOptions, waitFor } from '../waits/wait.ts';

/** Waits for `work`, by default as long as a run may take. Its signal aborts once the wait is over. */
export function withDeadline<T>(
  { timeout = DEFAULT_RUN_MS, signal }: WaitOptions,
  work: (signal: AbortSignal) => Promise<T>,
  timeoutError: (timeout: number) => Promise<PanewireError>,
): Promise<T> {
  return waitFor<T>(
    { timeout, signal },
    ({ reject }) => timeoutError(timeout).then(reject, reject),
    async (waiting) => {
      const over = new AbortController();
      setMaxListeners(0, over.signal);
      waiting.defer(() => over.abort());
      waiting.resolve(await work(over.signal));
    },
  );
}
