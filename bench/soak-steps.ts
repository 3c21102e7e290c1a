import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { type Pane, PanewireError, type Tmux } from 'panewire';
import type { McpClients } from './soak-mcp.ts';
import type { Person } from './soak-person.ts';
import { BASH, type BenchServer, TMUX } from './support.ts';

const MAX_PANES = 12;
/** The sessions that the library's steps use. The person and the MCP clients have their own. */
const SESSIONS = ['main', 'left', 'right'];
/** What a step may meet when an earlier one has pulled the rug. Any other failure ends the run. */
const EXPECTED = ['DISCONNECTED', 'PANE_GONE', 'NOT_FOUND', 'PANE_BUSY'];
export const SECRET = 'planted-by-the-soak';
const FLOODS = [
  'seq 200000',
  "yes 'é日本 wide' | head -n 50000",
  'for n in $(seq 2000); do printf "\\r\\033[3$((n % 7))m$n"; done; tput sgr0',
];

type Step = (stage: Stage) => Promise<unknown> | undefined;

export class Stage {
  readonly tmux: Tmux;
  readonly server: BenchServer;
  readonly person: Person;
  readonly mcp: McpClients;
  #state: number;

  constructor(tmux: Tmux, server: BenchServer, person: Person, mcp: McpClients, seed: number) {
    this.tmux = tmux;
    this.server = server;
    this.person = person;
    this.mcp = mcp;
    this.#state = seed;
  }

  get panes(): Pane[] {
    return this.tmux.panes.filter(({ window }) =>
      window.sessions.some(({ name }) => SESSIONS.includes(name)),
    );
  }

  get crowded(): boolean {
    return this.panes.length >= MAX_PANES;
  }

  /** A whole number from 0 up to, and without, `limit`. */
  below(limit: number): number {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.#state / 2 ** 32) * limit);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }

  /** Any pane but the first, which keeps the server alive. */
  pane(): Pane | undefined {
    return this.pick(this.panes.filter(({ id }) => id !== '%0'));
  }

  async perform(step: Step): Promise<void> {
    try {
      await step(this);
    } catch (error) {
      const noRoom = error instanceof Error && /no space|too small|size or position/.test(error.message);
      if (!noRoom && !(error instanceof PanewireError && EXPECTED.includes(error.code))) throw error;
    }
  }
}

const spawn: Step = (stage) =>
  stage.crowded
    ? undefined
    : stage.tmux.spawn(BASH, { session: stage.pick(SESSIONS), env: { TOKEN: SECRET } });

const flood: Step = (stage) => stage.pane()?.submit(stage.pick(FLOODS));

const run: Step = async (stage) => {
  const count = 1 + stage.below(5000);
  const result = await stage.pane()?.run(`seq ${count}; (exit ${count % 3})`, { timeout: 60_000 });
  if (!result) return;
  assert.equal(result.exitCode, count % 3);
  if (!result.truncated)
    assert.equal(result.output, Array.from({ length: count }, (_, n) => n + 1).join('\n'));
};

/** Blocks the whole process, as a slow consumer would. */
const stall: Step = async (stage) => {
  await flood(stage);
  Atomics.wait(
    new Int32Array(new SharedArrayBuffer(4)),
    0,
    0,
    stage.below(20) === 0 ? 6000 : stage.below(1500),
  );
};

/** Under the attach lock: a kill from outside during an attach is the risk that no client can remove. */
const killClient: Step = async (stage) => {
  const { folder, socketPath, run: tmux } = stage.server;
  const pids = (await tmux('list-clients', '-F', '#{?client_control_mode,#{client_pid},}')).match(/\d+/g);
  const script = 'kill -9 "$0"; "$1" -S "$2" has-session';
  if (pids)
    await promisify(execFile)('flock', [folder, 'sh', '-c', script, stage.pick(pids), TMUX, socketPath]);
};

export const STEPS: readonly Step[] = [
  ...[spawn, spawn, spawn, flood, flood, flood, run, run, run, stall, killClient],
  (stage) => (stage.crowded ? undefined : stage.pane()?.split({ command: BASH })),
  (stage) => stage.pane()?.window.resize({ cols: 40 + stage.below(120), rows: 12 + stage.below(40) }),
  (stage) => stage.pane()?.zoom(),
  async (stage) => stage.person.type(stage.pick([...'abcdefgh'])),
  (stage) => stage.mcp.run(stage.below(1e6)),
  (stage) => stage.mcp.look(stage.pick(['%0', '%1', '%2', '%3'])),
  (stage) => (stage.mcp.counts.kills === 0 || stage.below(3) === 0 ? stage.mcp.killService() : undefined),
  (stage) => stage.pane()?.unwatch(),
  (stage) => stage.pane()?.respawn(),
  (stage) => stage.pane()?.kill(),
  (stage) => stage.pane()?.window.move({ session: 'main' }),
  (stage) => stage.tmux.session(stage.pick(['left', 'right']))?.kill(),
];
