import { setTimeout as delay } from 'node:timers/promises';
import { ignore } from '../common/timing.ts';
import type { ExecOptions, Pane, Program, RunOptions, Tmux } from '../index.ts';
import { Failure } from './protocol.ts';
import { afterTyping, Run } from './run.ts';

/** A command that was left at a question may have just been answered or interrupted. */
const ENDING_MS = 1500;

/** The commands that are running for callers, in the order in which each pane takes them. */
export class Runs {
  readonly #queued = new WeakMap<Pane, Run[]>();
  /** The last one that got as far as running. */
  readonly #latest = new WeakMap<Pane, Run>();

  latest(pane: Pane): Run | undefined {
    return this.#latest.get(pane);
  }

  /** The run whose caller left before its end, and has not heard of that yet. */
  detached(pane: Pane): Run | undefined {
    const run = this.#latest.get(pane);
    return run?.detached ? run : undefined;
  }

  /** Queueing behind a command that nobody is waiting for could take for ever. */
  async assertFree(pane: Pane): Promise<void> {
    const run = this.detached(pane);
    if (!run || run.ended) return;
    await Promise.race([run.done.catch(ignore), delay(ENDING_MS)]);
    if (run.ended) return;
    const { state, prompt } = pane.activity;
    const doing =
      state === 'waiting' ? `is waiting for input at ${JSON.stringify(prompt ?? '')}` : 'is still running';
    const message = `The last command in pane ${pane.id} ${doing}. Finish it or use another pane. Nothing was typed.`;
    throw new Failure('PANE_BUSY', message);
  }

  inShell(pane: Pane, command: Program, options: RunOptions): Run {
    const earlier = (this.#queued.get(pane) ?? []).filter(({ ended }) => !ended);
    const run: Run = new Run((own, started) => {
      const done = pane.run(command, { ...options, ...own });
      const follow = async (): Promise<void> => {
        if (earlier.length > 0) await Promise.allSettled(earlier.map((other) => other.done));
        await afterTyping(pane);
        if (run.result || !run.ended) started(pane);
      };
      void follow();
      return done;
    });
    this.#queued.set(pane, [...earlier, run]);
    // A quick one ends before it is known to have started.
    const remember = (): unknown => this.#latest.set(pane, run);
    run.started.then(() => run.ended || remember());
    run.done.then(remember, ignore);
    return run;
  }

  inWindow(tmux: Tmux, command: Program, options: ExecOptions): Run {
    return new Run((own, started) => {
      const onStart = (id: string): void => {
        const pane = tmux.pane(id);
        if (pane) started(pane);
      };
      return tmux.exec(command, { ...options, ...own, onStart });
    });
  }
}
