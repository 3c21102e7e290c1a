// Before 3.7, tmux crashes if it announces anything while a control client is half connected. Every panewire
// process therefore attaches, detaches and changes sessions under one lock: flock(2) on the socket's folder,
// taken on tmux's own machine. The kernel frees it when its holder dies, and it leaves no file behind.

import { posix } from 'node:path';
import { quoteShell } from '../../common/words.ts';
import { type Host, Script } from './script.ts';

/** A holder that has been stopped must not keep everyone out for ever. */
const GIVE_UP_SECONDS = 10;
const ANSWER_TIMEOUT_MS = 30_000;

/** Shell code that defines `lock`, which holds until the script and its children have ended. */
export function defineLock(socketPath: string): string {
  return `
command exec 9<${quoteShell(posix.dirname(socketPath))}
lock() {
  flock -w ${GIVE_UP_SECONDS} 9 ||
    perl -e 'alarm ${GIVE_UP_SECONDS}; open(L, "<&=9") and flock(L, 2) or exit 1' ||
    { ! flock -V && flock 9; }
} </dev/null >/dev/null 2>&1`;
}

/** Runs `work` under the lock. `onUnlocked` is told if the lock could not be had; the work goes on. */
export async function withLock<T>(
  host: Host,
  socketPath: string,
  onUnlocked: () => void,
  work: () => Promise<T>,
): Promise<T> {
  const holder = new Script(host, `${defineLock(socketPath)}\nlock && printf locked; printf .; read -r _`);
  try {
    if ((await holder.readUntil('.', ANSWER_TIMEOUT_MS)) !== 'locked') onUnlocked();
    return await work();
  } finally {
    await holder.child.finish();
  }
}
