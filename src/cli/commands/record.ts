import type { Command } from 'commander';
import type { Invocation } from '../invocation.ts';
import { define } from '../options.ts';
import { verbatim } from '../text.ts';

export function register(program: Command, cli: Invocation): void {
  const group = define(
    program,
    'record',
    "keep a readable transcript of a pane's screens",
    'record start app',
    "record snapshot app 'After log-in'",
    'record finish app',
  );

  define(
    group,
    'start <pane>',
    'start a transcript, and print its new folder',
    'record start app --dir reports',
  )
    .option('--name <name>', "the transcript's title (default: the pane's name)")
    .option('--dir <dir>', 'where the timestamped folder goes (default: in the state folder)')
    .action(async (pane: string, { name, dir }) =>
      cli.show(await cli.call('record.start', { pane, name, directory: dir }), ({ directory }) =>
        verbatim(directory),
      ),
    );

  define(
    group,
    'snapshot [pane] [label]',
    'add the screen, under a label',
    "record snapshot app 'After log-in'",
  )
    .option('--label <label>', 'the label, where the pane is left out')
    .action(async (pane: string | undefined, label: string | undefined, flags) =>
      cli.show(await cli.call('record.snapshot', { pane, label, ...flags })),
    );

  define(
    group,
    'finish [pane]',
    "add the final screen and a report, and print the transcript's path",
    'record finish app',
  ).action(async (pane: string | undefined) =>
    cli.show(await cli.call('record.finish', { pane }), ({ transcript }) => verbatim(transcript)),
  );
}
