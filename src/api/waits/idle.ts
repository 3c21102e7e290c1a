import type { Activity, ActivityState, Inspection } from '../../model/activity/types.ts';
import type { PaneContext } from '../context.ts';
import { warnOfMistakes } from './option-mistakes.ts';
import { listen, type WaitOptions, waitOn } from './wait.ts';

export const NOT_BUSY: readonly ActivityState[] = ['idle', 'waiting', 'exited'];

/** Resolves once the pane has dealt with its last input and is not busy. */
export function waitForIdle(pane: PaneContext, options: WaitOptions): Promise<Activity> {
  warnOfMistakes(pane, 'waitForIdle', options);
  return waitForInspection(pane, options, (inspection) => hasReached(inspection, NOT_BUSY));
}

/** Whether the pane is in one of these states. A state of rest counts only once all input has been dealt with. */
export function hasReached({ activity, settled }: Inspection, states: readonly ActivityState[]): boolean {
  return states.includes(activity.state) && (settled || activity.state === 'busy');
}

/** Resolves at the first sample that `accepts`, among those taken after all queued input has been sent. */
export function waitForInspection(
  pane: PaneContext,
  options: WaitOptions,
  accepts: (inspection: Inspection) => boolean,
): Promise<Activity> {
  return waitOn<Activity>(pane, 'the program to stop working', options, async (waiting) => {
    await pane.inputSent();
    const { tracker } = await pane.watch();
    const consider = (inspection: Inspection): void => {
      if (accepts(inspection)) waiting.resolve(inspection.activity);
    };
    listen(waiting, tracker, 'sample', consider);
    consider(await tracker.inspect());
  });
}
