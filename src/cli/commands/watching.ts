import type { Command } from 'commander';
import type { Notice, Params } from '../../service/operations/index.ts';
import type { WaitResult } from '../../service/operations/wait.ts';
import { parseDuration } from '../../service/rpc/protocol.ts';
import { EXIT, type Invocation } from '../invocation.ts';
import { collect, define, integer, optional, usage } from '../options.ts';
import { printable, stateLine, toJson } from '../text.ts';

interface WaitFlags extends Pick<Params<'wait'>, 'timeout' | 'ignore' | 'literal' | 'ignoreCase'> {
  idle?: true;
  stable?: number | true;
  text?: string;
  output?: string;
  exit?: true;
  port?: number | true;
  any?: true;
  check?: true;
}

const GOALS = ['idle', 'stable', 'text', 'output', 'exit', 'port'] as const;

export function register(program: Command, cli: Invocation): void {
  const textOf = ({ text }: { text: string }): string => text;

  define(program, 'read <pane>', "print the pane's screen, or its scrollback too", 'read dev --tail 50')
    .option('-n, --tail <n>', 'the last lines of scrollback and screen', integer)
    .option('--head <n>', 'the first lines of the scrollback', integer)
    .option('--all', 'all of the scrollback and the screen')
    .option('--in-view', 'what a person sees, where the pane has been scrolled back')
    .option('--ansi', 'keep colours and styles')
    .option('--svg', 'the screen as an SVG picture')
    .option('--last-reply', 'read the reply of the last ask or choose here')
    .option('--last-run', 'read the output of the last run --pane here, which scrollback does not limit')
    .action(async (pane: string, flags) => cli.show(await cli.call('read', { pane, ...flags }), textOf));

  define(
    program,
    'glance <pane>',
    'print what is new since the last glance or view, marked !!',
    'glance dev',
  ).action(async (pane: string) => cli.show(await cli.call('glance', { pane }), textOf));

  define(program, 'view <pane>', 'print the screen, with what is new marked !!', 'view dev').action(
    async (pane: string) => cli.show(await cli.call('view', { pane }), textOf),
  );

  define(
    program,
    'wait <pane...>',
    'wait for panes to finish, settle, show something, listen or exit',
    'wait build --idle --timeout 10m',
    "wait dev --text 'listening on \\d+'",
    'wait dev --port 3000',
    'wait agent-1 agent-2 --any',
  )
    .option('--idle', 'until it is done or asks something (the default)')
    .option('--stable [time]', 'until the screen is still (300ms)', optional(parseDuration))
    .option('--text <regex>', 'until this is on the screen, or passes over it')
    .option('--output <regex>', 'until this is printed after the last input')
    .option('--exit', 'until its program ends; prints the exit code')
    .option('--check', 'with --exit: exit like the program')
    .option(
      '--port [n]',
      'until it listens on a TCP port, or on this one; prints the ports',
      optional(integer),
    )
    .option('--any', 'for the first of the panes, and not for all; prints its id first')
    .option('--ignore <regex>', 'with --stable: text whose changes do not count; repeatable', collect)
    .option('-F, --literal', 'patterns are plain text')
    .option('-i, --ignore-case', 'patterns ignore case')
    .option('--timeout <time>', 'give up after this long; 0 for never (default: 30s)', parseDuration)
    .action((panes: [string, ...string[]], flags: WaitFlags) => wait(cli, panes, flags));

  define(program, 'events', 'print events as they happen, one JSON object a line', 'events --type activity')
    .option('--pane <pane>', "only this pane's, until it is gone")
    .option('--type <type>', 'only this type, such as activity or exit; repeatable', collect)
    .option('--output', 'add what the panes print')
    .action(async ({ type: types, ...flags }) => {
      const yaml = cli.yaml ? await import('../yaml.ts') : undefined;
      const onNotice = (notice: Notice): void => {
        if (notice.method !== 'event') return;
        cli.stream(yaml ? `---\n${yaml.toYaml(notice.event)}` : `${toJson(notice.event)}\n`);
      };
      await cli.call('events', { types, ...flags }, { onNotice });
    });
}

async function wait(cli: Invocation, panes: [string, ...string[]], flags: WaitFlags): Promise<void> {
  const goal = goalOf(flags);
  const label = `waiting for pane ${panes.join(', ')}: ${goal.until}`;
  const withId = (result: WaitResult): string => `${result.id} ${waited(result)}`.trimEnd();
  let results: WaitResult[];
  if (panes.length > 1 && !flags.any) {
    const all = await cli.during(label, cli.call('wait.all', { panes, ...goal }));
    results = all.panes;
    await cli.show(all, () => results.map(withId).join('\n'));
  } else {
    const waiting = flags.any
      ? cli.call('wait.any', { panes, ...goal })
      : cli.call('wait', { pane: panes[0], ...goal });
    const result = await cli.during(label, waiting);
    results = [result];
    await cli.show(result, flags.any ? withId : waited);
  }
  if (flags.check) process.exitCode = results.map(({ exitCode = EXIT.failure }) => exitCode).find(Boolean);
}

function goalOf(flags: WaitFlags): Omit<Params<'wait'>, 'pane'> {
  const [until = 'idle', second] = GOALS.filter((goal) => flags[goal] !== undefined);
  if (second) throw usage(`Wait for one thing: --${until} or --${second}.`);
  if (flags.check && until !== 'exit') throw usage('--check goes with --exit.');
  const { timeout, ignore, literal, ignoreCase } = flags;
  const [quietMs, port] = [flags.stable, flags.port].map((value) => (value === true ? undefined : value));
  return { until, pattern: flags.text ?? flags.output, quietMs, port, timeout, ignore, literal, ignoreCase };
}

function waited(result: WaitResult): string {
  if (result.until === 'idle') return stateLine(result);
  if (result.until === 'exit') return String(result.exitCode ?? 'unknown');
  if (result.until === 'port') return result.ports?.join(' ') ?? '';
  return printable((result.until === 'stable' ? result.screen : result.match) ?? '', { lines: true });
}
