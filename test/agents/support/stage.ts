import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { type ConnectOptions, connect, type Tmux } from '../../../src/index.ts';
import { MockModel } from './mock/server.ts';
import { SET_UPS, type SetUp } from './set-ups.ts';
import { settings } from './settings.ts';

const tmuxPath = process.env.PANEWIRE_TMUX ?? 'tmux';
/** Starts a program with the pane's two variables and no others of the server's. */
const WITH_EMPTY_ENVIRONMENT = ['sh', '-c', 'exec env -i TMUX="$TMUX" TMUX_PANE="$TMUX_PANE" "$@"', 'sh'];

export interface AgentOptions {
  firstRun?: boolean;
  /** Changes the agent's arguments, variables or files before it starts, as for a hook or an MCP server. */
  adjust?(setUp: SetUp): void;
}

export interface PreparedAgent {
  /** For `spawn`, or a shell. It starts the agent with its own variables alone. */
  command: string[];
  /** An empty git repository but for `notes.md`, to start it in. */
  project: string;
  home: string;
}

/** A mock model, a private tmux server and a scratch folder, in which agents can be started. */
export class Stage {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'stage-')));
  readonly socketPath = join(this.folder, 'tmux.sock');
  readonly #connections: Tmux[] = [];

  private constructor(readonly mock: MockModel) {
    this.tmux('new-session', '-d', '-s', 'main', 'sleep', 'infinity');
  }

  static async open(): Promise<Stage> {
    return new Stage(await MockModel.start());
  }

  /** Runs a tmux command from outside, without panewire. */
  tmux(...args: string[]): string {
    const flags = ['-u', '-S', this.socketPath, '-f', '/dev/null'];
    return execFileSync(tmuxPath, [...flags, ...args], { encoding: 'utf8' }).replace(/\n$/, '');
  }

  async connect(options: ConnectOptions = {}): Promise<Tmux> {
    const tmux = await connect({ socketPath: this.socketPath, ...options });
    this.#connections.push(tmux);
    return tmux;
  }

  /** Makes a home and a project for one agent. Nothing is started. */
  prepare(name: string, { firstRun = false, adjust }: AgentOptions = {}): PreparedAgent {
    const installed = settings.agents.find((agent) => agent.name === name);
    if (!installed) throw new Error(`${name} is not among the agents of this run.`);
    const folder = mkdtempSync(join(this.folder, `${name}-`));
    const [home, project, temporary] = ['home', 'project', 'tmp'].map((part) => join(folder, part));
    for (const path of [home, project, temporary]) mkdirSync(path);
    execFileSync('git', ['init', '--quiet', project]);
    writeFileSync(join(project, 'notes.md'), 'Some notes.\n');

    const setUp = SET_UPS[name]({ url: this.mock.url, project, firstRun });
    setUp.env = {
      HOME: home,
      TMPDIR: temporary,
      // Shared by the whole run, because Copilot unpacks 235 MB into it.
      XDG_CACHE_HOME: join(tmpdir(), 'cache'),
      PATH: [installed.bin, settings.nodeBin, '/usr/local/bin', '/usr/bin', '/bin'].join(':'),
      LANG: 'C.UTF-8',
      TERM: 'tmux-256color',
      TERM_PROGRAM: 'tmux',
      SHELL: '/bin/bash',
      ...setUp.env,
    };
    adjust?.(setUp);
    for (const [path, content] of Object.entries(setUp.files)) {
      mkdirSync(dirname(join(home, path)), { recursive: true });
      writeFileSync(join(home, path), typeof content === 'string' ? content : JSON.stringify(content));
    }
    const variables = Object.entries(setUp.env).map(([key, value]) => `${key}=${value}`);
    return { command: [...WITH_EMPTY_ENVIRONMENT, ...variables, ...setUp.command], project, home };
  }

  async close(): Promise<void> {
    await Promise.all(this.#connections.map((tmux) => tmux.close()));
    this.tmux('kill-server');
    this.mock.close();
    // An agent may still be writing to its home as it ends.
    await rm(this.folder, { recursive: true, force: true, maxRetries: 20 });
  }
}
