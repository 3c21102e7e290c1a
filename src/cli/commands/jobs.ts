import type { Command } from 'commander';
import { quoteShell } from '../../common/words.ts';
import type { Notice, Result } from '../../service/operations/index.ts';
import { parseDuration } from '../../service/rpc/protocol.ts';
import { EXIT, type Invocation } from '../invocation.ts';
import { LiveOutput } from '../live-output.ts';
import { define, integer, programOf, usage, variable, withTimeout } from '../options.ts';
import { facts, table } from '../table.ts';
import { age, toJson, usesColor } from '../text.ts';

type JobJson = Result<'job.ls'>['jobs'][number];

const TAIL_LINES = 50;

export function register(program: Command, cli: Invocation): void {
  const group = define(
    program,
    'job',
    'background commands with logs',
    'job start --name build -- make',
    'job wait build',
  );

  define(
    group,
    'start <command...>',
    'start a job, and print its id',
    'job start --name tests --notify -- npm test',
  )
    .option('--name <name>', 'a name to call it by')
    .option('--cwd <dir>', 'where it runs (default: here)')
    .option('--env <name=value>', 'set a variable; NAME alone passes on your own; repeatable', variable)
    .option('--timeout <time>', 'end it after this long', parseDuration)
    .option('--notify', 'show a desktop notification when it ends, where there is a notifier')
    .option('--log-size <bytes>', 'go on in a new log file after this many (default: 16 MiB)', integer)
    .action(async (words: string[], flags) =>
      cli.show(await cli.call('job.start', { command: programOf(words), ...flags }), ({ id }) => id),
    );

  define(group, 'ls', 'list jobs', 'job ls').action(async () =>
    cli.show(await cli.call('job.ls', {}), jobTable),
  );

  define(group, 'status <job>', "print a job's record", 'job status tests --json').action(
    async (job: string) => cli.show(await cli.call('job.status', { job }), details),
  );

  define(group, 'tail <job>', "print the end of a job's log", 'job tail tests --follow')
    .option('-n, --lines <n>', 'how many lines', integer, TAIL_LINES)
    .option('--all', 'the whole log')
    .option('-f, --follow', 'go on until the job ends')
    .option('--ansi', 'keep colours and styles (default: on a terminal)')
    .action(async (job: string, { lines, all, follow, ansi }) => {
      const live = new LiveOutput((text) => cli.stream(text));
      const onNotice = (notice: Notice): void => {
        if (notice.method !== 'output') return;
        if (cli.structured) cli.stream(`${toJson({ text: notice.text })}\n${cli.yaml ? '---\n' : ''}`);
        else live.write(notice.text);
      };
      const params = {
        job,
        lines: all ? undefined : lines,
        follow,
        colors: ansi ?? (!cli.structured && usesColor()),
      };
      const result = await cli.call('job.tail', params, { onNotice }).finally(() => live.end());
      await cli.show(result, ({ text }) => text);
    });

  const wait = define(
    group,
    'wait [job...]',
    'wait for jobs, or for all that are running, and exit like the first that failed',
    'job wait tests',
    'job wait --all',
  ).option('--all', 'all that are running (the default without a job)');
  withTimeout(wait, '10m').action(async (jobs: string[], { all, timeout }) => {
    const [job, second] = jobs;
    if (job !== undefined && all) throw usage('Give a job or --all, not both.');
    if (job === undefined || second !== undefined) {
      const waiting = cli.call('job.waitAll', { jobs: job === undefined ? undefined : jobs, timeout });
      const result = await cli.during(
        `waiting for ${job === undefined ? 'all jobs' : jobs.join(', ')}`,
        waiting,
      );
      process.exitCode = result.jobs.map(statusOf).find(Boolean);
      return cli.show(result, jobTable);
    }
    const result = await cli.during(`waiting for job ${job}`, cli.call('job.wait', { job, timeout }));
    process.exitCode = statusOf(result);
    await cli.show(result, stateOf);
  });

  define(group, 'cancel <job>', "end a job's whole process group", 'job cancel tests').action(
    async (job: string) =>
      cli.show(await cli.during(`cancelling job ${job}`, cli.call('job.cancel', { job })), stateOf),
  );

  define(group, 'rm <job>', 'delete an ended job and its log', 'job rm tests').action(async (job: string) =>
    cli.show(await cli.call('job.rm', { job })),
  );

  define(group, 'prune', 'delete ended jobs and their logs', 'job prune --older-than 1d')
    .option(
      '--older-than <time>',
      'only those that ended this long ago; 0 for all (default: 7d)',
      parseDuration,
    )
    .action(async (flags) =>
      cli.show(
        await cli.call('job.prune', flags),
        ({ jobs }) => `Deleted ${jobs.length} ${jobs.length === 1 ? 'job' : 'jobs'}.`,
      ),
    );
}

function statusOf({ state, exitCode }: JobJson): number {
  if (state === 'succeeded') return 0;
  return state === 'timed-out' ? EXIT.timeout : exitCode || EXIT.failure;
}

function stateOf({ state, exitCode }: JobJson): string {
  return state === 'failed' ? `failed ${exitCode}` : state;
}

function jobTable({ jobs }: { jobs: JobJson[] }): Promise<string> {
  const rows = jobs.map((job) => [
    job.id,
    job.name,
    stateOf(job),
    `${age(Date.now() - job.startedAt)} ago`,
    took(job),
    lineOf(job),
  ]);
  return table(['JOB', 'NAME', 'STATE', 'STARTED', 'TOOK', 'COMMAND'], rows);
}

function details(job: Result<'job.status'>): string {
  return facts({
    job: job.name ? `${job.id} (${job.name})` : job.id,
    state: job.state,
    'exit code': job.exitCode,
    prompt: job.prompt,
    command: lineOf(job),
    directory: job.cwd,
    variables: job.envNames.join(' '),
    started: new Date(job.startedAt).toISOString(),
    took: took(job),
    pane: job.state === 'running' ? job.paneId : undefined,
    files: job.directory,
  });
}

function took({ durationMs }: JobJson): string | undefined {
  if (durationMs === undefined) return undefined;
  return durationMs < 1000 ? `${durationMs}ms` : age(durationMs);
}

function lineOf({ command }: JobJson): string {
  return typeof command === 'string' ? command : command.map(quoteShell).join(' ');
}
