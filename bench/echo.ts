// Turns are 10 ms apart, and few, so that V8 has not optimised their code and the processor's caches are cold,
// as when a real program types.

import { setTimeout as delay } from 'node:timers/promises';
import { connect, type Pane } from 'panewire';
import { atMost, BarePipe, inTurns, median, type Row, startServer, timed } from './support.ts';
import { typeBarely, typeInto } from './typing.ts';

const TURNS = 200;
const TURNS_IN_A_ROW = 20;
const PAUSE_MS = 10;

export async function measure(): Promise<Row[]> {
  await using bareServer = await startServer();
  await using ourServer = await startServer();
  await using pipe = await BarePipe.open(bareServer);
  await using tmux = await connect({ socketPath: ourServer.socketPath });
  const pane = tmux.panes[0] as Pane;
  await pane.waitForIdle();

  const contenders = { bare: () => timed(() => typeBarely(pipe)), ours: () => timed(() => typeInto(pane)) };
  const paced = { bare: [] as number[], ours: [] as number[] };
  // Each takes several turns in a row, so that what panewire does after a turn delays its own next one.
  while (paced.ours.length < TURNS) {
    for (const name of ['bare', 'ours'] as const)
      for (let turn = 0; turn < TURNS_IN_A_ROW; turn++)
        paced[name].push(await delay(PAUSE_MS).then(contenders[name]));
  }
  const hot = await inTurns(3000, contenders);
  return [
    atMost(
      1.7,
      'Typed echo until `waitForText`, in a new process',
      median(paced.ours),
      median(paced.bare),
      'bare pipe',
    ),
    atMost(2, 'Typed echo until `waitForText`, in a hot loop', hot.ours, hot.bare, 'bare pipe'),
  ];
}
