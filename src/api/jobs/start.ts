import { randomBytes } from 'node:crypto';
import { resolve } from 'node:path';
import { PanewireError } from '../../common/errors.ts';
import { ignore } from '../../common/timing.ts';
import { quoteShell } from '../../common/words.ts';
import { escapeFormat } from '../../control/protocol/quote.ts';
import type { Server } from '../../control/server/server.ts';
import type { Engine } from '../engine/engine.ts';
import { type Placeholder, type WindowOptions, withPlaceholder } from '../launch/placeholder.ts';
import { assertProgram, assertUmask, envFlags, type Program, underUmask } from '../launch/program.ts';
import { PollBackoff } from '../waits/poll-backoff.ts';
import { assertDuration } from '../waits/wait.ts';
import { withDeadline } from './deadline.ts';
import type { JobPlan, JobRecord } from './record.ts';
import { jobScript } from './script.ts';
import { JOB_ID, type JobStore } from './store.ts';

export interface JobSettings<SessionChoice = string> extends WindowOptions<SessionChoice> {
  /** For finding it again; also its window's name. No two running jobs share one. */
  name?: string;
  /** Ends the job after this many milliseconds, as `cancel` would. None by default. */
  timeout?: number;
  /** Shows a desktop notification when it ends, if tmux's machine has `notify-send` or `osascript`. */
  notify?: boolean;
  /** The log goes on in a new file after this many bytes, 16 MiB by default. The first and the latest three are kept. */
  logSize?: number;
  /** Labels of your own, which are kept in its record. */
  tags?: readonly string[];
}

/** At the largest size, a job's four log files still fit in one string. */
const LOG_SIZE = { least: 1024, usual: 16 * 1024 * 1024, most: 96 * 1024 * 1024 };

const TAGS = { most: 16, longest: 4096 };

const START_TIMEOUT_MS = 30_000;
const LONGEST_PAUSE_MS = 200;

export function assertJob(
  command: Program,
  { name, timeout = 0, logSize, env, umask, tags = [] }: JobSettings,
): void {
  assertProgram(command ?? '');
  envFlags(env);
  assertUmask(umask);
  assertDuration('timeout', timeout);
  if (name === '' || JOB_ID.test(name ?? ''))
    throw new PanewireError('INVALID_ARGUMENT', "A job's name cannot be empty or look like a job's id.");
  const { least, most } = LOG_SIZE;
  if (logSize !== undefined && !(Number.isInteger(logSize) && logSize >= least && logSize <= most))
    throw new PanewireError('INVALID_ARGUMENT', `logSize must be ${least} to ${most} bytes, not ${logSize}.`);
  const isTag = (tag: unknown): boolean => typeof tag === 'string' && tag.length <= TAGS.longest;
  if (!Array.isArray(tags) || tags.length > TAGS.most || !tags.every(isTag)) {
    const message = `tags must be a list of up to ${TAGS.most} strings, each of up to ${TAGS.longest} characters.`;
    throw new PanewireError('INVALID_ARGUMENT', message);
  }
}

export async function startJob(
  engine: Engine,
  store: JobStore,
  command: Program,
  options: JobSettings,
): Promise<JobRecord> {
  const { name, env = {}, session, cols, rows, signal, notify = false, logSize = LOG_SIZE.usual } = options;
  const id = `j${randomBytes(4).toString('hex')}`;
  const cwd = await fullPath(engine.server, options.cwd ?? '.');
  await withPlaceholder(
    engine,
    { name: name ?? id, cwd, session, cols, rows, signal },
    async (placeholder) => {
      const { pane } = placeholder;
      const plan: JobPlan = {
        id,
        name,
        command,
        cwd,
        envNames: Object.keys(env).filter((variable) => env[variable] !== undefined),
        timeout: Number.isFinite(options.timeout) ? Math.ceil(options.timeout ?? 0) || undefined : undefined,
        tags: options.tags,
        socketPath: store.socketPath,
        paneId: pane.id,
        cols: pane.state.cols,
        rows: pane.state.rows,
      };
      try {
        await store.create(id, jobScript(plan, { folder: store.folderOf(id), notify, logSize }));
        await runIn(placeholder, store.scriptOf(id), command, options);
      } catch (error) {
        // If tmux may have started the job, it keeps its folder, and is a job like any other.
        if (!(error instanceof PanewireError && error.sent)) await store.remove([id]).catch(ignore);
        throw error;
      }
    },
  );
  return firstRecord(store, id);
}

/** A path that leads nowhere is left as it is, for the window's opening to refuse. */
async function fullPath(server: Server | undefined, cwd: string): Promise<string> {
  if (!server?.host.remote) return resolve(cwd);
  return (await server.shell.run(`CDPATH= cd -- ${quoteShell(cwd)} && printf %s "$PWD"`)) || cwd;
}

function runIn(
  { pane, shell, replace }: Placeholder,
  script: string,
  command: Program,
  { env, umask }: JobSettings,
): Promise<void> {
  const target = ['-t', pane.id];
  const words = [
    '/bin/sh',
    script,
    'run',
    ...(typeof command === 'string' ? [shell, '-c', command] : command),
  ];
  // tmux expands a pipe's command as a time format too.
  const logger = escapeFormat(`exec /bin/sh ${quoteShell(script)} logger`).replaceAll('%', '%%');
  // tmux reads nothing from a pane in the middle of a line of commands, so the pipe gets the first byte.
  return replace(
    ['set-option', '-p', ...target, 'remain-on-exit', 'off'],
    ['respawn-pane', '-k', ...target, ...envFlags(env), '--', ...underUmask(words, umask)],
    ['pipe-pane', ...target, `${logger} #{pane_pid}`],
  );
}

function firstRecord(store: JobStore, id: string): Promise<JobRecord> {
  const written = async (signal: AbortSignal): Promise<JobRecord> => {
    for (const backoff = new PollBackoff(LONGEST_PAUSE_MS); ; await backoff.next(signal)) {
      const record = await store.read(id);
      if (record) return record;
    }
  };
  return withDeadline({ timeout: START_TIMEOUT_MS }, written, async () => {
    const message = `Job ${id} was started, but tmux's server could not write its record in ${store.folderOf(id)}.`;
    return new PanewireError('COMMAND_FAILED', message);
  });
}
