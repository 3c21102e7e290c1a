import { hasCode, PanewireError } from '../../common/errors.ts';
import { DEFAULT_RUN_MS, settlesWithin } from '../../common/timing.ts';
import type { LivePane, PaneContext, PaneExit } from '../context.ts';
import type { WindowOptions } from '../launch/placeholder.ts';
import type { Launch } from '../launch/spawn.ts';
import { warnOfMistakes } from '../waits/option-mistakes.ts';
import { listen, timedOut, type Waiting, waitFor } from '../waits/wait.ts';
import { assertCommand, assertRunOptions, RUN_OPTION_NAMES } from './arguments.ts';
import { Collector } from './collector.ts';
import type { Command, RunOptions, RunResult } from './types.ts';

export interface ExecSettings<SessionChoice = string>
  extends Omit<RunOptions, 'onTyped' | 'hidden'>,
    WindowOptions<SessionChoice> {}

const OPTION_NAMES = [...RUN_OPTION_NAMES, 'name', 'session', 'cwd', 'env', 'umask', 'cols', 'rows'];

/** A hook that holds tmux's queue keeps a window from closing. That delays a result, or an abort, this long at most. */
const CLOSING_MS = 5000;
const CLOSING_AT_ABORT_MS = 2000;

/** Runs a command in a window of its own, which closes on success or abort and otherwise stays. */
export async function exec(
  host: { launch: Launch; warn(message: string): void },
  command: Command,
  options: ExecSettings,
): Promise<RunResult> {
  assertCommand(command);
  assertRunOptions(options);
  warnOfMistakes(host, 'exec', options, OPTION_NAMES);
  const { timeout = DEFAULT_RUN_MS, signal } = options;
  const settings = { ...options, timeout };
  let pane: PaneContext | undefined;
  let launched: Promise<unknown> = Promise.resolve();

  // A launch fails by itself if tmux is not answering. Otherwise even the shortest timeout leaves a running command.
  const onTimeout = ({ reject }: Pick<Waiting<RunResult>, 'reject'>): unknown =>
    launched.then(() => pane && reject(timedOut(pane, 'the command to end', timeout)), reject);
  const start = async (waiting: Waiting<RunResult>): Promise<void> => {
    launched = host.launch(command, settings, (starting, live) => {
      pane = starting;
      follow(starting, live, options, waiting);
    });
    await launched;
  };
  const close = async (limitMs: number): Promise<unknown> => pane && settlesWithin(pane.close(), limitMs);

  try {
    const result = await waitFor({ timeout, signal }, onTimeout, start);
    if (result.exitCode === 0) await close(CLOSING_MS);
    return result;
  } catch (error) {
    if (hasCode(error, 'TIMEOUT')) Object.assign(error, { sent: pane !== undefined });
    else await close(CLOSING_AT_ABORT_MS);
    throw error;
  }
}

function follow(pane: PaneContext, live: LivePane, options: ExecSettings, waiting: Waiting<RunResult>): void {
  const { mirror } = live;
  const output = new Collector(pane, live, options, waiting);
  const exited = async ({ exitCode, drained }: PaneExit): Promise<void> => {
    if (exitCode === undefined)
      throw new PanewireError('PANE_GONE', `Pane ${pane.id} was closed before its command ended.`);
    if (!drained) await output.recover();
    waiting.resolve(output.result(exitCode));
  };
  output.announceStart();
  waiting.defer(pane.keepWatching());
  waiting.defer(mirror.hold());
  listen(waiting, mirror, 'output', (data: Uint8Array) => output.write(data));
  listen(waiting, mirror, 'gap', () => output.gap());
  listen(waiting, pane.events, 'exit', (exit: PaneExit) => void exited(exit).catch(waiting.reject));
  // An exit comes first, and decides.
  listen(waiting, pane.events, 'gone', (reason: PanewireError) => pane.exit || waiting.reject(reason));
}
