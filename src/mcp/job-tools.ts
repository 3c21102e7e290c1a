import { z } from 'zod';
import type { JobJson } from '../index.ts';
import { OPERATIONS } from '../service/operations/index.ts';
import { Failure } from '../service/protocol.ts';
import { MOST_ITEMS, page, short } from './bounds.ts';
import { ACTS, type Answer, type Ask, DEFAULT_TIMEOUT_MS, ENDS, LOOKS, tool } from './tool.ts';

const TAIL_LINES = 50;

export const JOB_TOOLS = {
  job_start: tool({
    title: 'Start a job',
    description:
      'Starts a long command, such as a build or a test suite, in the background and returns its id at once. ' +
      'Its whole log and its exit code are kept, even after this session ends. Follow with jobs.',
    schema: OPERATIONS['job.start'].schema.omit({ logSize: true }),
    annotations: ACTS,
    use: async (params, ask) => ({
      ...brief(await ask('job.start', params)),
      next: 'Call jobs with this job and wait: true.',
    }),
  }),

  jobs: tool({
    title: 'Check on jobs',
    description:
      'Without job, lists the background jobs, newest first. With job, gives its state, exitCode and the end of its log. With wait, first waits for it, or for all, to end.',
    schema: z.strictObject({
      job: OPERATIONS['job.status'].schema.shape.job.optional(),
      wait: z.boolean().optional(),
      timeout: z
        .number()
        .min(0)
        .default(DEFAULT_TIMEOUT_MS)
        .describe('Wait this many milliseconds at most; the job goes on.'),
      lines: z.number().int().min(1).default(TAIL_LINES).describe('How many lines from the end of the log.'),
      all: z.boolean().optional().describe('The whole log, in pages.'),
      offset: z
        .number()
        .int()
        .min(0)
        .optional()
        .describe('For the next page: the character of the log, or the job of the list, to start at.'),
    }),
    annotations: LOOKS,
    async use({ job, wait, timeout, lines, all, offset }, ask) {
      const timedOut = wait
        ? await runsOut(job ? ask('job.wait', { job, timeout }) : ask('job.waitAll', { timeout }))
        : undefined;
      if (!job) return { ...(await listing(ask, offset)), timedOut };
      const found = await ask('job.tail', { job, lines: all ? undefined : lines });
      const cut = !all && found.text.split('\n').length >= lines;
      const next = cut ? 'For the whole log, call again with all: true.' : undefined;
      return { ...brief(found), prompt: short(found.prompt), timedOut, next, ...page(found.text, offset) };
    },
  }),

  job_cancel: tool({
    title: 'Cancel a job',
    description: "Ends a job's whole process group. Its log stays.",
    schema: OPERATIONS['job.cancel'].schema,
    annotations: ENDS,
    use: async (params, ask) => brief(await ask('job.cancel', params)),
  }),
};

function brief({ id, name, state, exitCode, durationMs, command, paneId }: JobJson): Answer {
  const line = short([command].flat().join(' '));
  return {
    id,
    name: short(name),
    state,
    exitCode,
    durationMs,
    command: line,
    paneId: state === 'running' ? paneId : undefined,
  };
}

async function listing(ask: Ask, offset = 0): Promise<Answer> {
  const all = (await ask('job.ls', {})).jobs.toReversed();
  const end = offset + MOST_ITEMS;
  const next = all.length > end ? `${all.length - end} more: call again with offset ${end}.` : undefined;
  return { jobs: all.slice(offset, end).map(brief), next };
}

async function runsOut(waiting: Promise<unknown>): Promise<true | undefined> {
  try {
    await waiting;
    return undefined;
  } catch (error) {
    if (error instanceof Failure && error.code === 'TIMEOUT') return true;
    throw error;
  }
}
