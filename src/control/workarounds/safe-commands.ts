// Commands that can crash tmux, in the forms that cannot.

import { ignore } from '../../common/timing.ts';
import type { Channel, ReplyHandler } from '../connection/channel.ts';
import { tmuxSaid } from '../connection/command-failure.ts';
import type { Connection } from '../connection/connection.ts';
import { withBranches } from '../protocol/block-count.ts';
import { commandLine, readFlags } from '../protocol/command-line.ts';
import { hasQuirk } from '../protocol/quirks.ts';
import type { Command } from '../protocol/quote.ts';
import { unloggedRespawn } from './unlogged-env.ts';

const DECLINED = 'panewire-declined';
const DECLINE: readonly Command[] = [['display-message', '-p', DECLINED]];

/**
 * The command that runs `commands` only if the format `condition` is false for the target. tmux checks and
 * runs in one step, so nothing can change in between. Read its replies with `wasDeclined`.
 */
export function unless(target: string | undefined, condition: string, commands: readonly Command[]): Command {
  const branches = [commandLine(DECLINE), commandLine(commands)];
  return withBranches(['if-shell', '-F', ...targetFlag(target), condition, ...branches], DECLINE, commands);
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
    const { commands, undo } = await unloggedRespawn(channel, respawn);
    const [clients = []] = await channel.request(['list-clients', '-F', '#{client_name} #{client_flags}']);
    const streaming = clients.filter((line) => line.includes('control-mode') && !line.includes('no-output'));
    const switchTo = (state: string): Command[] =>
      streaming.map((line) => {
        const panes = paneIds.flatMap((id) => ['-A', `${id}:${state}`]);
        return ['refresh-client', '-t', line.slice(0, line.indexOf(' ')), ...panes];
      });

    const error = await new Promise<Parameters<ReplyHandler>[0]>((resolve) => {
      channel.send([...switchTo('pause'), ...commands, ...switchTo('continue')], (failure) => {
        if (failure) {
          undo();
          for (const command of switchTo('continue')) channel.send([command], ignore);
        } else onRespawned();
        resolve(failure);
      });
    });
    if (!error) return;
    const clientLeft = tmuxSaid(error, /can't find client/);
    if (!clientLeft) throw error;
  }
}

/** tmux 3.4 crashes if a session takes a zoomed window along, so those windows are unzoomed first. */
export async function prepareKillSession(connection: Connection, killSession: Command): Promise<void> {
  const { flags } = readFlags(killSession, 't');
  if (!hasQuirk(connection.version, 'crashesEndingZoomedSession') || flags.has('C')) return;
  // A target that does not exist is for the command itself to report.
  const [[target] = [], zoomed = []] = await connection
    .request(
      ['list-windows', ...targetFlag(flags.get('t')), '-F', '#{session_id}'],
      ['list-windows', '-a', '-f', '#{window_zoomed_flag}', '-F', '#{window_id} #{session_id}'],
    )
    .catch(() => []);
  const links = zoomed.map((line) => line.split(' '));
  const ending = new Set(links.map(([window]) => window));
  for (const [window, session] of links) if ((session === target) === flags.has('a')) ending.delete(window);
  for (const window of ending)
    await connection
      .request(unless(window, '#{?window_zoomed_flag,0,1}', [['resize-pane', '-Z', ...targetFlag(window)]]))
      .catch(ignore);
}
