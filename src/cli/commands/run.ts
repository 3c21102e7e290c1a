import { fstatSync } from 'node:fs';
import type { Command } from 'commander';
import type { Notice } from '../../service/operations/index.ts';
import { parseDuration } from '../../service/rpc/protocol.ts';
import { EXIT, type Invocation } from '../invocation.ts';
import { LiveOutput } from '../live-output.ts';
import { define, integer, programOf, usage, variable } from '../options.ts';
import { usesColor } from '../text.ts';

interface RunFlags {
  pane?: string;
  cwd?: string;
  env?: Record<string, string>;
  timeout?: number;
  maxOutput?: number;
  ansi?: boolean;
  stdin?: boolean;
  name?: string;
  session?: string;
}

export function register(program: Command, cli: Invocation): void {
  define(
    program,
    'run <command...>',
    'run a command in a terminal, print its output and exit like it',
    'run -- npm test',
    "run --pane work -- 'cd api && make'",
    'git diff | panewire run --stdin -- wc -l',
  )
    .option(
      '--pane <pane>',
      "in this pane's shell, keeping its directory and variables (default: a new window)",
    )
    .option('--stdin', "pass on this command's standard input")
    .option('--name <name>', "the new window's name")
    .option('--session <session>', 'where the new window goes; created if missing (default: panewire)')
    .option('--cwd <dir>', 'where the new window starts (default: here)')
    .option('--env <name=value>', 'set a variable in the new window; NAME alone passes on your own', variable)
    .option('--timeout <time>', 'stop waiting after this long; 0 for never (default: 10m)', parseDuration)
    .option('--ansi', 'keep colours and styles (default: on a terminal)')
    .option('--max-output <bytes>', 'with --json or --yaml: keep only the head and tail past this', integer)
    .action((words: string[], flags: RunFlags) => run(cli, programOf(words) ?? '', flags));
}

async function run(
  cli: Invocation,
  command: string | string[],
  { stdin, ...flags }: RunFlags,
): Promise<void> {
  if (command === '') throw usage('The command is empty.');
  if (flags.pane !== undefined && (flags.cwd ?? flags.env))
    throw usage(
      "A pane's shell keeps its own directory and variables, so --cwd and --env go without --pane.",
    );
  if (flags.pane !== undefined && (flags.name ?? flags.session))
    throw usage('--name and --session are for a new window, so they go without --pane.');
  // The address is worked out first, because a wrong -L or --ssh is a mistake of usage and not a failure to run.
  const { target } = cli.address;
  cli.failureStatus = EXIT.notRun;
  if (!stdin) return runAndShow(cli, command, flags, hasPipedInput());
  const { withStdin } = await import('../stdin-pipe.ts');
  await withStdin(target, command, (line) => runAndShow(cli, line, flags, false));
}

/** With `inputIgnored`, the caller has piped something in that the command does not get. */
async function runAndShow(
  cli: Invocation,
  command: string | string[],
  { ansi, ...flags }: RunFlags,
  inputIgnored: boolean,
): Promise<void> {
  const plain = !cli.structured;
  const live = new LiveOutput((text) => cli.stream(text));
  const onNotice = (notice: Notice): void => {
    if (notice.method === 'output' && plain) live.write(notice.text);
    if (notice.method !== 'waiting') return;
    live.endLine();
    const advice = inputIgnored
      ? '\nThe command does not get what you piped in, unless you add --stdin.'
      : '';
    cli.remark(`pane ${notice.paneId} is waiting for input: ${notice.prompt ?? ''}${advice}`, notice.hints);
  };
  const params = {
    command,
    stream: plain,
    questions: inputIgnored,
    colors: ansi ?? (plain && usesColor()),
    ...flags,
  };
  const running = cli.call('run', params, { onNotice, signal: interruption() }).finally(() => live.end());
  const result = await (plain ? running : cli.during('running', running));
  await cli.show(result);
  process.exitCode = result.exitCode;
}

/** A terminal and /dev/null are both character devices. */
function hasPipedInput(): boolean {
  return !fstatSync(0).isCharacterDevice();
}

/** The first Ctrl-C is passed on to the command; a second ends this process as usual. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  process.once('SIGINT', () => controller.abort());
  return controller.signal;
}
