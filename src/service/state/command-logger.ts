import { lastDrawn } from '../../common/last-drawn.ts';
import { ignore } from '../../common/timing.ts';
import type { Activity, Job, Pane, Program, Tmux } from '../../index.ts';
import type { Caller } from '../rpc/protocol.ts';
import { commandLogEnabled, type LoggedCommand, logCommand } from './command-log.ts';
import { type Fingerprint, fingerprintsOf, mask, secretsOf } from './secrets.ts';
import { START_CHARACTERS, type TrackedRun } from './tracked-run.ts';

type Variables = Record<string, string> | undefined;

const STYLES = /\x1b\[[\d;:]*[mK]/g;

/** Puts the commands that callers run in the command log. Typed input and the values of variables never get there. */
export class CommandLogger {
  /** What to do when each pane is sent input. */
  readonly #onInput = new WeakMap<Pane, () => void>();
  readonly #unwritten = new Set<Promise<void>>();
  readonly #warn: (message: string) => void;

  constructor(warn: (message: string) => void) {
    this.#warn = warn;
  }

  /** How many commands have yet to end. */
  get size(): number {
    return this.#unwritten.size;
  }

  /** A terminal echoes input, so the log takes no more output from the command that runs in this pane. */
  noteInput(pane: Pane): void {
    this.#onInput.get(pane)?.();
  }

  addRun(
    tmux: Tmux,
    caller: Caller,
    run: TrackedRun,
    { command, cwd, env, pane }: { command: Program; cwd?: string; env: Variables; pane?: Pane },
  ): void {
    const time = Date.now();
    // A shell is asked about before the run, which may close it.
    let secrets = pane && secretsOf(tmux, pane).catch(ignore);
    void run.started.then((startedIn) => {
      secrets ??= secretsOf(tmux, startedIn).catch(ignore);
      this.#onInput.set(startedIn, () => {
        run.gotInput = true;
      });
    });
    this.#add(caller, async () => {
      const result = await run.done.catch(ignore);
      // A refused command may have been meant as the answer to the question that was in its way.
      if (!result && !run.pane) return undefined;
      const output = result && !run.gotInput ? result.output : lastDrawn(run.start);
      const { exitCode, durationMs = Date.now() - time, paneId = run.pane?.id } = result ?? {};
      const entry = { command, cwd: cwd ?? run.pane?.cwd ?? '', time, exitCode, durationMs, paneId, output };
      return masked(entry, [...fingerprintsOf(env), ...((await secrets) ?? [])]);
    });
  }

  addJob(tmux: Tmux, caller: Caller, job: Job, env: Variables): void {
    const { pane } = job;
    const secrets = pane && secretsOf(tmux, pane).catch(ignore);
    let gotInput = false;
    const noteInput = (): void => {
      gotInput = true;
    };
    const noteQuestion = ({ state }: Activity): unknown => state === 'waiting' && noteInput();
    if (pane) this.#onInput.set(pane.on('activity', noteQuestion), noteInput);
    this.#add(caller, async () => {
      await job.wait({ timeout: 0 }).catch(ignore);
      pane?.off('activity', noteQuestion);
      const output = gotInput ? '' : await startOfLog(job).catch(() => '');
      const { command, cwd, exitCode, paneId, startedAt, durationMs = Date.now() - startedAt } = job;
      const entry = { command, cwd, time: startedAt, exitCode, durationMs, paneId, output };
      return masked(entry, [...fingerprintsOf(env), ...((await secrets) ?? [])]);
    });
  }

  async flush(): Promise<void> {
    await Promise.all(this.#unwritten);
  }

  #add(caller: Caller, ended: () => Promise<LoggedCommand | undefined>): void {
    const enabled = commandLogEnabled(caller.env);
    const writing = ended().then((entry) => {
      this.#unwritten.delete(writing);
      const warning = entry && logCommand(entry, enabled);
      if (warning) this.#warn(warning);
    });
    this.#unwritten.add(writing);
  }
}

function masked(entry: LoggedCommand, secrets: Fingerprint[]): LoggedCommand {
  const hide = (text: string): string => mask(text, secrets);
  const command = typeof entry.command === 'string' ? hide(entry.command) : entry.command.map(hide);
  // A value that begins within the part that is logged must be whole, or it would not be recognised.
  const needed = START_CHARACTERS + Math.max(0, ...secrets.map(([length]) => length));
  return { ...entry, command, output: hide(entry.output.replace(STYLES, '').slice(0, needed)) };
}

async function startOfLog(job: Job): Promise<string> {
  let start = '';
  // Following a job that still runs would wait for its end.
  for await (const text of job.state === 'running' ? [] : job.follow()) {
    start += text;
    if (start.length > START_CHARACTERS) break;
  }
  return lastDrawn(start).trimEnd();
}
