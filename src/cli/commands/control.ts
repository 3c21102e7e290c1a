import type { Command } from 'commander';
import type { Params } from '../../service/operations/index.ts';
import { parseDuration } from '../../service/rpc/protocol.ts';
import type { Invocation } from '../invocation.ts';
import { define, integer, programOf, requireSize, usage, withSize } from '../options.ts';
import { verbatim } from '../text.ts';

type Direction = Params<'focus'>['direction'];

const DIRECTIONS = ['left', 'right', 'up', 'down'];
const SCROLL_LINES = 10;

export function register(program: Command, cli: Invocation): void {
  define(
    program,
    'focus <pane-or-direction> [direction]',
    'select a pane, or the neighbour (left, right, up, down) of the active or a given pane',
    'focus dev',
    'focus left',
  ).action(async (first: string, second: Direction) => {
    const onlyDirection = second === undefined && DIRECTIONS.includes(first);
    const params = onlyDirection ? { direction: first as Direction } : { pane: first, direction: second };
    await cli.show(await cli.call('focus', params));
  });

  define(program, 'zoom <pane>', 'make a pane fill its window, or stop doing so', 'zoom dev --on')
    .option('--on', 'zoom, and do not toggle')
    .option('--off', 'unzoom, and do not toggle')
    .action(async (pane: string, { on, off }) => {
      if (on && off) throw usage('Give --on or --off, not both.');
      await cli.show(await cli.call('zoom', { pane, zoomed: off ? false : on }));
    });

  withSize(define(program, 'resize <pane>', "set a pane's size", 'resize dev --cols 120 --rows 40')).action(
    async (pane: string, size) => cli.show(await cli.call('resize', { pane, ...requireSize(size) })),
  );

  define(
    program,
    'scroll <pane> <where> [lines]',
    `scroll what a person sees: up or down (${SCROLL_LINES} lines by default), top or bottom`,
    'scroll dev up 40',
  ).action(async (pane: string, where: string, lines: string | undefined) =>
    cli.show(await cli.call('scroll', { pane, amount: scrollAmount(where, lines) })),
  );

  define(
    program,
    'popup [command...]',
    'open a popup for the person who was active last',
    'popup --title Diff -- git diff',
  )
    .option('--title <text>', 'shown on its border')
    .option('--width <size>', 'in cells, or a share such as 80%')
    .option('--height <size>', 'in cells, or a share such as 80%')
    .option('--cwd <dir>', 'where the command starts (default: here)')
    .option('--wait', 'return only once it has closed')
    .action(async (words: string[], flags) =>
      cli.show(await cli.call('popup', { command: programOf(words), ...flags })),
    );

  define(program, 'attach [session-or-pane]', 'hand this terminal to tmux', 'attach dev --read-only')
    .option('-r, --read-only', 'watch without being able to type')
    .action(async (target: string | undefined, { readOnly = false }) => {
      const { attach } = await import('../attach.ts');
      process.exitCode = await attach(cli, target, readOnly);
    });

  define(
    program,
    'suspend [pane]',
    'save an idle shell and close it; the next input brings it back',
    'suspend work',
    'suspend --after 30m',
  )
    .option(
      '--after <time>',
      'from now on, every shell that has been idle this long; 0 turns that off',
      parseDuration,
    )
    .action(async (pane: string | undefined, { after }) => {
      if ((pane === undefined) === (after === undefined))
        throw usage('Name a pane, or give --after for all.');
      await cli.show(
        await (pane === undefined ? cli.call('suspend.after', { after }) : cli.call('suspend', { pane })),
      );
    });

  define(
    program,
    'tmux <args...>',
    'run any tmux command over the connection',
    'tmux -- list-panes -a',
  ).action(async (args: string[]) =>
    cli.show(await cli.call('tmux', { args }), ({ lines }) => verbatim(lines.join('\n'))),
  );
}

function scrollAmount(where: string, lines: string | undefined): Params<'scroll'>['amount'] {
  if (where === 'up' || where === 'down')
    return (where === 'up' ? 1 : -1) * (lines === undefined ? SCROLL_LINES : integer(lines));
  if (lines === undefined && (where === 'top' || where === 'bottom')) return where;
  if (lines === undefined && /^-?\d+$/.test(where)) return Number(where);
  throw usage('Scroll up [LINES], down [LINES], top or bottom.');
}
