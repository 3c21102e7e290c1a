import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { atMost, inTurns, type Row, reported, startServer, timed } from './support.ts';

const MANIFEST = new URL('../package.json', import.meta.url);
const BIN = fileURLToPath(new URL(JSON.parse(readFileSync(MANIFEST, 'utf8')).bin.panewire, MANIFEST));
const ROUNDS = 41;
const COLD_ROUNDS = 5;
const BASELINE = 'node -e 0';

export async function measure(): Promise<Row[]> {
  await using server = await startServer();
  // These would add the same time to every start of Node, and so flatter the ratio.
  const { NODE_OPTIONS: _options, NODE_EXTRA_CA_CERTS: _certificates, ...inherited } = process.env;
  const env = { ...inherited, PANEWIRE_HOME: join(server.folder, 'state') };
  const node = (...args: string[]): Promise<number> =>
    timed(() => promisify(execFile)(process.execPath, args, { env }));
  const panewire = (...args: string[]): Promise<number> => node(BIN, '-S', server.socketPath, ...args);

  try {
    await panewire('wait', '%0');
    const { bare, ...calls } = await inTurns(ROUNDS, {
      bare: () => node('-e', '0'),
      'status PANE --json': () => panewire('status', '%0', '--json'),
      ls: () => panewire('ls'),
      'read PANE': () => panewire('read', '%0'),
      'run --pane PANE -- true': () => panewire('run', '--pane', '%0', '--', 'true'),
    });
    const { cold } = await inTurns(COLD_ROUNDS, {
      cold: () => panewire('service', 'stop').then(() => panewire('status', '%0')),
    });
    return [
      ...Object.entries(calls).map(([call, time]) =>
        atMost(2, `\`panewire ${call}\`, warm service`, time, bare, BASELINE),
      ),
      reported('`panewire status PANE`, starting the service', cold, bare, BASELINE),
    ];
  } finally {
    await panewire('service', 'stop');
  }
}
