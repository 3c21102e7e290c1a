import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** One line of the report. */
export interface Row {
  work: string;
  measured: string;
  baseline: string;
  ratio: number;
  /** Empty for a figure that is only reported. */
  target: string;
  holds: boolean;
}

export const TMUX = process.env.PANEWIRE_TMUX ?? 'tmux';
export const BASH = ['env', 'PS1=$ ', 'HISTFILE=', 'bash', '--norc'];

export interface BenchServer extends AsyncDisposable {
  readonly folder: string;
  readonly socketPath: string;
  readonly pid: number;
  /** One tmux process. */
  run(...args: string[]): Promise<string>;
}

/** A server on a private socket, with one session, `main`, that runs `command`. */
export async function startServer(command = BASH): Promise<BenchServer> {
  const folder = mkdtempSync(join(tmpdir(), 'panewire-bench-'));
  const socketPath = join(folder, 'socket');
  const run = async (...args: string[]): Promise<string> => {
    const flags = ['-u', '-S', socketPath, '-f', '/dev/null'];
    return (await promisify(execFile)(TMUX, [...flags, ...args], { cwd: folder, maxBuffer: 2 ** 26 })).stdout;
  };
  const pid = Number(await run('new-session', '-dP', '-F', '#{pid}', '-s', 'main', ...command));
  const stop = async (): Promise<void> => {
    await run('kill-server').finally(() => rm(folder, { recursive: true, force: true, maxRetries: 10 }));
  };
  return { folder, socketPath, pid, run, [Symbol.asyncDispose]: stop };
}

/** The least that a client of `tmux -C` can do: write lines, count `%end`s and search the raw bytes. */
export class BarePipe {
  readonly #client;
  #wanted: { text: string; count: number; resolve: () => void } | undefined;
  #tail = '';

  static async open(server: BenchServer): Promise<BarePipe> {
    const pipe = new BarePipe(server);
    await pipe.sees('%session-changed');
    return pipe;
  }

  private constructor(server: BenchServer) {
    this.#client = spawn(TMUX, ['-u', '-S', server.socketPath, '-C', 'attach-session', '-t', 'main']);
    this.#client.stdout.on('data', (chunk: Buffer) => this.#search(chunk));
  }

  /** Writes the lines, and resolves once `text` has come `count` times. */
  sees(text: string, lines = '', count = 1): Promise<void> {
    return new Promise((resolve) => {
      this.#wanted = { text, count, resolve };
      this.#tail = '';
      if (lines) this.#client.stdin.write(lines);
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#client.kill('SIGKILL');
    await once(this.#client, 'close');
  }

  #search(chunk: Buffer): void {
    const wanted = this.#wanted;
    if (!wanted) return;
    const text = this.#tail + chunk.toString('latin1');
    for (let at = text.indexOf(wanted.text); at >= 0; at = text.indexOf(wanted.text, at + 1)) wanted.count--;
    this.#tail = text.slice(1 - wanted.text.length);
    if (wanted.count > 0) return;
    this.#wanted = undefined;
    wanted.resolve();
  }
}

export async function timed(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

export function percentile(samples: readonly number[], share: number): number {
  return samples.toSorted((a, b) => a - b)[Math.floor((samples.length - 1) * share)] ?? Number.NaN;
}

export const median = (samples: readonly number[]): number => percentile(samples, 0.5);

/**
 * The two times of the round whose ratio is the median. It is for long turns, between which the machine's speed can
 * change: the median of each contender could then come from a different speed.
 */
export async function middleRound(
  rounds: number,
  contenders: Record<'bare' | 'ours', () => Promise<number>>,
): Promise<Record<'bare' | 'ours', number>> {
  const pairs: { bare: number; ours: number }[] = [];
  while (pairs.length < rounds) pairs.push({ bare: await contenders.bare(), ours: await contenders.ours() });
  pairs.sort((a, b) => a.ours / a.bare - b.ours / b.bare);
  return pairs[Math.floor(rounds / 2)] as (typeof pairs)[number];
}

/** The median of each contender's samples. They take turns, so that a busy moment costs all of them alike. */
export async function inTurns<Name extends string>(
  rounds: number,
  contenders: Record<Name, () => Promise<number>>,
): Promise<Record<Name, number>> {
  const entries = Object.entries<() => Promise<number>>(contenders).map(([name, sample]) => ({
    name,
    sample,
    samples: [] as number[],
  }));
  for (let round = 0; round < rounds; round++) {
    for (const { sample, samples } of entries) samples.push(await sample());
  }
  return Object.fromEntries(entries.map(({ name, samples }) => [name, median(samples)])) as Record<
    Name,
    number
  >;
}

/** The processor time that a process has used, in milliseconds. Linux only. */
export function cpuOf(pid: number): number {
  return Number.parseInt(readFileSync(`/proc/${pid}/schedstat`, 'utf8'), 10) / 1e6;
}

/** `client` is this process and the children that it has waited for. */
export async function cpuDuring(
  server: BenchServer,
  work: () => Promise<unknown>,
): Promise<{ client: number; server: number }> {
  const read = (): { client: number; server: number } => {
    const { user, system } = process.cpuUsage();
    const [childUser, childSystem] =
      readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1)?.split(' ').slice(13, 15) ?? [];
    return {
      client: (user + system) / 1000 + (Number(childUser) + Number(childSystem)) * 10,
      server: cpuOf(server.pid),
    };
  };
  const before = read();
  await work();
  const after = read();
  return { client: after.client - before.client, server: after.server - before.server };
}

/** What this process keeps alive, in bytes. It needs `--expose-gc`. */
export function liveMemory(): number {
  globalThis.gc?.();
  globalThis.gc?.();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

export const ms = (time: number): string => `${Number(time.toPrecision(3))} ms`;

export function atMost(
  limit: number,
  work: string,
  measured: number,
  baseline: number,
  against: string,
): Row {
  const row = reported(work, measured, baseline, against);
  return { ...row, target: `at most ${limit}×`, holds: row.ratio <= limit };
}

export function sooner(
  factor: number,
  work: string,
  measured: number,
  baseline: number,
  against: string,
): Row {
  const ratio = baseline / measured;
  return {
    ...reported(work, measured, baseline, against),
    ratio,
    target: `at least ${factor}× sooner`,
    holds: ratio >= factor,
  };
}

/** What each pane or line costs may vary this much with noise and still count as linear growth. */
const LINEAR = 1.5;

/** `ratio` compares the cost for each unit of work. */
export function linear(work: string, measured: string, baseline: string, ratio: number): Row {
  return {
    work,
    measured,
    baseline,
    ratio,
    target: `linear (at most ${LINEAR}× each)`,
    holds: ratio <= LINEAR,
  };
}

export function reported(work: string, measured: number, baseline: number, against: string): Row {
  const ratio = measured / baseline;
  return {
    work,
    measured: ms(measured),
    baseline: `${ms(baseline)}, ${against}`,
    ratio,
    target: '',
    holds: true,
  };
}
