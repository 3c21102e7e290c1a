import { PanewireError } from '../../common/errors.ts';
import { ignore } from '../../common/timing.ts';
import { cleanCommand } from '../../common/words.ts';
import type { Engine } from '../engine/engine.ts';
import { withDeadline } from '../jobs/deadline.ts';
import type { JobRecord } from '../jobs/record.ts';
import { assertJob, startJob } from '../jobs/start.ts';
import { JOB_ID, JobStore } from '../jobs/store.ts';
import type { Program } from '../launch/program.ts';
import { assertDuration, type WaitOptions } from '../waits/wait.ts';
import { Job } from './job.ts';
import { checked } from './option-names.ts';
import { type JobOptions, withSessionId } from './options.ts';

export interface PruneOptions {
  /** How many milliseconds ago a job must have ended; a week by default. */
  olderThan?: number;
}

export interface StoredJobsOptions {
  /** Told of each record that a list skips because it cannot be read. */
  onWarning?: (message: string, error: PanewireError) => void;
}

const WEEK_MS = 7 * 24 * 3_600_000;

/** How many jobs an error names. */
const MOST_NAMED = 10;

/** Background commands, each in a window of its own, with a log and a record that need no panewire running. */
export class Jobs {
  readonly #engine: Engine | undefined;
  readonly #openStore: () => Promise<JobStore>;
  readonly #starting = new Set<string>();
  #store: JobStore | undefined;

  /** @internal */
  constructor(source: Engine | JobStore) {
    this.#engine = source instanceof JobStore ? undefined : source;
    this.#openStore = async () => (source instanceof JobStore ? source : JobStore.open(source));
  }

  /**
   * A string goes through the shell; an array is passed literally. The window closes when the job ends.
   * @example
   * const job = await tmux.jobs.start('npm run build', { name: 'build' });
   */
  async start(program: Program, options: JobOptions = {}): Promise<Job> {
    const engine = this.#engine;
    if (!engine)
      throw new PanewireError(
        'INVALID_ARGUMENT',
        'Starting a job needs a connection: use tmux.jobs.start().',
      );
    engine.assertWritable('start a job');
    const settings = withSessionId(engine, checked(engine, 'jobs.start', options));
    const command = cleanCommand(program);
    assertJob(command, settings);
    const store = await this.#open();
    const start = async (): Promise<Job> => new Job(store, await startJob(engine, store, command, settings));
    return options.name === undefined ? start() : this.#underName(options.name, start);
  }

  /**
   * The job with this id, or this server's latest with this name. Rejects with `NOT_FOUND`.
   * @example
   * const { state, exitCode } = await tmux.jobs.get('build');
   */
  async get(idOrName: string): Promise<Job> {
    const store = await this.#open();
    const record = JOB_ID.test(idOrName) ? await store.read(idOrName) : undefined;
    if (record) return new Job(store, record);
    const jobs = await this.list();
    const named = jobs.findLast(({ name }) => name !== undefined && name === idOrName);
    if (named) return named;
    const others = jobs.length > 0 ? `The latest are: ${namesOf(jobs)}.` : 'There are none.';
    throw new PanewireError('NOT_FOUND', `There is no job ${idOrName}. ${others}`);
  }

  /** The jobs started on this server's socket, oldest first. A record that cannot be read gives a `warning`. */
  async list(): Promise<Job[]> {
    const store = await this.#open();
    const records = await store.readAll();
    return records
      .filter(({ socketPath }) => socketPath === store.socketPath)
      .map((record) => new Job(store, record));
  }

  /** Waits for the jobs that are running now, and resolves to them. */
  async waitAll(options: WaitOptions = {}): Promise<Job[]> {
    const jobs = (await this.list()).filter(isRunning);
    return withDeadline(
      checked(this.#engine, 'jobs.waitAll', options),
      (signal) => Promise.all(jobs.map((job) => job.wait({ signal, timeout: 0 }))),
      async (timeout) =>
        new PanewireError(
          'TIMEOUT',
          `Timed out after ${timeout} ms. Still running: ${namesOf(jobs.filter(isRunning))}.`,
        ),
    );
  }

  /** Deletes ended jobs and their logs, also those of servers whose socket is gone. Resolves to them. */
  async prune(options: PruneOptions = {}): Promise<Job[]> {
    const { olderThan = WEEK_MS } = checked(this.#engine, 'jobs.prune', options);
    this.#engine?.assertWritable('prune jobs');
    assertDuration('olderThan', olderThan);
    const store = await this.#open();
    const isOld = ({ endedAt, startedAt }: JobRecord): boolean =>
      olderThan === 0 || Date.now() - (endedAt ?? startedAt) >= olderThan;
    const old = (await store.readAll()).filter((record) => !isRunning(record) && isOld(record));
    const missing = await store.missingSockets([...new Set(old.map(({ socketPath }) => socketPath))]);
    const pruned = old.filter(({ socketPath }) => socketPath === store.socketPath || missing.has(socketPath));
    await store.remove(pruned.map(({ id }) => id));
    return pruned.map((record) => new Job(store, record));
  }

  async #open(): Promise<JobStore> {
    if (this.#engine?.ended) throw this.#engine.ended;
    this.#store ??= await this.#openStore();
    return this.#store;
  }

  /** Refuses a name that a running job has: `get` would no longer find that job by it. */
  async #underName(name: string, start: () => Promise<Job>): Promise<Job> {
    const taken = (): PanewireError =>
      new PanewireError(
        'INVALID_ARGUMENT',
        `A job named ${name} is running. Cancel it, or use another name.`,
      );
    if (this.#starting.has(name)) throw taken();
    this.#starting.add(name);
    try {
      if ((await this.list()).some((job) => job.name === name && isRunning(job))) throw taken();
      return await start();
    } finally {
      this.#starting.delete(name);
    }
  }
}

/**
 * The jobs of the tmux server at `socketPath` on this machine, read from their files. It starts no tmux and
 * needs none running. All but `start` works, and no job has a `pane`.
 */
export function storedJobs(socketPath: string, { onWarning = ignore }: StoredJobsOptions = {}): Jobs {
  return new Jobs(JobStore.unconnected(socketPath, onWarning));
}

function isRunning({ state }: Job | JobRecord): boolean {
  return state === 'running';
}

function namesOf(jobs: readonly Job[]): string {
  return jobs
    .slice(-MOST_NAMED)
    .map(({ id, name }) => (name ? `${name} (${id})` : id))
    .join(', ');
}
