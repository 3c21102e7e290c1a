// A seeded mix of floods, resizes, respawns, kills, stalls and reconnects. It fails unless it ends with the
// same server, a model and screens equal to tmux's, flat memory and no stray process.
// usage: npm run soak [-- --seconds 600 --seed 1]

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { setTimeout as delay } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { connect, type Tmux } from 'panewire';
import { STEPS, Stage } from './soak-steps.ts';
import { type BenchServer, liveMemory, median, startServer } from './support.ts';

/** Panes come and go, and each holds about half a megabyte. */
const MEMORY_SLACK_BYTES = 16e6;
const SETTLE_TIMEOUT_MS = 20_000;

const { values } = parseArgs({ options: { seconds: { type: 'string' }, seed: { type: 'string' } } });
const seconds = Number(values.seconds ?? 600);
const seed = Number(values.seed ?? 1);
assert(seconds > 0 && Number.isInteger(seed), 'usage: npm run soak [-- --seconds 600 --seed 1]');

async function settled(check: () => Promise<void> | void): Promise<void> {
  for (const until = Date.now() + SETTLE_TIMEOUT_MS; ; await delay(100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > until) throw error;
    }
  }
}

/** Reads the mirrors as they are: `screen()` and `sync()` would mend what this is looking for. */
async function assertEqualToTmux(tmux: Tmux, server: BenchServer): Promise<void> {
  const format = '#{session_id} #{window_id} #{pane_id} #{pane_width}x#{pane_height} #{pane_pid}';
  const model = tmux.sessions.flatMap((session) =>
    session.windows.flatMap(({ id, panes }) =>
      panes.map((pane) => `${session.id} ${id} ${pane.id} ${pane.cols}x${pane.rows} ${pane.pid}\n`),
    ),
  );
  assert.equal(model.join(''), await server.run('list-panes', '-a', '-F', format));
  for (const pane of tmux.panes) {
    const captured = await server.run('capture-pane', '-p', '-t', pane.id);
    assert.equal(pane.snapshot()?.text, captured.replace(/ +$/gm, '').trimEnd(), `the screen of ${pane.id}`);
  }
}

function processesOn({ socketPath }: BenchServer): string[] {
  const lines = execFileSync('ps', ['-eww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' })
    .trim()
    .split('\n');
  const isOurChild = (line: string): boolean =>
    line.trim().split(/ +/)[1] === `${process.pid}` && / \/bin\/sh$/.test(line);
  return lines.filter(
    (line) => isOurChild(line) || (line.includes(socketPath) && line.includes('attach-session')),
  );
}

await using server = await startServer();
const tmux = await connect({ socketPath: server.socketPath });
const counts = { steps: 0, gap: 0, reconnected: 0 };
const warnings: string[] = [];
for (const name of ['gap', 'reconnected'] as const) tmux.on(name, () => counts[name]++);
tmux.on('warning', ({ message }) => warnings.push(message));
await tmux.watch();

const stage = new Stage(tmux, server, seed);
const memory: number[] = [];
try {
  for (const until = Date.now() + seconds * 1000; Date.now() < until; counts.steps++) {
    await stage.perform(stage.pick(STEPS));
    if (counts.steps % 10 === 0) memory.push(liveMemory());
  }
  await settled(() => assertEqualToTmux(tmux, server));
} finally {
  await tmux.close();
}

const quarter = Math.ceil(memory.length / 4);
const [early, late] = [median(memory.slice(quarter, 2 * quarter)), median(memory.slice(-quarter))];
assert(!(late > early + MEMORY_SLACK_BYTES), `memory grew from ${early} to ${late} bytes`);
assert.equal(Number(await server.run('display-message', '-p', '#{pid}')), server.pid);
assert.deepEqual(warnings, []);
await settled(() => assert.deepEqual(processesOn(server), []));

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);
console.log(
  `tmux ${tmux.version}, seed ${seed}, ${seconds} s: ${counts.steps} steps, ${counts.gap} gaps, ` +
    `${counts.reconnected} reconnects, memory ${megabytes(early)} → ${megabytes(late)} MB. All checks hold.`,
);
