import type { Command } from 'commander';
import type { Notice, Params, Result } from '../../service/operations/index.ts';
import { parseDuration } from '../../service/protocol.ts';
import { collect, define, type Invocation, integer, usage } from '../invocation.ts';
import { stateLine, toJson } from '../text.ts';

interface WaitFlags extends Pick<Params<'wait'>, 'timeout' | 'ignore' | 'literal' | 'ignoreCase'> {
  idle?: true;
  stable?: number | true;
  text?: string;
  output?: string;
  exit?: true;
}

const GOALS = ['idle', 'stable', 'text', 'output', 'exit'] as const;

export function register(program: Command, cli: Invocation): void {
  const textOf = ({ text }: { text: string }): string => text;

  define(program, 'read <pane>', "print the pane's screen, or its scrollback too", 'read dev --tail 50')
    .option('--tail <n>', 'the last lines of scrollback and screen', integer)
    .option('--head <n>', 'the first lines of the scrollback', integer)
    .option('--all', 'all of the scrollback and the screen')
    .option('--ansi', 'keep colours and styles')
    .option('--last-run', 'read the output of the last run --pane here, which scrollback does not limit')
    .action(async (pane: string, flags) => cli.show(await cli.call('read', { pane, ...flags }), textOf));

  define(program, 'glance <pane>', 'print what is new since the last look, marked !!', 'glance dev').action(
    async (pane: string) => cli.show(await cli.call('glance', { pane }), textOf),
  );

  define(program, 'view <pane>', 'print the screen, with what is new marked !!', 'view dev').action(
    async (pane: string) => cli.show(await cli.call('view', { pane }), textOf),
  );

  define(
    program,
    'wait <pane>',
    'wait for the pane to finish, settle, show something or exit',
    'wait build --idle --timeout 10m',
    "wait dev --text 'listening on \\d+'",
  )
    .option('--idle', 'until it is done or asks something (the default)')
    .option('--stable [time]', 'until the screen is still (300ms)', parseDuration)
    .option('--text <regex>', 'until this is on the screen, or passes over it')
    .option('--output <regex>', 'until this is printed after the last input')
    .option('--exit', 'until its program ends; prints the exit code')
    .option('--ignore <regex>', 'with --stable: text whose changes do not count; repeatable', collect)
    .option('-F, --literal', 'patterns are plain text')
    .option('-i, --ignore-case', 'patterns ignore case')
    .option('--timeout <time>', 'give up after this long; 0 for never (default: 30s)', parseDuration)
    .action(async (pane: string, flags: WaitFlags) => {
      const params = waitParams(pane, flags);
      const result = await cli.during(`waiting for pane ${pane}: ${params.until}`, cli.call('wait', params));
      await cli.show(result, waited);
    });

  define(program, 'events', 'print events as they happen, one JSON object a line', 'events --type activity')
    .option('--pane <pane>', "only this pane's, until it is gone")
    .option('--type <type>', 'only this type, such as activity or exit; repeatable', collect)
    .option('--output', 'add what the panes print')
    .action(async ({ type: types, ...flags }) => {
      const yaml = cli.yaml ? await import('yaml') : undefined;
      const onNotice = (notice: Notice): void => {
        if (notice.method !== 'event') return;
        cli.stream(yaml ? `---\n${yaml.stringify(notice.event)}` : `${toJson(notice.event)}\n`);
      };
      await cli.call('events', { types, ...flags }, { onNotice });
    });
}

function waitParams(pane: string, flags: WaitFlags): Params<'wait'> {
  const [until = 'idle', second] = GOALS.filter((goal) => flags[goal] !== undefined);
  if (second) throw usage(`Wait for one thing: --${until} or --${second}.`);
  const { timeout, ignore, literal, ignoreCase, stable } = flags;
  const quietMs = stable === true ? undefined : stable;
  return { pane, until, pattern: flags.text ?? flags.output, quietMs, timeout, ignore, literal, ignoreCase };
}

function waited(result: Result<'wait'>): string {
  if (result.until === 'idle') return stateLine(result);
  if (result.until === 'exit') return String(result.exitCode ?? 'unknown');
  return (result.until === 'stable' ? result.screen : result.match) ?? '';
}
