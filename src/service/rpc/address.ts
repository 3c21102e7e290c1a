// Which service a call belongs to. Every command-line call loads this, so it keeps clear of the library.

import { existsSync, lstatSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { statePath } from '../../common/state-path.ts';
import { quoteShell } from '../../common/words.ts';
import type { ConnectOptions } from '../../index.ts';
import { Failure } from './protocol.ts';

/** A tmux server, as the command line names it. */
export interface Target {
  socketName?: string;
  socketPath?: string;
  ssh?: string;
  /** A command that runs its arguments elsewhere, such as `docker exec -i box`. Quotes work as in a shell. */
  via?: string;
  /** tmux's path, on tmux's machine. */
  tmux?: string;
}

export interface Address {
  readonly target: Target;
  /** The tmux server's socket, however it was spelled; or its host and flags. */
  readonly server: string;
  /** Where the service listens. */
  readonly socket: string;
  /** Where it listens instead while the state folder's disk is full or read-only. */
  readonly spareSocket: string;
  readonly logFile: string;
}

/** macOS allows 103 bytes, and a starting service needs a few more for the names beside its socket. */
const LONGEST_SOCKET_PATH = 90;
const uid = process.getuid?.();

export function addressOf({ socketName, socketPath, ssh, via, tmux }: Target): Address {
  if (socketName !== undefined && socketPath !== undefined)
    throw new Failure('INVALID_ARGUMENT', 'Give -L or -S, not both.');
  if (ssh !== undefined && via !== undefined)
    throw new Failure('INVALID_ARGUMENT', 'Give --ssh or --via, not both.');
  // tmux would take an empty one to mean the user's own server.
  if ([socketName, socketPath, ssh].includes(''))
    throw new Failure('INVALID_ARGUMENT', '-L, -S and --ssh cannot be empty.');
  if (tmux === '' || via?.trim() === '')
    throw new Failure('INVALID_ARGUMENT', '--via and --tmux cannot be empty.');

  const prefix = via && normalPrefix(via);
  const host = ssh ?? prefix;
  const target = host
    ? { socketName, socketPath, ssh, via: prefix, tmux }
    : { ...localTarget(socketName, socketPath), tmux: tmux && programPath(tmux) };
  const server = host ? `${host}:${socketPath ?? socketName ?? 'default'}` : serverSocket(target);
  const folder = join(canonical(statePath()), 'services');
  const name = digest([server, via && 'via', target.tmux].filter(Boolean).join('\0'));
  const atHome = join(folder, `${name}.sock`);
  const spareSocket = `/tmp/panewire-${uid}/${digest(atHome)}.sock`;
  const socket = Buffer.byteLength(atHome) <= LONGEST_SOCKET_PATH ? atHome : spareSocket;
  return { target, server, socket, spareSocket, logFile: join(folder, `${name}.log`) };
}

/** Whether tmux runs on another machine, or in a container, where this one's paths and variables mean nothing. */
export function isRemote({ ssh, via }: Target): boolean {
  return (ssh ?? via) !== undefined;
}

/** What the library's `connect` takes to reach this server. */
export function connectOptionsOf({ via, tmux, ...rest }: Target): ConnectOptions {
  return { ...rest, via: via === undefined ? undefined : splitWords(via), tmuxPath: tmux };
}

/** Callers send their variables to whoever listens in this folder, so nobody else may be able to. */
export function assertPrivate(folder: string): void {
  if (isPrivate(folder)) return;
  throw new Failure('CONNECT_FAILED', `${folder} must be a folder that only you can open (chmod 700).`);
}

/** Whether the folder is ours alone, or missing. */
export function isPrivate(folder: string): boolean {
  const found = lstatSync(folder, { throwIfNoEntry: false });
  return !found || (found.isDirectory() && found.uid === uid && (found.mode & 0o077) === 0);
}

/** The socket of the server that a process with these variables runs inside. */
export function enclosingServer({ TMUX }: NodeJS.ProcessEnv): string | undefined {
  const path = TMUX?.split(',')[0];
  return path ? canonical(path) : undefined;
}

const WORD = /(?:[^\s'"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")+/gs;
const QUOTED = /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/gs;

/** Splits a command into words as a shell does, but expands nothing. */
function splitWords(command: string): string[] {
  if (command.replace(WORD, '').trim() !== '')
    throw new Failure('INVALID_ARGUMENT', `--via has a quote that is not closed: ${command}`);
  const unquote = (_: string, escaped?: string, single?: string, double = ''): string =>
    escaped ?? single ?? double.replace(/\\([$`"\\])/g, '$1');
  return (command.match(WORD) ?? []).map((word) => word.replace(QUOTED, unquote));
}

/** One spelling for each command, so that its callers share a service. */
function normalPrefix(via: string): string {
  const [program = '', ...args] = splitWords(via);
  return [programPath(program), ...args].map(quoteShell).join(' ');
}

/** The service runs in another directory than its caller, so a relative path would not find the program. */
function programPath(program: string): string {
  return program.includes('/') ? resolve(program) : program;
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
