import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect, type Pane } from 'panewire';
import { ControlParser } from 'panewire/control';
import {
  atMost,
  BarePipe,
  type BenchServer,
  inTurns,
  middleRound,
  type Row,
  startServer,
  TMUX,
  timed,
} from './support.ts';
import { typeBarely, typeInto } from './typing.ts';

const FLOOD_BYTES = 8_000_000;
const FLOODS = [
  {
    name: 'log lines',
    target: 1.25,
    line: (n: number) =>
      `\x1b[32m${n}\x1b[0m compiled src/module-${n % 97}/index.ts in ${n % 400} ms, no warnings\n`,
  },
  { name: 'short lines', target: 1.15, line: (n: number) => `${n}\n` },
];

export async function measure(): Promise<Row[]> {
  const rows: Row[] = [];
  for (const { name, target, line } of FLOODS) {
    await using server = await startServer();
    let text = '';
    for (let n = 0; text.length < FLOOD_BYTES; n++) text += line(n);
    writeFileSync(join(server.folder, 'flood'), text);
    rows.push(await flood(server, name, target), await parser(server, name));
  }
  return rows;
}

async function flood(server: BenchServer, name: string, target: number): Promise<Row> {
  const { bare, ours } = await middleRound(7, {
    async bare() {
      await using pipe = await BarePipe.open(server);
      return await timed(() => typeBarely(pipe, 'cat flood; '));
    },
    async ours() {
      await using tmux = await connect({ socketPath: server.socketPath });
      const pane = tmux.panes[0] as Pane;
      await pane.waitForIdle();
      let skipped = false;
      pane.on('gap', () => {
        skipped = true;
      });
      const time = await timed(() => typeInto(pane, 'cat flood; '));
      // Skipping output would be no fair way to be fast.
      return skipped ? Number.POSITIVE_INFINITY : time;
    },
  });
  return atMost(target, `8 MB flood through a mirrored pane, ${name}`, ours, bare, 'bare pipe');
}

async function parser(server: BenchServer, name: string): Promise<Row> {
  const chunks = await recordFlood(server);
  const scratch = new Uint8Array(Math.max(...chunks.map(({ length }) => length)));
  const { loop, ours } = await inTurns(15, {
    loop: () => timed(() => chunks.map((chunk) => unescapeOctal(chunk, scratch))),
    ours: () =>
      timed(() => {
        const reader = new ControlParser(() => {});
        for (const chunk of chunks) reader.push(chunk);
      }),
  });
  return atMost(1.5, `The parser on recorded output, ${name}`, ours, loop, 'unescape loop');
}

async function recordFlood(server: BenchServer): Promise<Buffer[]> {
  const client = spawn(TMUX, ['-S', server.socketPath, '-C', 'attach-session']);
  const chunks: Buffer[] = [];
  client.stdout.on('data', (chunk: Buffer) => chunks.push(chunk));
  await once(client.stdout, 'data');
  await server.run('send-keys', `cat flood; '${TMUX}' wait-for -S flooded\r`, ';', 'wait-for', 'flooded');
  client.kill('SIGKILL');
  await once(client, 'close');
  return chunks;
}

function unescapeOctal(bytes: Uint8Array, target: Uint8Array): number {
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    let byte = bytes[at] as number;
    if (byte === 92 && at + 3 < bytes.length) {
      byte =
        (((bytes[at + 1] as number) & 7) << 6) |
        (((bytes[at + 2] as number) & 7) << 3) |
        ((bytes[at + 3] as number) & 7);
      at += 3;
    }
    target[length++] = byte;
  }
  return length;
}
