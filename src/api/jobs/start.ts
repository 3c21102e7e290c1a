import { randomBytes } from 'node:crypto';
import { resolve } from 'node:path';
import { ignore } from '../../common/timing.ts';
import { quoteShell } from '../../common/words.ts';
import { PanewireError } from '../../control/errors.ts';
import { escapeFormat } from '../../control/quote.ts';
import { type Placeholder, type SpawnOptions, withPlaceholder } from '../placeholder.ts';
import { assertProgram, envFlags, type Program } from '../program.ts';
import { assertDuration } from '../wait.ts';
import { Cue } from './cue.ts';
import { withDeadline } from './deadline.ts';
import type { JobPlan, JobRecord } from './record.ts';
import { jobScript } from './script.ts';
import { JOB_ID, type JobStore } from './store.ts';

export interface JobOptions extends SpawnOptions {
  /** For finding it again; also its window's name. No two running jobs share one. */
  name?: string;
  /** Ends the job after this many milliseconds, as `cancel` would. None by default. */
  timeout?: number;
  /** Shows a desktop notification when it ends, if tmux's machine has `notify-send` or `osascript`. */
  notify?: boolean;
  /** The log goes on in a new file after this many bytes, 16 MiB by default. The first and the latest three are kept. */
  logSize?: number;
}

/** The most is what lets four files be read as one string. */
const LOG_SIZE = { least: 1024, usual: 16 * 1024 * 1024, most: 96 * 1024 * 1024 };

/** Linux passes no longer argument to a program. */
const LONGEST_WORD_BYTES = 128 * 1024 - 1;

const START_TIMEOUT_MS = 30_000;
const LONGEST_PAUSE_MS = 200;

export function assertJob(command: Program, { name, timeout = 0, logSize, env }: JobOptions): void {
  assertProgram(command ?? '');
  assertDuration('timeout', timeout);
  if (name === '' || JOB_ID.test(name ?? ''))
    throw new PanewireError('INVALID_ARGUMENT', "A job's name cannot be empty or look like a job's id.");
  const { least, most } = LOG_SIZE;
  if (logSize !== undefined && !(Number.isInteger(logSize) && logSize >= least && logSize <= most))
    throw new PanewireError('INVALID_ARGUMENT', `logSize must be ${least} to ${most} bytes, not ${logSize}.`);
  if ([command, envFlags(env)].flat().some((word) => Buffer.byteLength(word) > LONGEST_WORD_BYTES)) {
    const message = `A job's command and each of its variables can be up to ${LONGEST_WORD_BYTES} bytes long. Use a file.`;
    throw new PanewireError('LIMIT', message);
  }
}

export async function startJob(store: JobStore, command: Program, options: JobOptions): Promise<JobRecord> {
  const { name, env = {}, session, cols, rows, notify = false, logSize = LOG_SIZE.usual } = options;
  const id = `j${randomBytes(4).toString('hex')}`;
  const cwd = await fullPath(store, options.cwd ?? '.');
  await withPlaceholder(store.engine, { name: name ?? id, cwd, session, cols, rows }, async (placeholder) => {
    const { pane } = placeholder;
    const plan: JobPlan = {
      id,
      name,
      command,
      cwd,
      envNames: Object.keys(env).filter((variable) => env[variable] !== undefined),
      timeout: Number.isFinite(options.timeout) ? Math.ceil(options.timeout ?? 0) || undefined : undefined,
      socketPath: store.server.socketPath,
      paneId: pane.id,
      cols: pane.state.cols,
      rows: pane.state.rows,
    };
    try {
      await store.create(id, jobScript(plan, { folder: store.folderOf(id), notify, logSize }));
      await runIn(placeholder, store.scriptOf(id), command, envFlags(env));
    } catch (error) {
      // If tmux may have started it, it keeps its folder, and is a job like any other.
      if (!(error instanceof PanewireError && error.sent)) await store.remove([id]).catch(ignore);
      throw error;
    }
  });
  return firstRecord(store, id);
}

/** A path that leads nowhere is left as it is, for the window's opening to refuse. */
async function fullPath({ server }: JobStore, cwd: string): Promise<string> {
  if (!server.host.remote) return resolve(cwd);
  return (await server.shell.run(`CDPATH= cd -- ${quoteShell(cwd)} && printf %s "$PWD"`)) || cwd;
}

function runIn(
  { pane, shell, replace }: Placeholder,
  script: string,
  command: Program,
  env: string[],
): Promise<void> {
  const target = ['-t', pane.id];
  const words = typeof command === 'string' ? [shell, '-c', command] : command;
  // tmux expands a pipe's command as a time format too.
  const keep = escapeFormat(`exec /bin/sh ${quoteShell(script)} keep`).replaceAll('%', '%%');
  // tmux reads nothing from a pane in the middle of a line of commands, so the pipe gets the first byte.
  return replace(
    ['set-option', '-p', ...target, 'remain-on-exit', 'off'],
    ['respawn-pane', '-k', ...target, ...env, '--', '/bin/sh', script, 'run', ...words],
    ['pipe-pane', ...target, `${keep} #{pane_pid}`],
  );
}

function firstRecord(store: JobStore, id: string): Promise<JobRecord> {
  const written = async (signal: AbortSignal): Promise<JobRecord> => {
    for (const cue = new Cue(LONGEST_PAUSE_MS); ; await cue.next(signal)) {
      const record = await store.read(id);
      if (record) return record;
    }
  };
  return withDeadline({ timeout: START_TIMEOUT_MS }, written, async () => {
    const message = `Job ${id} was started, but tmux's server could not write its record in ${store.folderOf(id)}.`;
    return new PanewireError('COMMAND_FAILED', message);
  });
}
