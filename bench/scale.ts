import { readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { connect } from 'panewire';
import { BASH, type BenchServer, cpuOf, liveMemory, ms, type Row, startServer } from './support.ts';

const IDLE_SECONDS = 20;
/** Time for the shells' first prompts, and for the collector to finish with the start-up's garbage. */
const SETTLE_MS = 15_000;
/** What a pane costs may vary this much with noise and still count as linear growth. */
const LINEAR = 1.5;
const MB = 1e6;

interface Cost {
  panes: number;
  connectMs: number;
  bytes: number;
  serverMs: number;
}

export async function measure(): Promise<Row[]> {
  // The first connection loads code, which is no pane's cost.
  await costOf(10, 2);
  const [few, many] = [await costOf(10, 1), await costOf(50, 1)];
  const [small, medium, large] = [await costOf(1, 20), await costOf(1, 200), await costOf(1, 1000)];
  return [
    ...(await idlePanes(200)),
    ...growth('200 panes', medium, '20', small),
    ...growth('1,000 panes', large, '200', medium),
    ...growth('50 sessions', many, '10', few),
  ];
}

async function serverWith(sessions: number, windowsEach: number): Promise<BenchServer> {
  const server = await startServer();
  for (let session = 0; session < sessions; session++) {
    const name = session === 0 ? 'main' : `s${session}`;
    if (session > 0) await server.run('new-session', '-d', '-s', name, ...BASH);
    for (let window = 1; window < windowsEach; window++)
      await server.run('new-window', '-d', '-t', `${name}:`, ...BASH);
  }
  return server;
}

async function costOf(sessions: number, windowsEach: number): Promise<Cost> {
  await using server = await serverWith(sessions, windowsEach);
  await delay(1000);
  const memory = liveMemory();
  const serverCpu = cpuOf(server.pid);
  const started = performance.now();
  await using tmux = await connect({ socketPath: server.socketPath });
  await tmux.watch();
  const connectMs = performance.now() - started;
  const serverMs = cpuOf(server.pid) - serverCpu;
  return { panes: tmux.panes.length, connectMs, serverMs, bytes: liveMemory() - memory };
}

function growth(name: string, cost: Cost, smallerName: string, smaller: Cost): Row[] {
  const row = (work: string, field: keyof Cost, show: (value: number) => string, judged = true): Row => {
    const ratio = cost[field] / cost.panes / (smaller[field] / smaller.panes);
    const target = judged ? `linear (at most ${LINEAR}× each)` : '';
    const baseline = `${show(smaller[field])} for ${smallerName}`;
    return {
      work: `${name}: ${work}`,
      measured: show(cost[field]),
      baseline,
      ratio,
      target,
      holds: !judged || ratio <= LINEAR,
    };
  };
  return [
    row('connect and watch', 'connectMs', ms),
    row('memory', 'bytes', (bytes) => `${(bytes / MB).toFixed(1)} MB`),
    row("the server's CPU to connect", 'serverMs', ms, false),
  ];
}

async function idlePanes(count: number): Promise<Row[]> {
  await using server = await serverWith(1, count);
  const ids = (await server.run('list-panes', '-a', '-F', '#{pane_id}')).trim().split('\n');
  const polling = await cpuDuring(server, async () => {
    for (const id of ids) await server.run('capture-pane', '-p', '-t', id);
  });

  const memory = liveMemory();
  await using tmux = await connect({ socketPath: server.socketPath });
  await tmux.watch();
  const bytesEach = (liveMemory() - memory) / count;
  await delay(SETTLE_MS);
  await server.run('display-message', '-p', 'idle from here');
  const idle = await cpuDuring(server, () => delay(IDLE_SECONDS * 1000));
  // tmux logs every command, newest first; the first is this one.
  const sent =
    (await server.run('show-messages')).split('\n').findIndex((line) => line.includes('idle from here')) - 1;

  const name = `${count} watched idle panes`;
  const cpu = (work: string, used: number, baseline: number, target: string): Row => {
    const ratio = used / IDLE_SECONDS / baseline;
    const measured = `${ms(used / IDLE_SECONDS)} a second`;
    return {
      work: `${name}: ${work}`,
      measured,
      baseline: `${ms(baseline)}, polling`,
      ratio,
      target,
      holds: !target || ratio <= 0.01,
    };
  };
  return [
    {
      work: `${name}: commands sent`,
      measured: `${sent}`,
      baseline: `${count} a second, polling`,
      ratio: sent,
      target: 'none',
      holds: sent === 0,
    },
    cpu('our CPU', idle.client, polling.client, 'at most 0.01×'),
    cpu(
      "CPU, the server's included",
      idle.client + idle.server,
      polling.client + polling.server,
      'at most 0.01×',
    ),
    {
      work: `${name}: memory each`,
      measured: `${(bytesEach / MB).toFixed(2)} MB`,
      baseline: '1 MB',
      ratio: bytesEach / MB,
      target: 'at most 1×',
      holds: bytesEach <= MB,
    },
  ];
}

/** `client` is this process and the children that it has waited for. */
async function cpuDuring(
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
