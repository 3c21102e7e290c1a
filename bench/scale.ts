import { setTimeout as delay } from 'node:timers/promises';
import { connect } from 'panewire';
import {
  BASH,
  type BenchServer,
  cpuDuring,
  cpuOf,
  linear,
  liveMemory,
  median,
  ms,
  type Row,
  startServer,
} from './support.ts';

/** Time for the shells' first prompts. */
const SETTLE_MS = 5000;
/** After a burst of work V8 shrinks its heap, in a few collections 8 s apart. A median of spans leaves those out. */
const IDLE_SPANS = 9;
const SPAN_SECONDS = 2;
/** One tmux command line has room for about this many. */
const WINDOWS_AT_ONCE = 50;
const CONNECTS = 5;
const MB = 1e6;

type Shape = [sessions: number, windowsEach: number];

interface Cost {
  panes: number;
  connectMs: number;
  bytes: number;
  serverMs: number;
}

export async function measure(): Promise<Row[]> {
  // The first connection loads code, which is no pane's cost.
  await costsOf([10, 2]);
  const [few, many] = await costsOf([10, 1], [50, 1]);
  const [small, medium, large] = await costsOf([1, 20], [1, 200], [1, 1000]);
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
    const newWindow = ['new-window', '-d', '-t', `${name}:`, ...BASH, ';'];
    for (let left = windowsEach - 1; left > 0; left -= WINDOWS_AT_ONCE)
      await server.run(...Array.from({ length: Math.min(left, WINDOWS_AT_ONCE) }, () => newWindow).flat());
  }
  return server;
}

/** The cost of connecting to a server of each shape. The servers take turns, and times are medians. */
async function costsOf<Shapes extends Shape[]>(...shapes: Shapes): Promise<{ [Key in keyof Shapes]: Cost }> {
  const contenders: { server: BenchServer; costs: Cost[] }[] = [];
  try {
    for (const shape of shapes) contenders.push({ server: await serverWith(...shape), costs: [] });
    await delay(SETTLE_MS);
    for (let round = 0; round < CONNECTS; round++)
      for (const { server, costs } of contenders) costs.push(await costOf(server));
  } finally {
    for (const { server } of contenders) await server[Symbol.asyncDispose]();
  }
  return contenders.map(({ costs }) => {
    const of = (field: keyof Cost): number => median(costs.map((cost) => cost[field]));
    // Memory is the first round's. In later ones, what a larger connection left behind is freed meanwhile.
    return { ...costs[0], connectMs: of('connectMs'), serverMs: of('serverMs') };
  }) as { [Key in keyof Shapes]: Cost };
}

async function costOf(server: BenchServer): Promise<Cost> {
  // The last connection is still closing.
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
    const shown = linear(
      `${name}: ${work}`,
      show(cost[field]),
      `${show(smaller[field])} for ${smallerName}`,
      ratio,
    );
    return judged ? shown : { ...shown, target: '', holds: true };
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
  const spans: { client: number; server: number }[] = [];
  while (spans.length < IDLE_SPANS) spans.push(await cpuDuring(server, () => delay(SPAN_SECONDS * 1000)));
  const idle = {
    client: median(spans.map(({ client }) => client)),
    server: median(spans.map(({ server }) => server)),
  };
  // tmux logs every command, newest first; the first is this one.
  const sent =
    (await server.run('show-messages')).split('\n').findIndex((line) => line.includes('idle from here')) - 1;

  const name = `${count} watched idle panes`;
  const cpu = (work: string, used: number, baseline: number, target: string): Row => {
    const ratio = used / SPAN_SECONDS / baseline;
    const measured = `${ms(used / SPAN_SECONDS)} a second`;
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
