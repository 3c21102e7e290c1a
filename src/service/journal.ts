import { ignore } from '../common/timing.ts';
import type { Job, Pane, Program } from '../index.ts';
import { type CommandEntry, commandLogEnabled, logCommand } from './command-log.ts';
import { lastDrawn } from './drawn.ts';
import type { Call } from './operation.ts';
import { type Run, START_CHARACTERS } from './run.ts';

type Variables = Record<string, string> | undefined;

/** A shorter value, such as `1` or `dev`, is no secret, and masking it would garble the log. */
const SHORTEST_SECRET = 4;
const STYLES = /\x1b\[[\d;:]*[mK]/g;

/** Puts the commands that callers run in the command log. Typed input and the values of variables never get there. */
export class Journal {
  readonly #secrets = new WeakMap<Pane, string[]>();
  readonly #unwritten = new Set<Promise<void>>();

  /** How many commands have yet to end. */
  get size(): number {
    return this.#unwritten.size;
  }

  keepSecret(pane: Pane, env: Variables): void {
    if (env) this.#secrets.set(pane, Object.values(env));
  }

  addRun(
    call: Call,
    run: Run,
    { command, cwd, env, pane }: { command: Program; cwd?: string; env: Variables; pane?: Pane },
  ): void {
    const time = Date.now();
    const secrets = [...Object.values(env ?? {}), ...((pane && this.#secrets.get(pane)) ?? [])];
    this.#add(call, secrets, async () => {
      const result = await run.done.catch(ignore);
      // Refused, it may have been meant as the answer to whatever was in the way.
      if (!result && !run.pane) return undefined;
      const output = result && !run.askedPassword ? result.output : lastDrawn(run.start);
      const { exitCode, durationMs = Date.now() - time, paneId = run.pane?.id } = result ?? {};
      return { command, cwd: cwd ?? run.pane?.cwd ?? '', time, exitCode, durationMs, paneId, output };
    });
  }

  addJob(call: Call, job: Job, env: Variables): void {
    let askedPassword = false;
    job.pane?.on('activity', ({ promptKind }) => {
      askedPassword ||= promptKind === 'password';
    });
    this.#add(call, Object.values(env ?? {}), async () => {
      await job.wait({ timeout: 0 }).catch(ignore);
      const output = askedPassword ? '' : await startOfLog(job).catch(() => '');
      const { command, cwd, exitCode, paneId, startedAt, durationMs = Date.now() - startedAt } = job;
      return { command, cwd, time: startedAt, exitCode, durationMs, paneId, output };
    });
  }

  async flush(): Promise<void> {
    await Promise.all(this.#unwritten);
  }

  #add({ caller, workspace }: Call, secrets: string[], ended: () => Promise<CommandEntry | undefined>): void {
    const enabled = commandLogEnabled(caller.env);
    const writing = ended().then((entry) => {
      this.#unwritten.delete(writing);
      const warning = entry && logCommand(masked(entry, secrets), enabled);
      if (warning) workspace.warn(warning);
    });
    this.#unwritten.add(writing);
  }
}

function masked(entry: CommandEntry, secrets: string[]): CommandEntry {
  const longestFirst = secrets
    .filter(({ length }) => length >= SHORTEST_SECRET)
    .sort((a, b) => b.length - a.length);
  const mask = (text: string): string =>
    longestFirst.reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
  const command = typeof entry.command === 'string' ? mask(entry.command) : entry.command.map(mask);
  return { ...entry, command, output: mask(entry.output.replace(STYLES, '')) };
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
