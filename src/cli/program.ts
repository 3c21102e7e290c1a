// Once the service is running, most of a call's time is Node's own start-up. So a call loads little: the one
// group that holds its command, and the library, zod, yaml or the MCP SDK only if that command needs them.

import { Command, CommanderError } from 'commander';
import { VERSION } from '../common/version.ts';
import { disambiguate } from './disambiguate.ts';
import { EXIT, Invocation } from './invocation.ts';
import { collect } from './options.ts';
import { usageFailure } from './usage-errors.ts';

type Group = { register(program: Command, cli: Invocation): void };

export const GROUPS: [names: string, load: () => Promise<Group>][] = [
  ['ls status ports ack report new split respawn kill', () => import('./commands/panes.ts')],
  ['run', () => import('./commands/run.ts')],
  ['send type key submit', () => import('./commands/input.ts')],
  ['ask choose reply', () => import('./commands/turns.ts')],
  ['read glance view wait events', () => import('./commands/watching.ts')],
  ['focus zoom resize scroll popup attach suspend tmux', () => import('./commands/control.ts')],
  ['window session', () => import('./commands/windows.ts')],
  ['job', () => import('./commands/jobs.ts')],
  ['record', () => import('./commands/record.ts')],
  ['mcp dashboard skill completion doctor service', () => import('./commands/tools.ts')],
];

const TAKES_VALUE = ['-L', '-S', '--ssh', '--via', '--tmux'];

const EPILOGUE = `
PANE is an id (%3 or 3), an exact name or session:window.pane. TIME is such as 500ms, 30s or 10m.
Exit status: 0; 1 failure; 2 usage; 3 a turn ended at a question; 124 timeout. run exits like its command, or with 125.

Example:
  panewire new --name dev -- npm run dev
  panewire wait dev --text 'ready in'
  panewire glance dev`;

export async function runProgram(args: string[]): Promise<void> {
  const program = new Command('panewire')
    .description('Drive tmux: run commands, answer their questions, and know when they are done.')
    .option('-L <name>', "the tmux server's socket name")
    .option('-S <path>', "the tmux server's socket path")
    .option('--ssh <host>', 'the tmux server on this host', collect)
    .option('--via <command>', "the tmux server behind this prefix, such as 'docker exec -i box'", collect)
    .option('--tmux <path>', "tmux's path, also on the far side of --ssh or --via")
    .option('--json', 'print the result as JSON, with hints and warnings')
    .option('--yaml', 'print the result as YAML, with hints and warnings')
    .version(VERSION)
    .addHelpText('after', EPILOGUE)
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => undefined })
    .exitOverride();
  const name = args.find(
    (arg, index) => !arg.startsWith('-') && !TAKES_VALUE.includes(args[index - 1] ?? ''),
  );
  const cli = new Invocation(program);
  for (const group of await Promise.all(groupsFor(name, args))) group.register(program, cli);
  const line = disambiguate(program, args);
  cli.chooseFormat(line.args);
  if (line.warning) cli.remark(`warning: ${line.warning}`);

  try {
    await program.parseAsync(line.args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) await cli.fail(error);
    else if (error.code === 'commander.help' && error.exitCode !== 0 && !cli.structured)
      process.exitCode = EXIT.usage;
    else if (error.exitCode !== 0) await cli.fail(usageFailure(line.command, error));
  } finally {
    cli.finish();
  }
}

function groupsFor(name: string | undefined, args: string[]): Promise<Group>[] {
  const own = GROUPS.filter(([names]) => names.split(' ').includes(name ?? ''));
  const listsAll = own.length === 0 || name === 'completion' || args[0] === '-h' || args[0] === '--help';
  return (listsAll ? GROUPS : own).map(([, load]) => load());
}
