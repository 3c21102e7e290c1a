import { z } from 'zod';
import { DEFAULT_RUN_MS, DEFAULT_WAIT_MS } from '../../common/timing.ts';
import { unaliased } from '../../control/protocol/command-names.ts';
import type { Job, JobJson, Jobs, Tmux } from '../../index.ts';
import { Failure } from '../rpc/protocol.ts';
import * as fields from './fields.ts';
import { pruneJobs, withJobs as withAllJobs } from './job-records.ts';
import { commandPlace, type Place } from './launching.ts';
import { asLongAsRun, type Call, operation } from './operation.ts';

const job = z.string().min(1).describe('A job: its id, or its name.');

/** `job.waitAll` warns of a job that failed this recently, which its caller probably meant to wait for too. */
const RECENT_MS = 5 * 60_000;

export const jobOperations = {
  'job.start': operation({
    description: 'Starts a command in the background, with a log and a record.',
    scoped: true,
    schema: z.strictObject({
      command: fields.command,
      name: z.string().min(1).optional().describe('A name to call the job by.'),
      ...fields.place,
      timeout: fields.milliseconds.optional().describe('End the job after this many milliseconds.'),
      notify: z.boolean().optional().describe('Show a desktop notification when it ends.'),
      logSize: fields.count.optional().describe('Go on in a new log file after this many bytes.'),
    }),
    // Its `timeout` is the job's own.
    timeLimit: () => DEFAULT_WAIT_MS,
    async run({ command, cwd, env, ...options }, call) {
      const tmux = await call.workspace.open();
      const place = commandPlace(call, { cwd, env });
      place.env = { ...(await missingFrom(tmux, place.env)), ...env };
      const tags = call.scope.jobTags;
      const started = await tmux.jobs.start(command, { ...options, ...place, tags });
      call.workspace.commandLogger.addJob(tmux, call.caller, started, env);
      await call.scope.claim(tmux, started.toJSON().paneId, tags);
      return report(call, started);
    },
  }),

  'job.ls': operation({
    description: "Lists this server's jobs, oldest first.",
    readOnly: true,
    scoped: true,
    schema: z.strictObject({}),
    run: (_, call) =>
      withJobs(call, async (jobs) => ({ jobs: (await jobs.list()).map((each) => each.toJSON()) })),
  }),

  'job.status': operation({
    description: "Gives a job's record.",
    readOnly: true,
    scoped: true,
    schema: z.strictObject({ job }),
    run: (params, call) => withJobs(call, async (jobs) => report(call, await jobs.get(params.job))),
  }),

  'job.tail': operation({
    description: 'Gives a job\'s log. With follow, sends it as "output" notifications until the job ends.',
    readOnly: true,
    scoped: true,
    schema: z.strictObject({
      job,
      lines: fields.count.optional().describe('Only the last so many lines.'),
      follow: z.boolean().optional(),
      colors: z.boolean().optional(),
    }),
    timeLimit: ({ follow }) => (follow ? 0 : DEFAULT_WAIT_MS),
    run: ({ job: wanted, lines: tail, follow, colors }, call) =>
      withJobs(call, async (jobs) => {
        const found = await jobs.get(wanted);
        if (!follow) return { ...report(call, found), text: await found.log({ tail, colors }) };
        for await (const text of found.follow({ tail, colors, signal: call.signal })) {
          call.notify('output', { text });
          await call.drained();
        }
        return { ...report(call, found), text: '' };
      }),
  }),

  'job.wait': operation({
    description: 'Waits for a job to end. The timeout, ten minutes by default, leaves it running.',
    readOnly: true,
    scoped: true,
    schema: z.strictObject({ job, timeout: fields.timeout }),
    timeLimit: asLongAsRun,
    run: ({ job: wanted, timeout }, call) =>
      withJobs(call, async (jobs) => {
        const found = await jobs.get(wanted);
        return report(call, await found.wait({ timeout, signal: call.signal }));
      }),
  }),

  'job.waitAll': operation({
    description: 'Waits for these jobs, or for all that are running now.',
    readOnly: true,
    scoped: true,
    schema: z.strictObject({ jobs: z.array(job).min(1).optional(), timeout: fields.timeout }),
    timeLimit: asLongAsRun,
    run: ({ jobs: named, timeout }, call) =>
      withJobs(call, async (jobs) => {
        const awaited = named
          ? await Promise.all(named.map((each) => jobs.get(each)))
          : runningNow(call, await jobs.list());
        await waitForEach(awaited, timeout, call);
        return { jobs: awaited.map((each) => each.toJSON()) };
      }),
  }),

  'job.cancel': operation({
    description: "Ends a job's whole process group: TERM, and five seconds later KILL.",
    scoped: true,
    schema: z.strictObject({ job }),
    run: (params, call) =>
      withJobs(call, async (jobs) => {
        const found = await jobs.get(params.job);
        if (found.state !== 'running') call.warnings.push(`Job ${found.id} had already ended.`);
        return report(call, await found.cancel({ signal: call.signal }));
      }),
  }),

  'job.rm': operation({
    description: 'Deletes an ended job and its log.',
    schema: z.strictObject({ job }),
    run: (params, call) =>
      withJobs(call, async (jobs) => {
        const found = await jobs.get(params.job);
        if (found.state === 'running') call.hints.push(`panewire job cancel ${found.id}`);
        await found.remove();
        return found.toJSON();
      }),
  }),

  'job.prune': operation({
    description: 'Deletes ended jobs and their logs.',
    schema: z.strictObject({
      olderThan: fields.milliseconds
        .optional()
        .describe('How long ago they must have ended; a week by default.'),
    }),
    async run(params, call) {
      const pruned = await pruneJobs(call, params);
      return { jobs: pruned.map((each) => each.toJSON()) };
    },
  }),
};

