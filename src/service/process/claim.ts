// Exactly one service gets the socket's path. Each listens on a name of its own and then links that to the
// path, which is atomic and fails if it exists. So a socket that is there and refuses is certainly dead.

import { chmodSync, linkSync, statSync, unlinkSync } from 'node:fs';
import { connect, type Server } from 'node:net';

export interface Claim {
  /** Whether the path still leads to us; someone may have removed the folder. */
  held(): boolean;
  release(): void;
}

/** Makes `server` listen on `path`, unless another process does or is about to. */
export async function claimSocket(server: Server, path: string): Promise<Claim | undefined> {
  const own = `${path}.${process.pid}`;
  remove(own);
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(own, resolve));
  try {
    chmodSync(own, 0o600);
    const inode = inodeOf(own);
    if (!(await take(own, path))) return undefined;
    const held = (): boolean => inodeOf(path) === inode;
    return { held, release: () => void (held() && remove(path)) };
  } finally {
    remove(own);
  }
}

async function take(own: string, path: string): Promise<boolean> {
  while (!link(own, path)) {
    const holder = await tryConnecting(path);
    if (holder === 'alive') return false;
    if (holder === 'dead' && !(await removeDead(own, path))) return false;
  }
  return true;
}

/**
 * Removes a dead service's socket under a lock, or a slow remover could delete a rival's new socket.
 * The lock is a second path, taken in the same way as the first.
 */
async function removeDead(own: string, path: string): Promise<boolean> {
  const lock = `${path}~`;
  if (!(await take(own, lock))) return false;
  try {
    if ((await tryConnecting(path)) === 'dead') remove(path);
    return true;
  } finally {
    remove(lock);
  }
}

// After a plain `stat` of a socket, which `rmSync` does too, Node's `realpathSync` stops early. That breaks
// imports through links, as under pnpm, so the next two functions avoid it.

function inodeOf(path: string): bigint | undefined {
  return statSync(path, { bigint: true, throwIfNoEntry: false })?.ino;
}

function remove(path: string): void {
  try {
    unlinkSync(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  }
}

function link(existing: string, path: string): boolean {
  try {
    linkSync(existing, path);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}

function tryConnecting(path: string): Promise<'alive' | 'dead' | 'missing'> {
  return new Promise((resolve) => {
    const socket = connect(path, () => {
      socket.destroy();
      resolve('alive');
    });
    socket.on('error', ({ code }: NodeJS.ErrnoException) => {
      if (code === 'ENOENT') resolve('missing');
      else resolve(code === 'ECONNREFUSED' || code === 'ENOTSOCK' ? 'dead' : 'alive');
    });
  });
}
