import { isUtf8 } from 'node:buffer';
import { posix } from 'node:path';
import { quotePosix } from '../../common/words.ts';
import { type Pane, PanewireError, type Tmux } from '../../index.ts';
import { readText, withFolder, writeText } from './tmux-files.ts';

/** What a shell says about itself. */
export interface Survey {
  readonly pid: number;
  readonly parentPid: number;
  /** Whether its parent only waits for it, as `sh -c` does. */
  readonly parentIsWrapper: boolean;
  /** The words that start another like it. */
  readonly argv: readonly string[];
  readonly cwd: string;
  readonly variables: Readonly<Record<string, string>>;
  readonly hasJobs: boolean;
  /** A private folder on tmux's machine, which lasts as long as the survey is in use. */
  readonly scratch: string;
}

/** These describe one terminal or one process, and the next gets its own. */
const NOT_CARRIED = /^(_|PWD|SHLVL|TMUX|TMUX_PANE|TERM|TERM_PROGRAM|TERM_PROGRAM_VERSION|COLUMNS|LINES)$/;

const SURVEY_TIMEOUT_MS = 60_000;

// Reads the variables from its input and prints nothing. Hex passes through any version of tmux unchanged.
const PROBE = `PATH=$PATH:/usr/bin:/bin; exec >"$0.out" 2>/dev/null
field() { od -An -v -tx1; echo :; }
words() { cat /proc/$1/cmdline || ps -ww -o args= -p $1; }
up=$(sed -n 's/^PPid://p' /proc/$PPID/status || ps -o ppid= -p $PPID)
field; pwd | field; echo $PPID $up | field; words $PPID | field; words $up | field; readlink /proc/$PPID/exe | field
`;

export function withSurvey<T>(tmux: Tmux, pane: Pane, use: (survey: Survey) => Promise<T>): Promise<T> {
  return withFolder(tmux, async (scratch) => {
    const probe = `${scratch}/survey`;
    await writeText(tmux, probe, PROBE);
    // The first `jobs` forgets those that have ended.
    const command = `jobs >/dev/null; jobs -p; /usr/bin/env -0 | /bin/sh ${quotePosix(probe)}`;
    const { output, exitCode } = await pane.run(command, { timeout: SURVEY_TIMEOUT_MS });
    if (exitCode !== 0) throw unreadable(pane, output);
    const fields = (await readText(tmux, `${probe}.out`)).split(':').map(fromHex);
    return use({ ...readFields(pane, fields), hasJobs: /^\[?\d/m.test(output), scratch });
  });
}

function fromHex(text: string): Buffer {
  return Buffer.from(text.replace(/\s+/g, ''), 'hex');
}

function readFields(pane: Pane, fields: Buffer[]): Omit<Survey, 'hasJobs' | 'scratch'> {
  const [env = '', cwd = '', pids = '', words = '', parentWords = '', program = ''] = fields.map(String);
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

function unreadable(pane: Pane, why: string): PanewireError {
  return new PanewireError('COMMAND_FAILED', `Cannot read the state of the shell in pane ${pane.id}: ${why}`);
}
