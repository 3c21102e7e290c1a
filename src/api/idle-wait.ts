import type { Activity, Inspection } from '../model/activity/types.ts';
import type { PaneContext } from './pane-context.ts';
import { listen, type WaitOptions, waitOn } from './wait.ts';

/** Resolves once the pane has dealt with its last input and is not busy. */
export function waitForIdle(pane: PaneContext, options: WaitOptions): Promise<Activity> {
  return waitOn<Activity>(pane, 'the program to stop working', options, async (waiting) => {
    await pane.inputSent();
    const { tracker } = await pane.watch();
    const consider = ({ activity, settled }: Inspection): void => {
      if (settled && activity.state !== 'busy') waiting.resolve(activity);
    };
    listen(waiting, tracker, 'look', consider);
    consider(await tracker.inspect());
  });
}
