import { randomBytes } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { PanewireError } from '../../common/errors.ts';
import { readScript } from '../../common/script-file.ts';
import { ignore } from '../../common/timing.ts';
import { quoteShell } from '../../common/words.ts';
import { escapeFormat } from '../../control/protocol/quote.ts';
import type { Server } from '../../control/server/server.ts';
import { EXIT_OSC } from '../../model/activity/programs.ts';

/** A string goes through the shell; an array is a program and its literal arguments. */
export type Program = string | readonly string[];

export interface ProgramOptions {
  cwd?: string;
  /** Added to the session's environment. The values reach tmux on the connection, never in a process's arguments. */
  env?: Readonly<Record<string, string | undefined>>;
  /** The program's file mode mask, such as `0o022`. By default it has the tmux server's. */
  umask?: number;
}

const SUPERVISOR = readScript(new URL('./supervisor.sh', import.meta.url));

export function newToken(): string {
  return randomBytes(6).toString('hex');
}

/** The words that run `argv` under the supervisor, which lingers until it reads the token or the time is up. */
export function supervised(argv: readonly string[], token: string, lingerMs: number): string[] {
  const tenths = String(Math.ceil(lingerMs / 100));
  return ['/bin/sh', '-c', SUPERVISOR, 'sh', `]${EXIT_OSC};${token}`, tenths, ...argv];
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
  if (!words[0] || !words.every((word) => typeof word === 'string' && !word.includes('\0')))
    throw new PanewireError(
      'INVALID_ARGUMENT',
      'A command is a string or a list of strings, not empty and without NUL.',
    );
  assertFits('command', [program].flat());
}

export function envFlags(env: ProgramOptions['env'] = {}): string[] {
  const flags = Object.entries(env).flatMap(([name, value]) => {
    if (value === undefined) return [];
    if (/^[^=\0]+$/.test(name) && !String(value).includes('\0')) return ['-e', `${name}=${value}`];
    throw new PanewireError(
      'INVALID_ARGUMENT',
      `${JSON.stringify(name)} cannot be set as an environment variable.`,
    );
  });
  assertFits('environment', flags);
  return flags;
}

/** Linux starts no program with a longer argument or variable, or with over twice that total. tmux would not say why. */
const LONGEST_WORD_BYTES = 128 * 1024 - 1;
const LONGEST_TOTAL_BYTES = 1024 * 1024;

function assertFits(what: string, words: readonly string[]): void {
  const sizes = words.map((word) => Buffer.byteLength(word));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  if (total <= LONGEST_TOTAL_BYTES && sizes.every((size) => size <= LONGEST_WORD_BYTES)) return;
  const message = `The ${what} has ${total} bytes. A program can be given ${LONGEST_WORD_BYTES} in one argument or variable, and ${LONGEST_TOTAL_BYTES} in all. Use a file.`;
  throw new PanewireError('LIMIT', message);
}

export function assertUmask(umask: number | undefined): void {
  if (umask === undefined || (Number.isInteger(umask) && umask >= 0 && umask <= 0o777)) return;
  const message = `umask must be a number from 0 to 0o777, not ${JSON.stringify(umask)}.`;
  throw new PanewireError('INVALID_ARGUMENT', message);
}

/** The words that start the same program with this umask. As for tmux, a single word is a shell command. */
export function underUmask(words: readonly string[], umask: number | undefined): readonly string[] {
  assertUmask(umask);
  if (umask === undefined) return words;
  const set = `umask 0${umask.toString(8)}`;
  return words.length === 1
    ? [`${set}; ${words[0]}`]
    : ['/bin/sh', '-c', `${set}; exec "$@"`, 'sh', ...words];
}

/** tmux would quietly start in the home directory if this one were missing. */
export async function cwdFlags(server: Server | undefined, cwd: string | undefined): Promise<string[]> {
  if (cwd === undefined) return [];
  const path = server ? await findDirectory(server, cwd) : cwd;
  if (!path)
    throw new PanewireError('INVALID_ARGUMENT', `cwd ${JSON.stringify(cwd)} is not a directory.`, {
      reason: 'no-directory',
    });
  return ['-c', escapeFormat(path)];
}

/** The default `cwd`. Our own directory means nothing on another machine, and a transport could lead anywhere. */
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
