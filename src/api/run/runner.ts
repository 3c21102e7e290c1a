import { DEFAULT_RUN_MS } from '../../common/timing.ts';
import { PanewireError } from '../../control/errors.ts';
import type { PaneContext } from '../pane-context.ts';
import { type Waiting, waitOn } from '../wait.ts';
import { assertRunOptions } from './collector.ts';
import { Run } from './run.ts';
import { ShellWatch } from './shell-watch.ts';
import type { RunOptions, RunResult } from './types.ts';
import { assertCommand } from './wrapper.ts';

/** Far more than any batch; a caller past it is looping by mistake. */
const MOST_QUEUED_RUNS = 10_000;

/** Runs commands in a pane's shell, one at a time and in the order asked. */
export class Runner {
  readonly #pane: PaneContext;
  /** The first has its turn. */
  readonly #queue: (() => void)[] = [];
  #shell: ShellWatch | undefined;

  constructor(pane: PaneContext) {
    this.#pane = pane;
  }

  async run(command: string | readonly string[], options: RunOptions = {}): Promise<RunResult> {
    assertCommand(command);
    assertRunOptions(options);
    if (this.#queue.length >= MOST_QUEUED_RUNS)
      throw new PanewireError('LIMIT', `Pane ${this.#pane.id} already has ${MOST_QUEUED_RUNS} runs queued.`);
    const { timeout = DEFAULT_RUN_MS, signal } = options;
    return waitOn(this.#pane, 'the command to end', { timeout, signal }, (waiting) => {
      this.#inTurn(waiting, () => this.#start(command, options, waiting).catch(waiting.reject));
    });
  }

  #inTurn(waiting: Waiting<RunResult>, start: () => void): void {
    const queue = this.#queue;
    queue.push(start);
    waiting.defer(() => {
      const place = queue.indexOf(start);
      queue.splice(place, 1);
      if (place === 0) queue[0]?.();
    });
    if (queue.length === 1) start();
  }

  /** Takes its place in the input queue at once, so that input sent after `run` was called comes after it. */
  async #start(
    command: string | readonly string[],
    options: RunOptions,
    run: Waiting<RunResult>,
  ): Promise<void> {
    const pane = this.#pane;
    await pane.enqueue(async (writer) => {
      const live = await pane.watch();
      this.#shell ??= new ShellWatch(pane, live);
      const stage = { pane, mirror: live.mirror, tracker: live.tracker, shell: this.#shell, run };
      await new Run(stage, command, options, run).type(writer);
    });
  }
}
