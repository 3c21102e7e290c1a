import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { connect } from 'panewire';
import { atMost, cpuDuring, type Row, startServer } from './support.ts';

const PANES = 20;
const WARM_UP_MS = 3000;
const SECONDS = 8;
const PROGRAM = [process.execPath, fileURLToPath(new URL('./programs/redraw.mjs', import.meta.url))];

export async function measure(): Promise<Row[]> {
  await using server = await startServer(PROGRAM);
  for (let pane = 1; pane < PANES; pane++) await server.run('new-window', '-d', ...PROGRAM);
  await using tmux = await connect({ socketPath: server.socketPath });
  await tmux.watch();
  await delay(WARM_UP_MS);

  let skipped = false;
  tmux.on('gap', () => {
    skipped = true;
  });
  const used = await cpuDuring(server, () => delay(SECONDS * 1000));
  // Skipping output would be no fair way to be cheap.
  const ours = skipped ? Number.POSITIVE_INFINITY : used.client / SECONDS;
  return [
    atMost(
      1,
      `${PANES} watched panes that redraw: CPU each second`,
      ours,
      used.server / SECONDS,
      'the tmux server',
    ),
  ];
}
