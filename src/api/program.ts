import { randomBytes } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { ignore } from '../common/timing.ts';
import { quoteShell } from '../common/words.ts';
import { PanewireError } from '../control/errors.ts';
import { escapeFormat } from '../control/quote.ts';
import type { Server } from '../control/server.ts';
import { EXIT_OSC } from '../model/activity/programs.ts';

/** A string goes through the shell; an array is a program and its literal arguments. */
export type Program = string | readonly string[];

export interface ProgramOptions {
  cwd?: string;
  /** Added to the session's environment. It reaches tmux on the connection, never in a process's arguments. */
  env?: Readonly<Record<string, string | undefined>>;
}

// tmux closes a pane as soon as its process exits, and drops whatever output it has not read or sent yet. So
// a small shell outlives the program: it prints the status after the program's last byte, and then lingers
// until we have seen that. Job control makes the program the foreground job, as tmux and Ctrl-C expect;
// bash needs the terminal on stderr for that, and having it read-only silences the shell's own "Killed".
// bash also gives up the script when its job dies of Ctrl-C, hence the trap and the status set beforehand.
const SUPERVISOR = `
token=$1 linger=$2; shift 2
finish() {
  set +m; stty -echo -icanon min 0 time "$linger" || linger=
  printf '\\033]${EXIT_OSC};%s;%s\\007' "$token" "$status"
  while [ "$linger" ] && read -r line && [ "\${line%"$token"}" = "$line" ]; do :; done
  exit "$status"
}
status=130; trap finish EXIT; trap : INT QUIT; set -m; exec 3>&2 2</dev/tty
(exec "$@" 2>&3 3>&-); status=$?
while kill -CONT %1; do status=130; fg >/dev/null; status=$?; done`;

export function newToken(): string {
  return randomBytes(6).toString('hex');
}

/** The words that run `argv` under the supervisor, which lingers until it reads the token or the time is up. */
export function supervised(argv: readonly string[], token: string, lingerMs: number): string[] {
  return ['/bin/sh', '-c', SUPERVISOR, 'sh', token, String(Math.ceil(lingerMs / 100)), ...argv];
}

const INTERACTIVE_BASH =
  /^(?:env(?: -i| \w+=\S*)* )?(?:\S*\/)?bash(?: -[il]+| --(?:login|noediting|noprofile|norc|posix|(?:rcfile|init-file) \S+))*$/;

/**
 * bash ends its background jobs only if it gets the terminal's hang-up signal. Under the supervisor it would
 * read the end of its input first, and leave them running.
 */
export function mustLeadSession(program: Program): boolean {
  if (typeof program === 'string') return !/[;&|]/.test(program) && INTERACTIVE_BASH.test(program.trim());
  return INTERACTIVE_BASH.test(program.map((word) => word.replace(/\s/g, '_')).join(' '));
}

export function assertProgram(program: Program | undefined): void {
  if (program === undefined) return;
  const words: readonly unknown[] = Array.isArray(program) ? program : [program];
  if (words[0] && words.every((word) => typeof word === 'string' && !word.includes('\0'))) return;
  throw new PanewireError(
    'INVALID_ARGUMENT',
    'A command is a string or a list of strings, not empty and without NUL.',
  );
}

export function envFlags(env: ProgramOptions['env'] = {}): string[] {
  return Object.entries(env).flatMap(([name, value]) => {
    if (value === undefined) return [];
    if (/^[^=\0]+$/.test(name) && !String(value).includes('\0')) return ['-e', `${name}=${value}`];
    throw new PanewireError(
      'INVALID_ARGUMENT',
      `${JSON.stringify(name)} cannot be set as an environment variable.`,
    );
  });
}

/** tmux would quietly start in the home directory if this one were missing. */
export async function cwdFlags(server: Server | undefined, cwd: string | undefined): Promise<string[]> {
  if (cwd === undefined) return [];
  const path = server ? await findDirectory(server, cwd) : cwd;
  if (!path) throw new PanewireError('INVALID_ARGUMENT', `cwd ${JSON.stringify(cwd)} is not a directory.`);
  return ['-c', escapeFormat(path)];
}

/** Our own directory means nothing on another machine, and a transport could lead anywhere. */
export function callersDirectory(server: Server | undefined): string | undefined {
  return server && !server.host.remote ? process.cwd() : undefined;
}

async function findDirectory(server: Server, cwd: string): Promise<string | undefined> {
  if (server.host.remote) return server.shell.run(`CDPATH= cd -- ${quoteShell(cwd)} && printf %s "$PWD"`);
  const found = await stat(cwd).catch(ignore);
  return found?.isDirectory() ? resolve(cwd) : undefined;
}

/** Flags for a size, such as `-x 80 -y 24`. */
export function sizeFlags({ cols, rows }: { cols?: number; rows?: number }): string[] {
  return [...countFlag('-x', 'cols', cols), ...countFlag('-y', 'rows', rows)];
}

/** The largest size that tmux gives a window. */
const MAX_CELLS = 10_000;

function countFlag(flag: string, name: string, count: number | undefined): string[] {
  if (count === undefined) return [];
  if (Number.isInteger(count) && count >= 1 && count <= MAX_CELLS) return [flag, String(count)];
  throw new PanewireError(
    'INVALID_ARGUMENT',
    `${name} must be a whole number from 1 to ${MAX_CELLS}, not ${count}.`,
  );
}

export function requireSize(size: { cols?: number; rows?: number }): string[] {
  const flags = sizeFlags(size ?? {});
  if (flags.length > 0) return flags;
  throw new PanewireError('INVALID_ARGUMENT', 'Give a size, such as { cols: 120, rows: 40 }.');
}
