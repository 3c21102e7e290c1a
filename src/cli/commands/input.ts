import { type Command, Option } from 'commander';
import type { Result } from '../../service/operations/index.ts';
import { parseDuration } from '../../service/rpc/protocol.ts';
import type { Invocation } from '../invocation.ts';
import { define, integer, optional } from '../options.ts';
import { textOf } from '../stdin-text.ts';
import { stateLine } from '../text.ts';

interface InputFlags {
  waitIdle?: boolean;
  waitStable?: number | true;
  timeout?: number;
  priority?: number;
  override?: boolean;
  keyDelay?: number;
  secret?: boolean;
}

const SECRET = "keep the text out of every log, tmux's own included; give it on standard input";
const KEY_DELAY = 'pause this long around each key, in place of waiting for a reaction';

export function register(program: Command, cli: Invocation): void {
  const finish = (pane: string, sending: Promise<Result<'submit'>>): Promise<void> =>
    cli.during(`waiting for pane ${pane}`, sending).then((result) => cli.show(result, plain));

  const send = define(
    program,
    'send <pane> <input>',
    'send text with {Key} tokens and \\n, \\t, \\e escapes; - reads standard input',
    "send menu '{Down}{Space}{Enter}' --wait-idle",
  );
  withInputFlags(
    send.option('--key-delay <time>', KEY_DELAY, parseDuration).option('--secret', SECRET),
  ).action(async (pane: string, input: string, flags: InputFlags) =>
    finish(pane, cli.call('send', { pane, input: await textOf(input), ...flags })),
  );

  withInputFlags(
    define(
      program,
      'type <pane> <text>',
      'type literal text, with no Enter; - reads standard input',
      "type %3 -- '--help'",
    ).option('--secret', SECRET),
  ).action(async (pane: string, text: string, flags: InputFlags) =>
    finish(pane, cli.call('type', { pane, text: await textOf(text), ...flags })),
  );

  const key = define(
    program,
    'key <pane> <key...>',
    'press named keys',
    'key dev Ctrl-c',
    'key %3 Down Down Enter',
  );
  withInputFlags(key.option('--key-delay <time>', KEY_DELAY, parseDuration)).action(
    async (pane: string, keys: string[], flags: InputFlags) => {
      const named = keys.join() === '-' ? (await textOf('-')).split(/\s+/).filter(Boolean) : keys;
      await finish(pane, cli.call('key', { pane, keys: named, ...flags }));
    },
  );

  withInputFlags(
    define(
      program,
      'submit <pane> <text>',
      'enter the text as one message, then Enter; - reads standard input',
      "submit %3 'npm init' --wait-idle",
      'submit agent - < task.md',
    )
      .option('--secret', SECRET)
      .addOption(
        new Option('--when <idle>', 'hold the message until the pane is idle, for at most --timeout').choices(
          ['idle'],
        ),
      ),
  ).action(async (pane: string, text: string, flags: InputFlags & { when?: 'idle' }) =>
    finish(pane, cli.call('submit', { pane, text: await textOf(text), ...flags })),
  );
}

function withInputFlags(command: Command): Command {
  return command
    .option('--wait-idle', 'then wait until the pane is done or asks something, and print its state')
    .option(
      '--wait-stable [time]',
      'then wait until the screen is still (300ms), and print it',
      optional(parseDuration),
    )
    .option(
      '--timeout <time>',
      'give up that wait after this long; 0 for never (default: 30s)',
      parseDuration,
    )
    .option('--priority <n>', 'go before queued input of a lower priority (default: 0)', integer)
    .option('--override', 'cancel all queued input first');
}

function plain(result: Result<'submit'>): string {
  if (result.waited === undefined) return '';
  return result.waited === 'stable' ? (result.screen ?? '') : stateLine(result);
}
