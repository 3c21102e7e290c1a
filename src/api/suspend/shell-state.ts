import { isUtf8 } from 'node:buffer';
import { posix } from 'node:path';
import { PanewireError } from '../../common/errors.ts';
import { readScript } from '../../common/script-file.ts';
import { quotePosix } from '../../common/words.ts';
import type { ShellPane } from './context.ts';
import type { Scratch } from './scratch.ts';

/** What a shell says about itself. */
export interface ShellState {
  readonly pid: number;
  readonly parentPid: number;
  /** Whether its parent only waits for it, as `sh -c` does. */
  readonly parentIsWrapper: boolean;
  /** The command line that starts another shell like this one. */
  readonly argv: readonly string[];
  readonly cwd: string;
  readonly variables: Readonly<Record<string, string>>;
  readonly hasJobs: boolean;
  /** In octal. */
  readonly umask: string;
}

/** Variables that describe one terminal or one process. The restored shell gets its own. */
const NOT_CARRIED = /^(_|PWD|SHLVL|TMUX|TMUX_PANE|TERM|TERM_PROGRAM|TERM_PROGRAM_VERSION|COLUMNS|LINES)$/;

const DESCRIBE_TIMEOUT_MS = 60_000;

const DESCRIBE_SHELL = new URL('./describe-shell.sh', import.meta.url);

export async function readShellState(pane: ShellPane, scratch: Scratch): Promise<ShellState> {
  const script = await scratch.write('describe', `${readScript(DESCRIBE_SHELL)}\n`);
  // The first `jobs` makes the shell forget the jobs that have ended.
  const command = `jobs >/dev/null; jobs -p; /usr/bin/env -0 | /bin/sh ${quotePosix(script)}`;
  const { output, exitCode } = await pane.run(command, { timeout: DESCRIBE_TIMEOUT_MS, hidden: true });
  if (exitCode !== 0) throw unreadable(pane, output);
  const fields = (await scratch.read('describe.out')).split(':').map(fromHex);
  return { ...readFields(pane, fields), hasJobs: /^\[?\d/m.test(output) };
}

function fromHex(text: string): Buffer {
  return Buffer.from(text.replace(/\s+/g, ''), 'hex');
}

function readFields(pane: ShellPane, fields: Buffer[]): Omit<ShellState, 'hasJobs'> {
  const [env = '', cwd = '', pids = '', words = '', parentWords = '', program = '', umask = ''] =
    fields.map(String);
  if (!umask.endsWith('\n')) throw unreadable(pane, 'its description was cut short. Is the disk full?');
  if (env === '') throw unreadable(pane, '`env -0` does not work there.');
  if (!fields.slice(0, 2).every(isUtf8)) throw unreadable(pane, 'its directory or a variable is not UTF-8.');
  const [pid = 0, parentPid = 0] = pids.split(' ').map(Number);
  const [name = '', ...args] = splitWords(words);
  const login = name.startsWith('-');
  return {
    pid,
    parentPid,
    parentIsWrapper: splitWords(parentWords)[1] === '-c',
    argv: [pathOf(login ? name.slice(1) : name, program), ...(login ? ['-l'] : []), ...args],
    cwd: cwd.replace(/\n$/, ''),
    variables: variablesOf(env),
    umask: umask.trim(),
  };
}

/** `/proc` ends each word with NUL; `ps` joins them with spaces. */
function splitWords(words: string): string[] {
  return words.includes('\0') ? words.split('\0').slice(0, -1) : words.trim().split(' ');
}

/** A shell that is called by another name, such as bash as `sh`, acts differently, so the name wins. */
function pathOf(name: string, program: string): string {
  const path = program.trim().replace(/ \(deleted\)$/, '');
  return !posix.isAbsolute(name) && posix.basename(path) === posix.basename(name) ? path : name;
}

function variablesOf(env: string): Record<string, string> {
  const pairs = env.split('\0').flatMap((entry) => {
    const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(entry) ?? [];
    return name === undefined || NOT_CARRIED.test(name) ? [] : [[name, value]];
  });
  return Object.fromEntries(pairs);
}

function unreadable(pane: ShellPane, why: string): PanewireError {
  return new PanewireError('COMMAND_FAILED', `Cannot read the state of the shell in pane ${pane.id}: ${why}`);
}
