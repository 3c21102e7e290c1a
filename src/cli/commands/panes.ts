import type { Command } from 'commander';
import type { Result } from '../../service/operations/index.ts';
import type { Invocation } from '../invocation.ts';
import { define, integer, programOf, usage, withPlace } from '../options.ts';
import { age, choiceLines, printable } from '../text.ts';

type Status = Result<'status'>;

const NO_PANES = 'No tmux server is running. Start a pane with: panewire new';
const DIRECTIONS = ['left', 'right', 'up', 'down'] as const;

export function register(program: Command, cli: Invocation): void {
  const idOf = ({ id }: { id: string }): string => id;

  define(program, 'ls', 'list sessions, windows and panes', 'ls', 'ls --json').action(async () => {
    const tree = await cli.call('ls', {});
    await cli.show(tree, listing);
    if (!cli.structured && tree.sessions.length === 0) cli.remark(NO_PANES);
  });

  define(program, 'status [pane]', 'say what a pane is doing, or all of them', 'status build --json')
    .option('--explain', 'say why the pane has that state')
    .action(async (pane: string | undefined, { explain }) => {
      if (pane !== undefined) return cli.show(await cli.call('status', { pane, explain }), details);
      if (explain) throw usage('--explain needs a pane.');
      const all = await cli.call('status.all', {});
      await cli.show(all, ({ panes }) => overview(panes));
      if (!cli.structured && all.panes.length === 0) cli.remark(NO_PANES);
    });

  define(
    program,
    'ports <pane>',
    "print the TCP ports on which a pane's processes listen",
    'ports dev',
  ).action(async (pane: string) =>
    cli.show(await cli.call('ports', { pane }), ({ ports }) => ports.join('\n')),
  );

  define(program, 'ack <pane>', 'mark a pane that has stopped working as seen', 'ack build').action(
    async (pane: string) => cli.show(await cli.call('ack', { pane })),
  );

  define(
    program,
    'report <state>',
    'say that the program in this pane is busy, waiting or idle; for its hooks',
    "report waiting --prompt 'Deploy now?'",
  )
    .option('--prompt <text>', 'with waiting: the question')
    .option('--pane <pane>', 'the pane (default: the one in which this runs)')
    .action(async (state: string, flags) => (await import('../report.ts')).report(cli, state, flags));

  const open = define(
    program,
    'new [command...]',
    'open a pane in a background window, and print its id',
    'new --name work',
    'new --name dev --env PORT=3000 -- npm run dev',
  )
    .option('--name <name>', 'a name to call it by')
    .option('--session <session>', 'where it goes; created if missing (default: panewire)');
  withPlace(open)
    .option('--cols <n>', 'a fixed width', integer)
    .option('--rows <n>', 'a fixed height', integer)
    .action(async (words: string[], flags) =>
      cli.show(await cli.call('new', { command: programOf(words), ...flags }), idOf),
    );

  const split = define(
    program,
    'split <pane> [command...]',
    'open a pane beside another, and print its id',
    'split dev --right --size 30% -- htop',
  );
  for (const direction of DIRECTIONS)
    split.option(
      `--${direction}`,
      direction === 'down' ? 'put it on that side (the default)' : 'put it on that side',
    );
  withPlace(split, "the other pane's directory")
    .option('--size <size>', 'in cells, or a share such as 30%', (text) =>
      text.endsWith('%') ? text : integer(text),
    )
    .action(async (pane: string, words: string[], { size, cwd, env, ...sides }) => {
      const [direction, second] = DIRECTIONS.filter((side) => sides[side]);
      if (second) throw usage(`Give one side: --${direction} or --${second}.`);
      await cli.show(
        await cli.call('split', { pane, command: programOf(words), direction, size, cwd, env }),
        idOf,
      );
    });

  const respawn = define(
    program,
    'respawn <pane> [command...]',
    "end a pane's program, and start it or another afresh",
    'respawn dev',
  );
  withPlace(respawn, 'where it first started').action(async (pane: string, words: string[], flags) =>
    cli.show(await cli.call('respawn', { pane, command: programOf(words), ...flags })),
  );

  define(program, 'kill <pane>', 'close a pane and end its program', 'kill dev').action(
    async (pane: string) => cli.show(await cli.call('kill', { pane })),
  );
}

async function listing({ sessions, suspended }: Result<'ls'>): Promise<string> {
  const rows = sessions.flatMap((session) =>
    session.windows.flatMap((window) =>
      window.panes.map(({ id, activity, exitCode, command, cols, rows, cwd }) => {
        const state = stateOf({ ...activity, exitCode });
        return [session.name, window.id, window.name, id, state, command, `${cols}x${rows}`, cwd];
      }),
    ),
  );
  const suspendedRows = suspended.map(({ session, name, id, command, cwd }) => [
    session,
    '',
    name,
    id,
    'suspended',
    command,
    '',
    cwd,
  ]);
  const { table } = await import('../table.ts');
  return table(
    ['SESSION', 'WINDOW', 'NAME', 'PANE', 'STATE', 'COMMAND', 'SIZE', 'DIRECTORY'],
    [...rows, ...suspendedRows],
  );
}

async function overview(panes: Result<'status.all'>['panes']): Promise<string> {
  const { table } = await import('../table.ts');
  const rows = panes.map((pane) => {
    const { id, name, since, program, command, prompt } = pane;
    return [id, name, stateOf(pane), age(Date.now() - since), program ?? command, prompt];
  });
  return table(['PANE', 'NAME', 'STATE', 'FOR', 'PROGRAM', 'PROMPT'], rows);
}

async function details(pane: Status): Promise<string> {
  if (pane.explanation) return printable(pane.explanation, { lines: true }).trimEnd();
  const { facts } = await import('../table.ts');
  const { id, name, since, evidence, prompt, promptKind, program, command, cwd } = pane;
  return facts({
    pane: `${id} (${name})`,
    state: stateOf(pane),
    for: age(Date.now() - since),
    evidence,
    prompt,
    kind: promptKind,
    in: pane.waitingIn,
    detail: pane.detail?.split('\n'),
    choices: choiceLines(pane.choices),
    'last status': pane.state === 'idle' ? pane.exitCode : undefined,
    program: program ?? command,
    directory: cwd,
  });
}

function stateOf(pane: Pick<Status, 'state' | 'unseen' | 'exitCode' | 'suspended'>): string {
  if (pane.suspended) return 'suspended';
  const status = pane.state === 'exited' && pane.exitCode !== undefined ? ` ${pane.exitCode}` : '';
  return `${pane.state}${status}${pane.unseen ? ' (unseen)' : ''}`;
}
