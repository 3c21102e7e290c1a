import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { BASH, type BenchServer, TMUX } from './support.ts';

const BIN = fileURLToPath(new URL('../dist/cli/panewire.cjs', import.meta.url));

interface Answer {
  paneId?: string;
  output?: string;
  exitCode?: number;
  panes?: { id: string; state: string }[];
  error?: { code: string };
}

/** Two MCP clients that share one pane, and the service that they start. */
export class McpClients implements AsyncDisposable {
  readonly counts = { runs: 0, kills: 0 };
  readonly #server: BenchServer;
  readonly #env: Record<string, string>;
  readonly #clients = [1, 2].map((number) => new Client({ name: `soak-${number}`, version: '1' }));
  #pane = '';

  static async start(server: BenchServer): Promise<McpClients> {
    const clients = new McpClients(server);
    await clients.#connect();
    return clients;
  }

  private constructor(server: BenchServer) {
    this.#server = server;
    const home = join(server.folder, 'home');
    mkdirSync(home);
    this.#env = { PATH: process.env.PATH ?? '', HOME: home, LANG: 'C.UTF-8', PANEWIRE_TMUX: TMUX };
  }

  /** Both run a command at once, and each must get its own result. */
  async run(number: number): Promise<void> {
    const runs = this.#clients.map(async (client, index) => {
      const command = `echo ${number}-${index}; (exit ${index + 3})`;
      const { output, exitCode, error } = await use(client, 'run', {
        pane: this.#pane,
        command,
        timeout: 50_000,
      });
      assert.deepEqual(
        { output, exitCode, error },
        { output: `${number}-${index}`, exitCode: index + 3, error: undefined },
      );
      this.counts.runs++;
    });
    await Promise.all(runs);
  }

  /** One lists every pane, and the other reads one. */
  async look(paneId: string): Promise<void> {
    const [first, second] = this.#clients as [Client, Client];
    const [{ panes }, { error }] = await Promise.all([
      use(first, 'list', {}),
      use(second, 'read', { pane: paneId }),
    ]);
    assert(
      panes?.some(({ id }) => id === this.#pane),
      'the list has the shared pane',
    );
    assert.equal(error, undefined);
  }

  /** Kills the service in the middle of a wait. The next call must start another. */
  async killService(): Promise<void> {
    const [client] = this.#clients as [Client];
    const waiting = use(client, 'wait', { pane: this.#pane, text: 'never printed', timeout: 2000 });
    const { pid } = JSON.parse(await this.#cli('service', 'status', '--json'));
    if (pid) process.kill(pid, 'SIGKILL');
    await waiting;
    await this.look(this.#pane);
    if (pid) this.counts.kills++;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.#clients.map((client) => client.close()));
    await this.#cli('service', 'stop');
  }

  async #connect(): Promise<void> {
    const args = [BIN, '-S', this.#server.socketPath, 'mcp'];
    for (const client of this.#clients)
      await client.connect(
        new StdioClientTransport({
          command: process.execPath,
          args,
          env: this.#env,
          cwd: this.#server.folder,
        }),
      );
    const { paneId } = await use(this.#clients[0] as Client, 'open', { command: BASH });
    assert(paneId, 'a pane has opened');
    this.#pane = paneId;
  }

  async #cli(...words: string[]): Promise<string> {
    const args = [BIN, '-S', this.#server.socketPath, ...words];
    return (await promisify(execFile)(process.execPath, args, { env: this.#env })).stdout;
  }
}

async function use(client: Client, name: string, input: Record<string, unknown>): Promise<Answer> {
  return ((await client.callTool({ name, arguments: input })).structuredContent ?? {}) as Answer;
}