/** The jobs in the caller's scope. */
function withJobs<T>(call: Call, use: (jobs: Pick<Jobs, 'list' | 'get'>) => Promise<T>): Promise<T> {
  return withAllJobs(call, (all) => {
    if (!call.scope.confined) return use(all);
    const list = async (): Promise<Job[]> =>
      (await all.list()).filter((each) => call.scope.includesJob(each));
    const get = async (wanted: string): Promise<Job> => {
      const found = (await list()).findLast(({ id, name }) => id === wanted || name === wanted);
      if (found) return found;
      throw new Failure('NOT_FOUND', `There is no job ${wanted} in this client's scope.`);
    };
    return use({ list, get });
  });
}

/** The running ones of these jobs. A recent failure among the rest becomes a warning. */
function runningNow(call: Call, all: Job[]): Job[] {
  const failed = all
    .map((each) => each.toJSON())
    .filter(
      ({ state, endedAt = 0 }) =>
        (state === 'failed' || state === 'timed-out') && Date.now() - endedAt < RECENT_MS,
    );
  for (const each of failed) {
    const how = each.state === 'failed' ? `failed with status ${each.exitCode}` : 'timed out';
    call.warnings.push(`Job ${labelOf(each)} had already ${how} before this wait began.`);
  }
  return all.filter(({ state }) => state === 'running');
}

async function waitForEach(jobs: Job[], timeout: number | undefined, { signal }: Call): Promise<void> {
  const outcomes = await Promise.allSettled(jobs.map((each) => each.wait({ timeout, signal })));
  const failure = outcomes.find((outcome) => outcome.status === 'rejected');
  if (!failure) return;
  if (Failure.from(failure.reason).code !== 'TIMEOUT') throw failure.reason;
  const left = jobs.filter(({ state }) => state === 'running').map(labelOf);
  throw new Failure(
    'TIMEOUT',
    `Timed out after ${timeout ?? DEFAULT_RUN_MS} ms. Still running: ${left.join(', ')}.`,
  );
}

function labelOf({ id, name }: Pick<JobJson, 'id' | 'name'>): string {
  return name ? `${name} (${id})` : id;
}

function report(call: Call, found: Job): JobJson & { prompt?: string } {
  const { id, state, pane } = found;
  const prompt = pane?.activity.prompt;
  if (found.logIncomplete) call.warnings.push('Some of the output never reached the log.');
  if (pane?.activity.state === 'waiting') call.hints.push(`panewire submit ${pane.id} ANSWER`);
  call.hints.push(`panewire job tail ${id}`);
  if (state === 'running') call.hints.push(`panewire job wait ${id}`, `panewire job cancel ${id}`);
  return { ...found.toJSON(), prompt };
}

/** The caller's variables that tmux does not have already, so that the record names only those that matter. */
async function missingFrom(tmux: Tmux, env: Place['env']): Promise<Record<string, string | undefined>> {
  const known = new Set(await tmux.command(unaliased('show-environment'), '-g'));
  const own = Object.entries(env ?? {});
  return Object.fromEntries(own.filter(([name, value]) => !known.has(`${name}=${value}`)));
}
