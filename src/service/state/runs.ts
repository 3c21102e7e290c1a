import { once } from 'node:events';
import { Mutex } from '../../common/mutex.ts';
import { settlesWithin } from '../../common/timing.ts';
import type { ExecOptions, Pane, Program, RunOptions, Tmux } from '../../index.ts';
import { type Caller, Failure } from '../rpc/protocol.ts';
import { TrackedRun } from './tracked-run.ts';

/** A command that was left at a question may have just been answered or interrupted. */
const ENDING_MS = 1500;
/** Past either limit the oldest results are forgotten, first those that their callers have had. */
const MOST_RESULTS = 1000;
const MOST_RESULT_CHARACTERS = 64 * 1024 * 1024;

/** The commands that callers run in panes' shells, and their results. Each belongs to the client that began it. */
export class Runs {
  /** Oldest first. A run that was refused is left out. */
  readonly #runs = new Set<TrackedRun>();
  readonly #queues = new WeakMap<Pane, { readonly mutex: Mutex; length: number }>();

  /** Whether some caller has yet to hear how its command ended. */
  get hasUncollected(): boolean {
    return [...this.#runs].some(({ detached }) => detached);
  }

  /** The run with this id; else the caller's last run in the pane; else anyone's last. */
  latest(pane: Pane, { client }: Caller, id?: string): TrackedRun | undefined {
    if (id !== undefined) return this.#withId(pane, id);
    const runs = this.#in(pane);
    return runs.findLast((run) => run.client === client) ?? runs.at(-1);
  }

  /** The run with this id; else the caller's detached run that still goes on; else its oldest uncollected one. */
  awaited(pane: Pane, { client }: Caller, id?: string): TrackedRun | undefined {
    if (id !== undefined) return this.#withId(pane, id);
    const own = this.#in(pane).filter((run) => run.detached && run.client === client);
    return own.find(({ ended }) => !ended) ?? own[0];
  }

  /** The command that runs in the pane now, whoever began it. */
  running(pane: Pane): TrackedRun | undefined {
    return this.#in(pane).find(({ ended }) => !ended);
  }

  /** Whether a command runs in the pane, or is queued for it. */
  isBusy(pane: Pane): boolean {
    return (this.#queues.get(pane)?.length ?? 0) > 0;
  }

  /** Queueing behind a command that nobody is waiting for could take for ever. */
  async assertFree(pane: Pane): Promise<void> {
    const run = this.running(pane);
    if (!run?.detached || (await settlesWithin(run.done, ENDING_MS))) return;
    const { state, prompt } = pane.activity;
    const doing =
      state === 'waiting'
        ? `is waiting for input at ${JSON.stringify(prompt ?? '')}. Finish it`
        : state === 'idle'
          ? `has started ${pane.command}, which is still open. Send input to that, leave it with exit,`
          : 'is still running. Finish it';
    const message = `The last command in pane ${pane.id} ${doing} or use another pane. Nothing was typed.`;
    throw new Failure('PANE_BUSY', message);
  }

  /** With a `cwd`, the shell goes there first. */
  inShell(
    pane: Pane,
    { client }: Caller,
    command: Program,
    { cwd, ...options }: RunOptions & { cwd?: string },
  ): TrackedRun {
    // A client that begins another command has moved on. It can still ask for an earlier result by its id.
    for (const earlier of this.#in(pane))
      if (earlier.ended && earlier.client === client) earlier.detached = false;
    const queue = this.#queues.get(pane) ?? { mutex: new Mutex(), length: 0 };
    this.#queues.set(pane, queue);
    const mustMove = cwd !== undefined && (queue.length > 0 || pane.cwd !== cwd);
    queue.length++;
    const run: TrackedRun = new TrackedRun(client, async (own, { typed, started }) => {
      const onTyped = (): void => {
        typed(pane);
        this.#runs.add(run);
      };
      // The mutex is held until the command is in the pane's queue, so that no other comes between it and its `cd`.
      const queued = queue.mutex.run(async () => {
        own.signal.throwIfAborted();
        if (mustMove) await changeDirectory(pane, cwd, { timeout: options.timeout, signal: own.signal });
        return { done: pane.run(command, { ...options, ...own, onTyped, onStart: () => started(pane) }) };
      });
      await Promise.race([queued, once(own.signal, 'abort').then(() => own.signal.throwIfAborted())]);
      return (await queued).done;
    });
    const ended = (): void => {
      queue.length--;
      this.#forgetOldest();
    };
    run.done.then(ended, ended);
    return run;
  }

  inWindow(tmux: Tmux, { client }: Caller, command: Program, options: ExecOptions): TrackedRun {
    return new TrackedRun(client, (own, { started }) => {
      const onStart = (id: string): void => {
        const pane = tmux.pane(id);
        if (pane) started(pane);
      };
      return tmux.exec(command, { ...options, ...own, onStart });
    });
  }

  #in(pane: Pane): TrackedRun[] {
    return [...this.#runs].filter((run) => run.pane === pane);
  }

  #withId(pane: Pane, id: string): TrackedRun {
    const run = this.#in(pane).find((each) => each.id === id);
    if (run) return run;
    const message = `Pane ${pane.id} has no run ${id}. The service forgets old results, and all of them when it stops.`;
    throw new Failure('NOT_FOUND', message);
  }

  #forgetOldest(): void {
    const ended = [...this.#runs].filter((run) => run.ended);
    let characters = ended.reduce((sum, run) => sum + run.size, 0);
    // The newest always stays, however long it is.
    for (const run of ended.slice(0, -1).sort((a, b) => Number(a.detached) - Number(b.detached))) {
      if (this.#runs.size <= MOST_RESULTS && characters <= MOST_RESULT_CHARACTERS) return;
      this.#runs.delete(run);
      characters -= run.size;
    }
  }
}

async function changeDirectory(pane: Pane, cwd: string, options: RunOptions): Promise<void> {
  const { exitCode, output } = await pane.run(['cd', '--', cwd], options);
  if (exitCode !== 0)
    throw new Failure('INVALID_ARGUMENT', `The command was not run, as cd failed: ${output}`);
}
