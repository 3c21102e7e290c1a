// A seeded mix of floods, resizes, respawns, kills, stalls and reconnects, beside an attached person and two MCP
// clients whose service is killed now and then. It fails unless it ends with the same server, a model and
// screens equal to tmux's, the person's view as it was, flat memory and no stray process.
// usage: npm run soak [-- --seconds 600 --seed 1]

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { setTimeout as delay } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { connect } from 'panewire';
import { McpClients } from './soak-mcp.ts';
import { Person } from './soak-person.ts';
import { SECRET, STEPS, Stage } from './soak-steps.ts';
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
async function assertEqualToTmux({ tmux, server, panes }: Stage): Promise<void> {
  const format = '#{session_id} #{window_id} #{pane_id} #{pane_width}x#{pane_height} #{pane_pid}';
  const model = tmux.sessions.flatMap((session) =>
    session.windows.flatMap(({ id, panes }) =>
      panes.map((pane) => `${session.id} ${id} ${pane.id} ${pane.cols}x${pane.rows} ${pane.pid}\n`),
    ),
  );
  assert.equal(model.join(''), await server.run('list-panes', '-a', '-F', format));
  for (const pane of panes) {
    const captured = await server.run('capture-pane', '-p', '-t', pane.id);
    assert.equal(pane.snapshot()?.text, captured.replace(/ +$/gm, '').trimEnd(), `the screen of ${pane.id}`);
  }
}

/** Our shells and control clients. The person's own client is no control client. */
function processesOn({ socketPath }: BenchServer): string[] {
  const lines = execFileSync('ps', ['-eww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' })
    .trim()
    .split('\n');
  const isOurChild = (line: string): boolean =>
    line.trim().split(/ +/)[1] === `${process.pid}` && / \/bin\/sh$/.test(line);
  return lines.filter(
    (line) => isOurChild(line) || (line.includes(socketPath) && / -C .*attach-session/.test(line)),
  );
}

await using server = await startServer();
await using person = await Person.attach(server);
await settled(async () =>
  assert.match((await person.view()).join('\n'), /^\/dev\/.* person .*rung 0 rung \S*!/s),
);
const viewBefore = await person.view();
const assertPersonUndisturbed = async (): Promise<void> => {
  const view = await person.view();
  const [lost, gained] = [
    viewBefore.filter((line) => !view.includes(line)),
    view.filter((line) => !viewBefore.includes(line)),
  ];
  assert.deepEqual({ lost, gained }, { lost: [], gained: [] });
  await person.assertTyped();
};

const tmux = await connect({ socketPath: server.socketPath });
const counts = { steps: 0, reconnected: 0 };
const warnings: string[] = [];
tmux.on('reconnected', () => counts.reconnected++);
tmux.on('warning', ({ message }) => warnings.push(message));
await tmux.watch({ shallow: true });

const memory: number[] = [];
let mcpCounts: McpClients['counts'];
try {
  await using mcp = await McpClients.start(server);
  mcpCounts = mcp.counts;
  const stage = new Stage(tmux, server, person, mcp, seed);
  // Each step comes once in order, so that even a short run on a slow machine tries them all.
  for (const until = Date.now() + seconds * 1000; Date.now() < until || STEPS[counts.steps]; counts.steps++) {
    await stage.perform(STEPS[counts.steps] ?? stage.pick(STEPS));
    if (counts.steps % 10 === 0) memory.push(liveMemory());
    if (counts.steps % 50 !== 0) continue;
    await settled(assertPersonUndisturbed);
    assert(!(await server.run('show-messages')).includes(SECRET), "an env value is in tmux's log");
  }
  await Promise.all(stage.panes.map((pane) => pane.watch()));
  await settled(() => assertEqualToTmux(stage));
} finally {
  await tmux.close();
}
await settled(assertPersonUndisturbed);

const quarter = Math.ceil(memory.length / 4);
const [early, late] = [median(memory.slice(quarter, 2 * quarter)), median(memory.slice(-quarter))];
assert(!(late > early + MEMORY_SLACK_BYTES), `memory grew from ${early} to ${late} bytes`);
assert.equal(Number(await server.run('display-message', '-p', '#{pid}')), server.pid);
assert.deepEqual(warnings, []);
await settled(() => assert.deepEqual(processesOn(server), []));

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);
console.log(
  `tmux ${tmux.version}, seed ${seed}, ${seconds} s: ${counts.steps} steps, ${person.letters} keys typed, ${mcpCounts.runs} MCP runs, ${mcpCounts.kills} kills of the service, ` +
    `${counts.reconnected} reconnects, memory ${megabytes(early)} → ${megabytes(late)} MB. All checks hold.`,
);
