// Which service a call belongs to. Every command-line call loads this, so it keeps clear of the library.

import { existsSync, lstatSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { statePath } from '../common/state-path.ts';
import { Failure } from './protocol.ts';

const MANIFEST = new URL('../../package.json', import.meta.url);
export const VERSION: string = JSON.parse(readFileSync(MANIFEST, 'utf8')).version;

/** A tmux server, as the command line names it. */
export interface Target {
  socketName?: string;
  socketPath?: string;
  ssh?: string;
}

export interface Address {
  readonly target: Target;
  /** The tmux server's socket, however it was spelled; or its host and flags. */
  readonly server: string;
  /** Where the service listens. */
  readonly socket: string;
  readonly logFile: string;
}

/** macOS allows 103 bytes, and a starting service needs a few more for the names beside its socket. */
const LONGEST_SOCKET_PATH = 90;
const uid = process.getuid?.();

export function addressOf({ socketName, socketPath, ssh }: Target): Address {
  if (socketName !== undefined && socketPath !== undefined)
    throw new Failure('INVALID_ARGUMENT', 'Give -L or -S, not both.');
  // tmux would take an empty one to mean the user's own server.
  if ([socketName, socketPath, ssh].includes(''))
    throw new Failure('INVALID_ARGUMENT', '-L, -S and --ssh cannot be empty.');

  const target = ssh ? { socketName, socketPath, ssh } : localTarget(socketName, socketPath);
  const server = ssh ? `${ssh}:${socketPath ?? socketName ?? 'default'}` : serverSocket(target);
  const folder = join(canonical(statePath()), 'services');
  const name = digest(server);
  const atHome = join(folder, `${name}.sock`);
  const socket =
    Buffer.byteLength(atHome) <= LONGEST_SOCKET_PATH ? atHome : `/tmp/panewire-${uid}/${digest(atHome)}.sock`;
  return { target, server, socket, logFile: join(folder, `${name}.log`) };
}

/** Callers send their variables to whoever listens in this folder, so nobody else may be able to. */
export function assertPrivate(folder: string): void {
  const found = lstatSync(folder, { throwIfNoEntry: false });
  if (!found || (found.isDirectory() && found.uid === uid && (found.mode & 0o077) === 0)) return;
  throw new Failure('CONNECT_FAILED', `${folder} must be a folder that only you can open (chmod 700).`);
}

/** The socket of the server that a process with these variables runs inside. */
export function enclosingServer({ TMUX }: NodeJS.ProcessEnv): string | undefined {
  const path = TMUX?.split(',')[0];
  return path ? canonical(path) : undefined;
}

/** A name stays a name, because tmux makes the folder for that but not for a path. */
function localTarget(socketName: string | undefined, socketPath: string | undefined): Target {
  if (socketName !== undefined) return { socketName };
  const path = socketPath === undefined ? enclosingServer(process.env) : canonical(socketPath);
  return path === undefined ? { socketName: 'default' } : { socketPath: path };
}

function serverSocket({ socketName = '', socketPath }: Target): string {
  const { TMUX_TMPDIR } = process.env;
  if (socketPath) return socketPath;
  return canonical(
    join(TMUX_TMPDIR && existsSync(TMUX_TMPDIR) ? TMUX_TMPDIR : '/tmp', `tmux-${uid}`, socketName),
  );
}

/** With links resolved as far as the path exists. */
function canonical(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    const absolute = resolve(path);
    return join(canonical(dirname(absolute)), basename(absolute));
  }
}

/** FNV-1a: the name only has to be short and stable, and node:crypto is slow to load. */
function digest(text: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(text)) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash.toString(36);
}
