// Exactly one service gets the socket's path. Each listens on a name of its own and then links that to the
// path, which is atomic and fails if it exists. So a socket that is there and refuses is certainly dead.

import { chmodSync, linkSync, rmSync, statSync } from 'node:fs';
import { connect, type Server } from 'node:net';

export interface Claim {
  /** Whether the path still leads to us; someone may have removed the folder. */
  held(): boolean;
  release(): void;
}

/** Makes `server` listen on `path`, unless another process does or is about to. */
export async function claimSocket(server: Server, path: string): Promise<Claim | undefined> {
  const own = `${path}.${process.pid}`;
  rmSync(own, { force: true });
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(own, resolve));
  try {
    chmodSync(own, 0o600);
    const { ino } = statSync(own);
    if (!(await take(own, path))) return undefined;
    const held = (): boolean => statSync(path, { throwIfNoEntry: false })?.ino === ino;
    return { held, release: () => void (held() && rmSync(path, { force: true })) };
  } finally {
    rmSync(own, { force: true });
  }
}

async function take(own: string, path: string): Promise<boolean> {
  while (!link(own, path)) {
    const holder = await knock(path);
    if (holder === 'alive') return false;
    if (holder === 'dead' && !(await removeDead(own, path))) return false;
  }
  return true;
}

/** One at a time, or a slow remover would take away its rival's new socket. The turn is claimed the same way. */
async function removeDead(own: string, path: string): Promise<boolean> {
  const turn = `${path}~`;
  if (!(await take(own, turn))) return false;
  try {
    if ((await knock(path)) === 'dead') rmSync(path, { force: true });
    return true;
  } finally {
    rmSync(turn, { force: true });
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

function knock(path: string): Promise<'alive' | 'dead' | 'missing'> {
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
