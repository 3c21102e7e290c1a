import type { PaneContext, PaneExit } from '../context.ts';
import { warnOfMistakes } from './option-mistakes.ts';
import { listen, type WaitOptions, waitOn } from './wait.ts';

export function waitForExit(
  pane: PaneContext,
  options: WaitOptions,
): Promise<{ exitCode: number | undefined }> {
  warnOfMistakes(pane, 'waitForExit', options);
  return waitOn(pane, 'the program to exit', options, async (waiting) => {
    const exited = ({ exitCode }: PaneExit): void => waiting.resolve({ exitCode });
    if (pane.exit) exited(pane.exit);
    listen(waiting, pane.events, 'exit', exited);
    await pane.watch();
  });
}
