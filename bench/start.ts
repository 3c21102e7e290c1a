import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { BARE_NODE, BIN, environmentFor, timeNode } from './node-process.ts';
import { atMost, type BenchServer, inTurns, type Row, reported, startServer } from './support.ts';

const ROUNDS = 15;
const READ_SCREEN = fileURLToPath(new URL('./programs/read-screen.mjs', import.meta.url));
const INITIALIZE = {
  jsonrpc: '2.0',
  id: 1,
  method: 'initialize',
  params: { protocolVersion: '2025-06-18', capabilities: {}, clientInfo: { name: 'bench', version: '1' } },
};

export async function measure(): Promise<Row[]> {
  await using server = await startServer();
  // Colours on a screen make panewire load xterm.js.
  await using coloured = await startServer();
  await coloured.run('send-keys', "printf '\\033[32mready\\033[0m\\n'\r");
  const panewire = (...args: string[]): Promise<number> =>
    timeNode(server, BIN, '-S', server.socketPath, ...args);

  const { bare, cli, library, withColours, mcp } = await inTurns(ROUNDS, {
    bare: () => timeNode(server, '-e', '0'),
    cli: () => panewire('status', '%0').finally(() => panewire('service', 'stop')),
    library: () => timeNode(server, READ_SCREEN, server.socketPath),
    withColours: () => timeNode(coloured, READ_SCREEN, coloured.socketPath),
    mcp: () => initializeMcp(server),
  });
  return [
    atMost(6, '`panewire status PANE`, starting the service', cli, bare, BARE_NODE),
    atMost(4, 'A new process imports, connects, reads a screen and closes', library, bare, BARE_NODE),
    reported('The same, with colours on the screen', withColours, bare, BARE_NODE),
    atMost(4, '`panewire mcp` until it answers `initialize`', mcp, bare, BARE_NODE),
  ];
}

async function initializeMcp(server: BenchServer): Promise<number> {
  const started = performance.now();
  const mcp = spawn(process.execPath, [BIN, '-S', server.socketPath, 'mcp'], {
    env: environmentFor(server),
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const closed = once(mcp, 'close');
  mcp.stdin.write(`${JSON.stringify(INITIALIZE)}\n`);
  const [answer] = await Promise.race([once(mcp.stdout, 'data'), closed]);
  const time = performance.now() - started;
  mcp.stdin.end();
  await closed;
  if (!`${answer}`.includes('serverInfo')) throw new Error(`panewire mcp answered: ${answer}`);
  return time;
}
