import { DEFAULT_RUN_MS, ignore } from '../../common/timing.ts';
import { hasCode, PanewireError } from '../../control/errors.ts';
import type { LivePane, PaneContext, PaneExit } from '../pane-context.ts';
import type { Launch, SpawnOptions } from '../spawn.ts';
import { listen, type Waiting, waitOn } from '../wait.ts';
import { assertRunOptions, Collector } from './collector.ts';
import type { RunOptions, RunResult } from './types.ts';
import { assertCommand } from './wrapper.ts';

export interface ExecOptions extends RunOptions, SpawnOptions {
  /** Gets the pane's id as the command starts, to answer a question or to look at it later. */
  onStart?: (paneId: string) => void;
}

/** Runs a command in a window of its own, which closes on success or abort and otherwise stays. */
export async function exec(
  launch: Launch,
  command: string | readonly string[],
  options: ExecOptions,
): Promise<RunResult> {
  assertCommand(command);
  assertRunOptions(options);
  const { timeout = DEFAULT_RUN_MS, signal } = options;
  signal?.throwIfAborted();

  let ended!: Promise<RunResult>;
  const failure = new AbortController();
  const stop = signal ? AbortSignal.any([signal, failure.signal]) : failure.signal;
  const pane = await launch(command, options, (starting, live) => {
    ended = waitOn(starting, 'the command to end', { timeout, signal: stop }, (waiting) =>
      follow(starting, live, options, waiting),
    );
    // It is awaited once the launch is over.
    ended.catch(ignore);
  }).catch((error: unknown) => {
    failure.abort(error);
    throw error;
  });

  try {
    const result = await ended;
    if (result.exitCode === 0) await close(pane);
    return result;
  } catch (error) {
    if (!hasCode(error, 'TIMEOUT')) await close(pane);
    throw error;
  }
}

function follow(
  pane: PaneContext,
  { mirror }: LivePane,
  options: ExecOptions,
  waiting: Waiting<RunResult>,
): void {
  const output = new Collector(pane, options, waiting.reject);
  options.onStart?.(pane.id);
  waiting.defer(mirror.hold());
  listen(waiting, mirror, 'output', (data: Uint8Array) => output.write(data));
  listen(waiting, mirror, 'gap', () => output.gap());
  listen(waiting, mirror, 'seeded', () => output.resume(mirror.text()));
  listen(waiting, pane.events, 'exit', ({ exitCode, drained }: PaneExit) => {
    if (!drained) output.recover(mirror.text());
    if (exitCode !== undefined) waiting.resolve(output.result(exitCode));
    else
      waiting.reject(new PanewireError('PANE_GONE', `Pane ${pane.id} was closed before its command ended.`));
  });
}

/** The pane may be gone already, or take the connection with it. Neither changes how the command went. */
async function close(pane: PaneContext): Promise<void> {
  await pane.request(['kill-pane', '-t', pane.id]).catch(ignore);
  await pane.refresh().catch(ignore);
}
