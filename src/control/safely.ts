// Commands that can crash tmux, in the forms that cannot.

import { ignore } from '../common/timing.ts';
import type { Channel, ReplyHandler } from './channel.ts';
import { commandLine } from './command-line.ts';
import { hasCode } from './errors.ts';
import type { Command } from './quote.ts';

const DECLINED = 'panewire-declined';

/**
 * The command that runs `commands` only if the format `condition` is false for the target. tmux checks and
 * runs in one step, so nothing can change in between. Read its replies with `wasDeclined`.
 */
export function unless(target: string | undefined, condition: string, commands: readonly Command[]): Command {
  const decline = commandLine([['display-message', '-p', DECLINED]]);
  return ['if-shell', '-F', ...targetFlag(target), condition, decline, commandLine(commands)];
}

export function wasDeclined(replies: readonly string[][]): boolean {
  return replies.some((lines) => lines[0] === DECLINED);
}

export function targetFlag(target: string | undefined): string[] {
  return target === undefined ? [] : ['-t', target];
}

/**
 * Respawning crashes tmux if any control client, ours or not, is behind on the pane's output. Pausing drops
 * that backlog, so the pane is paused for each of them, respawned and continued in one step.
 */
export async function respawnSafely(
  channel: Channel,
  paneIds: readonly string[],
  respawn: Command,
  onRespawned: () => void = ignore,
): Promise<void> {
  for (;;) {
    const [clients = []] = await channel.request(['list-clients', '-F', '#{client_name} #{client_flags}']);
    const streaming = clients.filter((line) => line.includes('control-mode') && !line.includes('no-output'));
    const switchTo = (state: string): Command[] =>
      streaming.map((line) => {
        const panes = paneIds.flatMap((id) => ['-A', `${id}:${state}`]);
        return ['refresh-client', '-t', line.slice(0, line.indexOf(' ')), ...panes];
      });

    const error = await new Promise<Parameters<ReplyHandler>[0]>((resolve) => {
      channel.send([...switchTo('pause'), respawn, ...switchTo('continue')], (failure) => {
        if (failure) for (const command of switchTo('continue')) channel.send([command], ignore);
        else onRespawned();
        resolve(failure);
      });
    });
    if (!error) return;
    const clientLeft = hasCode(error, 'COMMAND_FAILED') && error.message.includes("can't find client");
    if (!clientLeft) throw error;
  }
}
