import { hasCode, PanewireError } from '../../common/errors.ts';
import { DEFAULT_RUN_MS, ignore } from '../../common/timing.ts';
import type { LivePane, PaneContext } from '../context.ts';
import { warnOfMistakes } from '../waits/option-mistakes.ts';
import { type Waiting, waitOn } from '../waits/wait.ts';
import { assertCommand, assertRunOptions, RUN_OPTION_NAMES } from './arguments.ts';
import { restoreDraft } from './command-line.ts';
import { type RunContext, showsPrompt } from './prompt.ts';
import { ShellRun } from './shell-run.ts';
import { ShellWatch } from './shell-watch.ts';
import type { Command, RunOptions, RunResult } from './types.ts';

/** Far more than any batch; a caller past it is looping by mistake. */
const MOST_QUEUED_RUNS = 10_000;

const OPTION_NAMES = [...RUN_OPTION_NAMES, 'onTyped', 'hidden'];

/** Runs commands in a pane's shell, one at a time and in the order asked. */
export class Runner {
  readonly #pane: PaneContext;
  /** Each function starts a run. The first is the run under way. */
  readonly #queue: (() => void)[] = [];
  /** What this pane's runs share. */
  #shared: RunContext | undefined;

  constructor(pane: PaneContext) {
    this.#pane = pane;
  }

  async run(command: Command, options: RunOptions = {}): Promise<RunResult> {
    const pane = this.#pane;
    assertCommand(command);
    assertRunOptions(options);
    warnOfMistakes(pane, 'run', options, OPTION_NAMES);
    if (this.#queue.length >= MOST_QUEUED_RUNS)
      throw new PanewireError('LIMIT', `Pane ${pane.id} already has ${MOST_QUEUED_RUNS} runs queued.`);

    let run: ShellRun | undefined;
    const perform = async (waiting: Waiting<RunResult>): Promise<void> => {
      // It takes its place in the input queue at once, so that input sent after the call comes after it.
      await pane.enqueue(async (writer) => {
        this.#shared ??= this.#share(await pane.watch());
        run = new ShellRun({ ...this.#shared, run: waiting }, command, options, waiting);
        await run.enter(writer);
      });
      await run?.finish();
    };
    const { timeout = DEFAULT_RUN_MS, signal } = options;
    try {
      const result = await waitOn<RunResult>(pane, 'the command to end', { timeout, signal }, (waiting) =>
        this.#inTurn(waiting, () => perform(waiting).catch(waiting.reject)),
      );
      await (run?.fields ?? pane.awaitFields());
      return result;
    } catch (error) {
      if (hasCode(error, 'TIMEOUT', 'PANE_BUSY')) Object.assign(error, { sent: run?.sent ?? false });
      throw error;
    }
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

  #share({ mirror, tracker }: LivePane): RunContext {
    const pane = this.#pane;
    const shell = new ShellWatch(pane, { mirror, tracker });
    const memory = { barePrompt: undefined, draft: '', sideways: false, shells: [] };
    const context = { pane, mirror, tracker, shell, memory, run: { ended: false } };
    // A run that failed or was given up leaves its draft behind, until the shell is next at its prompt.
    tracker.on('sample', (sample) => {
      if (memory.draft && this.#queue.length === 0 && showsPrompt(sample, context))
        restoreDraft(context).catch(ignore);
    });
    return context;
  }
}
