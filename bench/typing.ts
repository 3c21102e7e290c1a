// Types a line into bash and waits for what it prints. `before` is shell code that runs first.

import type { Pane } from 'panewire';
import type { BarePipe } from './support.ts';

let serial = 0;

/**
 * A shell line, and what it prints, which its own echo does not hold. After a flood it prints that twice,
 * because tmux may split one between two lines, where the bare pipe would miss it.
 */
function echo(before: string): { line: string; printed: string } {
  serial++;
  const word = ` done-''${serial}.`;
  return { line: `${before}echo${word.repeat(before ? 2 : 1)}`, printed: `done-${serial}.` };
}

export function typeBarely(pipe: BarePipe, before = ''): Promise<void> {
  const { line, printed } = echo(before);
  return pipe.sees(printed, `send-keys -t %0 -l "${line}\\r"\n`);
}

export async function typeInto(pane: Pane, before = ''): Promise<void> {
  const { line, printed } = echo(before);
  await pane.send(`${line}{Enter}`);
  await pane.waitForText(printed);
}
