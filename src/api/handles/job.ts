import { PanewireError } from '../../common/errors.ts';
import { settlesWithin } from '../../common/timing.ts';
import { withDeadline } from '../jobs/deadline.ts';
import { reread, untilEnded } from '../jobs/ending.ts';
import { type FollowOptions, follow } from '../jobs/follow.ts';
import { LogFiles } from '../jobs/log-files.ts';
import { type LogOptions, readLog } from '../jobs/log-text.ts';
import type { JobRecord, JobState } from '../jobs/record.ts';
import type { JobStore } from '../jobs/store.ts';
import type { Program } from '../launch/program.ts';
import type { WaitOptions } from '../waits/wait.ts';
import { checked } from './option-names.ts';
import { Pane } from './pane.ts';
import { printAs } from './printing.ts';

const FIELDS = [
  'id',
  'name',
  'state',
  'exitCode',
  'command',
  'cwd',
  'envNames',
  'timeout',
  'tags',
  'startedAt',
  'endedAt',
  'durationMs',
  'paneId',
  'directory',
  'logIncomplete',
] as const;

/** How long a timeout's error waits for the log's last lines, which a dead link would never bring. */
const LAST_LINES_MS = 2000;

export type JobJson = Pick<Job, (typeof FIELDS)[number]>;

/** A background command. Its fields are those of its record when last read; `refresh` and the waits read it again. */
export class Job {
  readonly #store: JobStore;
  readonly #log: LogFiles;
  #record: JobRecord;

  /** @internal */
  constructor(store: JobStore, record: JobRecord) {
    this.#store = store;
    this.#record = record;
    this.#log = new LogFiles(store.files, this.directory);
  }

  get id(): string {
    return this.#record.id;
  }

  get name(): string | undefined {
    return this.#record.name;
  }

  get state(): JobState {
    return this.#record.state;
  }

  /** 128 plus the number for a signal. Unknown while it runs, and if its pane was killed. */
  get exitCode(): number | undefined {
    return this.#record.exitCode;
  }

  get command(): Program {
    return this.#record.command;
  }

  get cwd(): string {
    return this.#record.cwd;
  }

  /** The names of the variables that it was given. */
  get envNames(): readonly string[] {
    return this.#record.envNames;
  }

  get timeout(): number | undefined {
    return this.#record.timeout;
  }

  get tags(): readonly string[] {
    return this.#record.tags ?? [];
  }

  /** In milliseconds since the epoch, by the clock of tmux's machine. */
  get startedAt(): number {
    return this.#record.startedAt;
  }

  get endedAt(): number | undefined {
    return this.#record.endedAt;
  }

  get durationMs(): number | undefined {
    return this.endedAt === undefined ? undefined : this.endedAt - this.startedAt;
  }

  get paneId(): string {
    return this.#record.paneId;
  }

  /** Where it can be watched and answered, for as long as it runs. */
  get pane(): Pane | undefined {
    const driver = this.#store.paneOf(this.#record);
    const { engine } = this.#store;
    return driver && engine && Pane.of(engine, driver);
  }

  /** The folder of its record and log, on tmux's machine. */
  get directory(): string {
    return this.#store.folderOf(this.id);
  }

  /** Some output never reached the log: the disk was full, or someone took over the pane's `pipe-pane`. */
  get logIncomplete(): boolean {
    return this.#record.logIncomplete ?? false;
  }

  async refresh(): Promise<this> {
    if (this.state === 'running') this.#update(await reread(this.#store, this.id));
    return this;
  }

  /**
   * Resolves once it has ended, however it did, and its log is whole. The timeout, ten minutes by default, leaves
   * it running.
   * @example
   * const { state, exitCode } = await job.wait();
   */
  wait(options: WaitOptions = {}): Promise<this> {
    checked(this.#store.engine, 'job.wait', options);
    const wait = async (signal: AbortSignal): Promise<this> => {
      if (this.state === 'running') this.#update(await untilEnded(this.#store, this.#record, signal));
      return this;
    };
    return withDeadline(options, wait, async (timeout) => {
      const reading = this.log({ tail: this.#record.rows }).catch(() => '');
      const screen = (await settlesWithin(reading, LAST_LINES_MS)) ? await reading : '';
      const message = `Timed out after ${timeout} ms waiting for job ${this.name ?? this.id}, which is still running. Its last lines:\n${screen}`;
      return new PanewireError('TIMEOUT', message, { screen });
    });
  }

  /** Sends its process group TERM, and five seconds later KILL. Resolves once it has ended. */
  async cancel(options: WaitOptions = {}): Promise<this> {
    this.#store.engine?.assertWritable('cancel a job');
    await this.refresh();
    if (this.state === 'running') await this.#store.stop(this.id);
    return this.wait(options);
  }

  /** Deletes its record and log. Rejects with `PANE_BUSY` while it runs. */
  async remove(): Promise<void> {
    this.#store.engine?.assertWritable('remove a job');
    await this.refresh();
    if (this.state === 'running')
      throw new PanewireError('PANE_BUSY', `Job ${this.name ?? this.id} is still running. Cancel it first.`);
    await this.#store.remove([this.id]);
  }

  /**
   * Its output so far, as rendered text: progress bars collapsed, long lines whole.
   * @example
   * const lastLines = await job.log({ tail: 20 });
   */
  async log(options: LogOptions = {}): Promise<string> {
    checked(this.#store.engine, 'job.log', options);
    return (await readLog(this.#log, this.#record, options)).text;
  }

  /**
   * Its text as it is printed, from the start until it ends. Lines end in `\n`; a `\r` draws one again.
   * @example
   * for await (const text of job.follow()) process.stdout.write(text);
   */
  async *follow(options: FollowOptions = {}): AsyncGenerator<string, void> {
    checked(this.#store.engine, 'job.follow', options);
    this.#update(yield* follow(this.#store, this.#record, options));
  }

  toJSON(): JobJson {
    return Object.fromEntries(FIELDS.map((field) => [field, this[field]])) as JobJson;
  }

  /** A slow read must not bring an ended job back to life. */
  #update(record: JobRecord): void {
    if (this.state === 'running') this.#record = record;
  }
}

printAs(Job, (job) => job.toJSON());
