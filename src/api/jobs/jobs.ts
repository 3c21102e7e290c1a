import { PanewireError } from '../../control/errors.ts';
import type { Engine } from '../engine.ts';
import type { Program } from '../program.ts';
import { assertDuration, type WaitOptions } from '../wait.ts';
import { withDeadline } from './deadline.ts';
import { Job } from './job.ts';
import type { JobRecord } from './record.ts';
import { assertJob, type JobOptions, startJob } from './start.ts';
import { JOB_ID, JobStore } from './store.ts';

export interface PruneOptions {
  /** How many milliseconds ago a job must have ended; a week by default. */
  olderThan?: number;
}

const WEEK_MS = 7 * 24 * 3_600_000;

/** How many jobs an error names. */
const MOST_NAMED = 10;

/** Background commands, each in a window of its own, with a log and a record that need no panewire running. */
export class Jobs {
  readonly #engine: Engine;
  readonly #starting = new Set<string>();
  #store: JobStore | undefined;

  /** @internal */
  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** A string goes through the shell; an array is passed literally. The window closes when the job ends. */
  async start(command: Program, options: JobOptions = {}): Promise<Job> {
    this.#engine.assertWritable('start a job');
    assertJob(command, options);
    const store = await this.#open();
    const start = async (): Promise<Job> => new Job(store, await startJob(store, command, options));
    return options.name === undefined ? start() : this.#underName(options.name, start);
  }

  /** The job with this id, or this server's latest with this name. Rejects with `NOT_FOUND`. */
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
    return records.filter((record) => this.#isOurs(record)).map((record) => new Job(store, record));
  }

  /** Waits for the jobs that are running now, and resolves to them. */
  async waitAll(options: WaitOptions = {}): Promise<Job[]> {
    const jobs = (await this.list()).filter(isRunning);
    return withDeadline(
      options,
      (signal) => Promise.all(jobs.map((job) => job.wait({ signal, timeout: 0 }))),
      async (timeout) =>
        new PanewireError(
          'TIMEOUT',
          `Timed out after ${timeout} ms. Still running: ${namesOf(jobs.filter(isRunning))}.`,
        ),
    );
  }

  /** Deletes ended jobs and their logs, also those of servers whose socket is gone. Resolves to them. */
  async prune({ olderThan = WEEK_MS }: PruneOptions = {}): Promise<Job[]> {
    this.#engine.assertWritable('prune jobs');
    assertDuration('olderThan', olderThan);
    const store = await this.#open();
    const isOld = ({ endedAt, startedAt }: JobRecord): boolean =>
      olderThan === 0 || Date.now() - (endedAt ?? startedAt) >= olderThan;
    const old = (await store.readAll()).filter((record) => !isRunning(record) && isOld(record));
    const missing = await store.missingSockets([...new Set(old.map(({ socketPath }) => socketPath))]);
    const pruned = old.filter((record) => this.#isOurs(record) || missing.has(record.socketPath));
    await store.remove(pruned.map(({ id }) => id));
    return pruned.map((record) => new Job(store, record));
  }

  async #open(): Promise<JobStore> {
    if (this.#engine.link.ended) throw this.#engine.link.ended;
    this.#store ??= await JobStore.open(this.#engine);
    return this.#store;
  }

  #isOurs({ socketPath }: JobRecord): boolean {
    return socketPath === this.#engine.link.server?.socketPath;
  }

  /** Otherwise the name would no longer reach the job that is still running. */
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

function isRunning({ state }: Job | JobRecord): boolean {
  return state === 'running';
}

function namesOf(jobs: readonly Job[]): string {
  return jobs
    .slice(-MOST_NAMED)
    .map(({ id, name }) => (name ? `${name} (${id})` : id))
    .join(', ');
}
