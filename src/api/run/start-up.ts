import type { PaneContext } from '../pane-context.ts';

/** Whether the pane's program is a shell that has yet to show its first prompt. */
export async function isStarting(pane: PaneContext): Promise<boolean> {
  return pane.live?.mirror.text().rows.every((row) => row === '') ?? false;
}
