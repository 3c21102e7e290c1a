import { z } from 'zod';
import type { JobJson } from '../index.ts';
import { page, pageOfItems, shorten } from './bounds.ts';
import { isTimeout } from './results.ts';
import { CLOSES, READS, RUNS_COMMANDS, type ToolResult, timeoutField, tool } from './tool.ts';

const TAIL_LINES = 50;

const name = z.string().min(1);

export const JOB_TOOLS = {
  job_start: tool({
    title: 'Start a job',
    description:
      'Starts a long command, such as a build, in the background. Its log and exit code are kept after this session. Follow with jobs.',
    schema: z.strictObject({
      command: z.union([name, z.array(z.string()).min(1)]),
      name: name.optional(),
      cwd: name.optional(),
      env: z.record(z.string(), z.string()).optional(),
      timeout: z.number().min(0).optional().describe('End the job after this many milliseconds.'),
      notify: z.boolean().optional().describe('Tell the desktop when it ends.'),
    }),
    gives: ['id', 'state'],
    annotations: RUNS_COMMANDS,
    run: async (params, { call }) => ({
      ...jobSummary(await call('job.start', params)),
      next: 'Call jobs with this job and wait: true.',
    }),
  }),

  jobs: tool({
    title: 'Check on jobs',
    description:
      'Lists the jobs, newest first. With job (id or name), gives its state and the last lines of its log, or all in pages. With wait, first waits for it, or for all, to end.',
    schema: z.strictObject({
      job: name.optional(),
      wait: z.boolean().optional(),
      timeout: timeoutField(),
      lines: z.number().int().min(1).default(TAIL_LINES),
      all: z.boolean().optional(),
      offset: z.number().int().min(0).optional(),
    }),
    gives: ['jobs', 'id', 'state', 'exitCode', 'text', 'timedOut'],
    annotations: READS,
    async run({ job, wait, timeout: wanted, lines, all, offset = 0 }, { call, timeLeft, limit }) {
      const timeout = timeLeft(wanted);
      const timedOut = wait
        ? await timesOut(job ? call('job.wait', { job, timeout }) : call('job.waitAll', { timeout }))
        : undefined;
      if (!job) {
        const { items, next } = pageOfItems(
          (await call('job.ls', {})).jobs.toReversed().map(jobSummary),
          offset,
          limit,
        );
        return { jobs: items, next, timedOut };
      }
      const found = await call('job.tail', { job, lines: all ? undefined : lines });
      const cut = !all && found.text.split('\n').length >= lines;
      const next = cut ? 'For the whole log, call again with all: true.' : undefined;
      return {
        ...jobSummary(found),
        prompt: shorten(found.prompt),
        timedOut,
        next,
        ...page(found.text, offset, limit),
      };
    },
  }),

  job_cancel: tool({
    title: 'Cancel a job',
    description: "Ends a job's whole process group. Its log stays.",
    schema: z.strictObject({ job: name }),
    gives: ['id', 'state'],
    annotations: CLOSES,
    run: async (params, { call }) => jobSummary(await call('job.cancel', params)),
  }),
};

function jobSummary({ id, name, state, exitCode, durationMs, command, paneId }: JobJson): ToolResult {
  const line = shorten([command].flat().join(' '));
  return {
    id,
    name: shorten(name),
    state,
    exitCode,
    durationMs,
    command: line,
    paneId: state === 'running' ? paneId : undefined,
  };
}

async function timesOut(waiting: Promise<unknown>): Promise<true | undefined> {
  try {
    await waiting;
    return undefined;
  } catch (error) {
    if (isTimeout(error)) return true;
    throw error;
  }
}
