import { z } from 'zod';
import type { Job, JobJson, Tmux } from '../../index.ts';
import { pruneJobs, withJobs } from '../job-records.ts';
import { type Call, directoryFor, environmentFor, operation } from '../operation.ts';
import * as fields from './fields.ts';

const job = z.string().min(1).describe('A job: its id, or its name.');

export const jobOperations = {
  'job.start': operation({
    description: 'Starts a command in the background, with a log and a record.',
    schema: z.strictObject({
      command: fields.command,
      name: z.string().min(1).optional().describe('A name to call the job by.'),
      ...fields.place,
      timeout: fields.milliseconds.optional().describe('End the job after this many milliseconds.'),
      notify: z.boolean().optional().describe('Show a desktop notification when it ends.'),
      logSize: fields.count.optional().describe('Go on in a new log file after this many bytes.'),
    }),
    async run({ command, cwd, env, ...options }, call) {
      const tmux = await call.workspace.open();
      const place = { cwd: directoryFor(call, cwd), env: { ...(await missingFrom(tmux, call)), ...env } };
      const started = await tmux.jobs.start(command, { ...options, ...place });
      call.workspace.journal.addJob(call, started, env);
      return report(call, started);
    },
  }),

  'job.ls': operation({
    description: "Lists this server's jobs, oldest first.",
    readOnly: true,
    schema: z.strictObject({}),
    run: (_, call) =>
      withJobs(call, async (jobs) => ({ jobs: (await jobs.list()).map((each) => each.toJSON()) })),
  }),

  'job.status': operation({
    description: "Gives a job's record.",
    readOnly: true,
    schema: z.strictObject({ job }),
    run: (params, call) => withJobs(call, async (jobs) => report(call, await jobs.get(params.job))),
  }),

  'job.tail': operation({
    description: 'Gives a job\'s log. With follow, sends it as "output" notifications until the job ends.',
    readOnly: true,
    schema: z.strictObject({
      job,
      lines: fields.count.optional().describe('Only the last so many lines.'),
      follow: z.boolean().optional(),
      colors: z.boolean().optional(),
    }),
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
    schema: z.strictObject({ job, timeout: fields.timeout }),
    run: ({ job: wanted, timeout }, call) =>
      withJobs(call, async (jobs) => {
        const found = await jobs.get(wanted);
        return report(call, await found.wait({ timeout, signal: call.signal }));
      }),
  }),

  'job.waitAll': operation({
    description: 'Waits for the jobs that are running now.',
    readOnly: true,
    schema: z.strictObject({ timeout: fields.timeout }),
    async run({ timeout }, { workspace, signal }) {
      const ended = (await (await workspace.existing())?.jobs.waitAll({ timeout, signal })) ?? [];
      return { jobs: ended.map((each) => each.toJSON()) };
    },
  }),

  'job.cancel': operation({
    description: "Ends a job's whole process group: TERM, and five seconds later KILL.",
    schema: z.strictObject({ job }),
    run: (params, call) =>
      withJobs(call, async (jobs) => {
        const found = await jobs.get(params.job);
        if (found.state !== 'running') call.warnings.push(`Job ${found.id} had already ended.`);
        return report(call, await found.cancel({ signal: call.signal }));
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
async function missingFrom(tmux: Tmux, call: Call): Promise<Record<string, string | undefined>> {
  const known = new Set(await tmux.command('show-environment', '-g'));
  const own = Object.entries(environmentFor(call, {}) ?? {});
  return Object.fromEntries(own.filter(([name, value]) => !known.has(`${name}=${value}`)));
}
