import type { Command } from 'commander';
import type { Params, Result } from '../../service/operations/index.ts';
import type { Invocation } from '../invocation.ts';
import { define, integer, programOf, requireSize, variable, withPlace, withSize } from '../options.ts';
import { table } from '../table.ts';

export function register(program: Command, cli: Invocation): void {
  registerWindow(program, cli);
  registerSession(program, cli);
}

function registerWindow(program: Command, cli: Invocation): void {
  const group = define(
    program,
    'window',
    'list and change windows, each named by its id (@2), its name, session:index or a pane in it',
    'window rename @2 logs',
  );

  define(group, 'ls', 'list windows', 'window ls').action(async () => {
    const { sessions, hints, warnings } = await cli.call('ls', {});
    const windows = sessions.flatMap(({ name, activeWindow, windows }) =>
      windows.map((window) => ({ ...window, session: name, active: window.id === activeWindow })),
    );
    const rows = windows.map(({ id, session, index, name, panes, active, zoomed }) => {
      const flags = [active && 'current', zoomed && 'zoomed'].filter(Boolean).join(', ');
      return [id, session, index, name, panes.map((pane) => pane.id).join(' '), flags];
    });
    await cli.show({ windows, hints, warnings }, () =>
      table(['WINDOW', 'SESSION', 'INDEX', 'NAME', 'PANES', 'FLAGS'], rows),
    );
  });

  withPlace(
    define(group, 'new [command...]', 'open a background window, and print its id', 'window new --name logs'),
  )
    .option('--name <name>', 'its name')
    .option('--session <session>', 'where it goes; created if missing (default: panewire)')
    .action(async (words: string[], flags) =>
      cli.show(await cli.call('new', { command: programOf(words), ...flags }), ({ window = '' }) => window),
    );

  define(group, 'rename <window> <name>', 'rename a window', 'window rename @2 logs').action(
    async (window: string, name: string) => cli.show(await cli.call('window.rename', { window, name })),
  );

  define(group, 'select <window>', "make it its session's current window", 'window select logs')
    .option('--session <session>', 'which session, if it is in several')
    .action(async (window: string, flags) => cli.show(await cli.call('window.select', { window, ...flags })));

  define(group, 'move <window>', 'move it to another session or index', 'window move logs --session work')
    .option('--session <session>', 'the session (default: its own)')
    .option('--index <n>', 'the index (default: the first free one)', integer)
    .action(async (window: string, flags) => cli.show(await cli.call('window.move', { window, ...flags })));

  define(
    group,
    'rotate <window> [up|down]',
    "move each pane to its neighbour's place",
    'window rotate dev',
  ).action(async (window: string, direction: Params<'window.rotate'>['direction']) =>
    cli.show(await cli.call('window.rotate', { window, direction })),
  );

  withSize(
    define(group, 'resize <window>', 'give it a fixed size', 'window resize dev --cols 160 --rows 50'),
  ).action(async (window: string, size) =>
    cli.show(await cli.call('window.resize', { window, ...requireSize(size) })),
  );

  define(
    group,
    'layout <window> <layout>',
    'arrange its panes: tiled, even-horizontal, even-vertical, main-horizontal or main-vertical',
    'window layout dev tiled',
  ).action(async (window: string, layout: Params<'window.layout'>['layout']) =>
    cli.show(await cli.call('window.layout', { window, layout })),
  );

  define(group, 'kill <window>', 'close it and all its panes', 'window kill logs').action(
    async (window: string) => cli.show(await cli.call('window.kill', { window })),
  );
}

function registerSession(program: Command, cli: Invocation): void {
  const group = define(program, 'session', 'list and change sessions', 'session new work');

  define(group, 'ls', 'list sessions', 'session ls').action(async () => {
    const { sessions, hints, warnings } = await cli.call('ls', {});
    await cli.show({ sessions, hints, warnings }, sessionTable);
  });

  withSize(
    define(
      group,
      'new [name] [command...]',
      'create a session in the background, and print its id',
      'session new work',
    ),
  )
    .option('--cwd <dir>', 'where it starts (default: here)')
    .option('--env <name=value>', 'set a variable for all its panes; repeatable', variable)
    .action(async (name: string | undefined, words: string[], flags) =>
      cli.show(await cli.call('session.new', { name, command: programOf(words), ...flags }), ({ id }) => id),
    );

  define(group, 'rename <session> <name>', 'rename a session', 'session rename work play').action(
    async (session: string, name: string) => cli.show(await cli.call('session.rename', { session, name })),
  );

  define(group, 'kill <session>', 'end a session and its windows', 'session kill work').action(
    async (session: string) => cli.show(await cli.call('session.kill', { session })),
  );
}

function sessionTable({ sessions }: Pick<Result<'ls'>, 'sessions'>): Promise<string> {
  const rows = sessions.map(({ id, name, windows, attached }) => [id, name, windows.length, attached]);
  return table(['SESSION', 'NAME', 'WINDOWS', 'PEOPLE'], rows);
}
