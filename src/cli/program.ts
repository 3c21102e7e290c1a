// A call on a warm service is mostly Node starting. So this loads little: one group of commands, and never
// the library, zod, yaml or the MCP SDK unless the command needs them.

import { Command, CommanderError } from 'commander';
import { VERSION } from '../service/address.ts';
import { Failure } from '../service/protocol.ts';
import { collect, Invocation } from './invocation.ts';

type Group = { register(program: Command, cli: Invocation): void };

export const GROUPS: [names: string, load: () => Promise<Group>][] = [
  ['ls status ack new split kill', () => import('./commands/panes.ts')],
  ['run', () => import('./commands/run.ts')],
  ['send type key submit', () => import('./commands/input.ts')],
  ['read glance view wait events', () => import('./commands/watching.ts')],
  ['focus zoom resize scroll popup attach suspend tmux', () => import('./commands/control.ts')],
  ['window session', () => import('./commands/windows.ts')],
  ['job', () => import('./commands/jobs.ts')],
  ['record', () => import('./commands/record.ts')],
  ['mcp dashboard skill doctor service', () => import('./commands/tools.ts')],
];

const TAKES_VALUE = ['-L', '-S', '--ssh'];

const EPILOGUE = `
PANE is an id (%3 or 3) or an exact name. TIME is such as 500ms, 30s or 10m.
Exit status: 0; 1 failure; 2 usage; 124 timeout. run exits like its command, or with 125.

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
  const cli = new Invocation(program, args);

  try {
    for (const group of await Promise.all(groupsFor(name, args))) group.register(program, cli);
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) await cli.fail(error);
    else if (error.code === 'commander.help' && error.exitCode !== 0 && !cli.structured) process.exitCode = 2;
    else if (error.exitCode !== 0) await cli.fail(usageFailure(program, error.message));
  } finally {
    cli.close();
  }
}

function groupsFor(name: string | undefined, args: string[]): Promise<Group>[] {
  const own = GROUPS.filter(([names]) => names.split(' ').includes(name ?? ''));
  const listsAll = own.length === 0 || args[0] === '-h' || args[0] === '--help';
  return (listsAll ? GROUPS : own).map(([, load]) => load());
}

function usageFailure(program: Command, message: string): Failure {
  const path = ['panewire'];
  for (let parent: Command | undefined = program; parent; ) {
    const word: string | undefined = parent.args[0];
    parent = parent.commands.find((child) => child.name() === word);
    if (parent) path.push(parent.name());
  }
  const said = message === '(outputHelp)' ? 'missing command' : message.replace(/^error: /, '');
  const dashes = said.startsWith('unknown option')
    ? '\nPut -- before a command or text that has dashes.'
    : '';
  return new Failure('INVALID_ARGUMENT', said + dashes, { hints: [`${path.join(' ')} --help`] });
}
