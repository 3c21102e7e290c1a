import type { Command } from 'commander';
import type { Notice } from '../../service/operations/index.ts';
import { parseDuration } from '../../service/protocol.ts';
import { define, EXIT, type Invocation, integer, programOf, usage, variable } from '../invocation.ts';
import { LiveOutput } from '../live-output.ts';
import { usesColor } from '../text.ts';

interface RunFlags {
  pane?: string;
  cwd?: string;
  env?: Record<string, string>;
  timeout?: number;
  maxOutput?: number;
  ansi?: boolean;
}

export function register(program: Command, cli: Invocation): void {
  define(
    program,
    'run <command...>',
    'run a command in a terminal, print its output and exit like it',
    'run -- npm test',
    "run --pane work -- 'cd api && make'",
  )
    .option(
      '--pane <pane>',
      "in this pane's shell, keeping its directory and variables (default: a new window)",
    )
    .option('--cwd <dir>', 'where the new window starts (default: here)')
    .option('--env <name=value>', 'set a variable in the new window; NAME alone passes on your own', variable)
    .option('--timeout <time>', 'stop waiting after this long; 0 for never (default: 10m)', parseDuration)
    .option('--ansi', 'keep colours and styles (default: on a terminal)')
    .option('--max-output <bytes>', 'with --json or --yaml: keep only the head and tail past this', integer)
    .action((words: string[], flags: RunFlags) => run(cli, programOf(words) ?? '', flags));
}

async function run(cli: Invocation, command: string | string[], { ansi, ...flags }: RunFlags): Promise<void> {
  if (command === '') throw usage('The command is empty.');
  if (flags.pane !== undefined && (flags.cwd ?? flags.env))
    throw usage(
      "A pane's shell keeps its own directory and variables, so --cwd and --env go without --pane.",
    );
  // Resolved first, as a wrong -L or --ssh is a mistake of usage and not a failure to run.
  void cli.address;
  cli.failureStatus = EXIT.notRun;

  const live = new LiveOutput((text) => cli.stream(text));
  const onNotice = (notice: Notice): void => {
    if (notice.method === 'output') live.write(notice.text);
    if (notice.method !== 'waiting') return;
    live.endLine();
    cli.remark(`pane ${notice.paneId} is waiting for input: ${notice.prompt ?? ''}`, notice.hints);
  };
  const stream = !cli.structured;
  const params = { command, stream, colors: ansi ?? (stream && usesColor()), ...flags };
  const running = cli.call('run', params, { onNotice, signal: interruption() }).finally(() => live.end());
  const result = await (stream ? running : cli.during('running', running));
  await cli.show(result);
  process.exitCode = result.exitCode;
}

/** The first Ctrl-C is passed on to the command; a second ends this process as usual. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  process.once('SIGINT', () => controller.abort());
  return controller.signal;
}
