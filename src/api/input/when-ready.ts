import { PanewireError } from '../../common/errors.ts';
import type { Inspection } from '../../model/activity/types.ts';
import type { InputOptions, InputWriter, PaneContext } from '../context.ts';
import { failing, listen, waitOn } from '../waits/wait.ts';

/**
 * Runs `task` in the pane's input queue once a settled sample is one that `isReady` accepts. Until then it stays out
 * of the queue, so that other input can pass. It has no timeout of its own: `options.signal` ends it.
 */
export async function enqueueWhenReady<T>(
  pane: PaneContext,
  isReady: (sample: Inspection) => boolean,
  task: (writer: InputWriter, sample: Inspection) => Promise<T>,
  options: InputOptions,
): Promise<T> {
  const accepts = (sample: Inspection): boolean => {
    if (sample.activity.state === 'exited')
      throw new PanewireError(
        'PANE_GONE',
        `The program in pane ${pane.id} has exited, so nothing was typed.`,
      );
    return sample.settled && isReady(sample);
  };
  for (;;) {
    const done = await pane.enqueue(async (writer) => {
      const sample = await writer.live.tracker.inspect();
      options.signal?.throwIfAborted();
      return accepts(sample) ? { result: await task(writer, sample) } : undefined;
    }, options);
    if (done) return done.result;

    await waitOn<void>(
      pane,
      'the program to be ready',
      { timeout: 0, signal: options.signal },
      async (waiting) => {
        const { tracker } = await pane.watch();
        const consider = failing(waiting, (sample: Inspection) => {
          if (accepts(sample)) waiting.resolve();
        });
        listen(waiting, tracker, 'sample', consider);
        consider(await tracker.inspect());
      },
    );
  }
}

/** A signal that aborts when the wait ends, however it does. */
export function endOf(waiting: { defer(cleanUp: () => void): void }): AbortSignal {
  const ended = new AbortController();
  waiting.defer(() => ended.abort());
  return ended.signal;
}
