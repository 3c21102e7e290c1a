// Before 3.7, tmux crashes if it announces anything while a control client is half connected. Every panewire
// process therefore attaches, detaches and changes sessions under one lock: flock(2) on the socket's folder,
// taken on tmux's own machine. The kernel frees it when its holder dies, and it leaves no file behind.

import { posix } from 'node:path';
import { type Host, Script } from './script.ts';
import { shellCode } from './shell-code.ts';

const ANSWER_TIMEOUT_MS = 30_000;

/** Shell code that defines `lock`, which holds the lock until the script and its children have ended. */
export function defineLock(socketPath: string): string {
  return shellCode('lock', { lock_folder: posix.dirname(socketPath) });
}

/** Runs `work` under the lock. If the lock cannot be had, it calls `onUnlocked` and runs `work` all the same. */
export async function withLock<T>(
  host: Host,
  socketPath: string,
  onUnlocked: () => void,
  work: () => Promise<T>,
): Promise<T> {
  const holder = new Script(host, `${defineLock(socketPath)}\n${shellCode('hold-lock')}`);
  try {
    if ((await holder.readUntil('.', ANSWER_TIMEOUT_MS)) !== 'locked') onUnlocked();
    return await work();
  } finally {
    await holder.child.finish();
  }
}
