import { BARE_NODE, BIN, timeNode } from './node-process.ts';
import { atMost, inTurns, type Row, startServer } from './support.ts';

const ROUNDS = 21;

export async function measure(): Promise<Row[]> {
  await using server = await startServer();
  const panewire = (...args: string[]): Promise<number> =>
    timeNode(server, BIN, '-S', server.socketPath, ...args);

  try {
    await panewire('wait', '%0');
    const { bare, ...calls } = await inTurns(ROUNDS, {
      bare: () => timeNode(server, '-e', '0'),
      'status PANE --json': () => panewire('status', '%0', '--json'),
      ls: () => panewire('ls'),
      'read PANE': () => panewire('read', '%0'),
      'run --pane PANE -- true': () => panewire('run', '--pane', '%0', '--', 'true'),
    });
    return Object.entries(calls).map(([call, time]) =>
      atMost(2, `\`panewire ${call}\`, warm service`, time, bare, BARE_NODE),
    );
  } finally {
    await panewire('service', 'stop');
  }
}
