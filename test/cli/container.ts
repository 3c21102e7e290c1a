import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { startProcess } from '../support/processes.ts';
import { tempDir, tmuxPath } from '../support/server.ts';

export const CAN_UNSHARE = spawnSync('unshare', ['-Urm', 'true']).status === 0;

/**
 * As much of a container as panewire can tell apart: a mount namespace, with a folder `inside` that only it
 * sees. tmux and its socket are in that folder. `flags` lead there.
 */
export async function container() {
  const inside = join(tempDir(), 'inside');
  mkdirSync(inside);
  const script =
    'mount -t tmpfs none "$0" && ln -s "$(command -v "$1")" "$0/tmux" && echo "ready $$" && exec sleep 600';
  const holder = startProcess('unshare', ['-Urm', 'sh', '-c', script, inside, tmuxPath]);
  await holder.printed(/ready \d+/);
  const via = ['nsenter', '-t', String(holder.child.pid), '-U', '-m', '--preserve-credentials'];
  const socket = ['-S', `${inside}/tmux.sock`];
  onTestFinished(() => void spawnSync(via[0], [...via.slice(1), tmuxPath, ...socket, 'kill-server']));
  return { inside, flags: ['--via', via.join(' '), '--tmux', `${inside}/tmux`, ...socket] };
}
