// Each agent as a client of `panewire mcp`. The truth is what its model is sent after the tool call.

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import type { CallMaker } from './support/mock/tools.ts';
import type { SetUp } from './support/set-ups.ts';
import { settings } from './support/settings.ts';
import { Stage } from './support/stage.ts';

const BIN = fileURLToPath(new URL('../../dist/cli/panewire.cjs', import.meta.url));
const START_MS = 120_000;

interface Server {
  command: string;
  args: string[];
  env: Record<string, string>;
}

/** Adds the server to an agent's settings, and has the agent take one message with no terminal interface. */
const CLIENTS: Record<string, (setUp: SetUp, server: Server, message: string) => void> = {
  claude(setUp, server, message) {
    Object.assign(setUp.files['.claude.json'], { mcpServers: { terminal: { ...server, alwaysLoad: true } } });
    setUp.env.MCP_TIMEOUT = String(START_MS);
    setUp.command.push('-p', message, '--allowedTools', 'mcp__terminal');
  },
  codex(setUp, { command, args, env }, message) {
    const variables = Object.entries(env).map(([name, value]) => `${name} = ${JSON.stringify(value)}`);
    setUp.files['.codex/config.toml'] += `
[mcp_servers.terminal]
command = ${JSON.stringify(command)}
args = ${JSON.stringify(args)}
env = { ${variables.join(', ')} }
required = true
startup_timeout_sec = ${START_MS / 1000}
default_tools_approval_mode = "approve"`;
    setUp.command.push('exec', message);
  },
  gemini(setUp, server, message) {
    Object.assign(setUp.files['.gemini/settings.json'], {
      mcpServers: { terminal: { ...server, trust: true } },
    });
    setUp.command.push('--yolo', '-p', message);
  },
  qwen(setUp, server, message) {
    Object.assign(setUp.files['.qwen/settings.json'], {
      mcpServers: { terminal: { ...server, trust: true } },
    });
    setUp.command.push('--yolo', '-p', message);
  },
  opencode(setUp, { command, args, env }, message) {
    const terminal = { type: 'local', command: [command, ...args], environment: env, timeout: START_MS };
    Object.assign(setUp.files['.config/opencode/opencode.json'], { mcp: { terminal } });
    setUp.command.push('run', message);
  },
};

const isRun = ({ name, namespace = '' }) => /terminal_*run$/.test(namespace + name);

/** Some agents declare an MCP tool to their model only once it has searched for it. */
const searchForRun: CallMaker = (tools) => {
  const search = tools.find(({ name }) => /^tool_?search$/i.test(name));
  return search && !tools.some(isRun)
    ? { name: search.name, args: { query: 'select:mcp__terminal__run' } }
    : undefined;
};

const run =
  (command: string): CallMaker =>
  (tools) => {
    const { name = 'mcp__terminal__run', namespace } = tools.find(isRun) ?? {};
    return { name, namespace, args: { command } };
  };

function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return value && typeof value === 'object' ? Object.values(value).flatMap(stringsIn) : [];
}

test.each(settings.agents.map(({ name }) => name).filter((name) => name in CLIENTS))(
  '%s shows its model a result once, as plain lines, and whole',
  { timeout: 600_000 },
  async (agent) => {
    const stage = await Stage.open();
    const args = [BIN, '-S', stage.socketPath];
    const env = {
      PANEWIRE_HOME: join(stage.folder, 'state'),
      PANEWIRE_TMUX: process.env.PANEWIRE_TMUX ?? 'tmux',
    };
    onTestFinished(async () => {
      execFileSync(process.execPath, [...args, 'service', 'stop'], { env });
      await stage.close();
    });
    // Many short lines, then few lines of many bytes. No command holds its own output.
    const commands = ['seq -f n%g 20000', `seq -f 'w%g "${'日本語'.repeat(20)}"' 900`];
    const turn = stage.mock.turn({ call: searchForRun }, ...commands.map((line) => ({ call: run(line) })), {
      say: 'Done.',
    });
    const server = { command: process.execPath, args: [...args, 'mcp', '--scope', 'own'], env };
    const { command, project } = stage.prepare(agent, {
      adjust: (setUp) => CLIENTS[agent](setUp, server, `Use the terminal for ${turn.tag}`),
    });
    const pane = await (await stage.connect()).spawn(command, { cwd: project });
    await pane.waitForExit({ timeout: 0 });
    expect(turn.endedAt, await pane.history()).toBeDefined();

    const sent = stringsIn(turn.requests.at(-1)?.body);
    for (const [letter, last] of [
      ['n', 20_000],
      ['w', 900],
    ]) {
      const shown = sent.filter((text) => text.includes(`${letter}${last}`));
      expect(shown, await pane.history()).toHaveLength(1);
      expect(shown[0].split(`${letter}${last}`)).toHaveLength(2);
      expect(shown[0]).toMatch(/"exitCode":0/);
      // The only gap is panewire's own, which says how to read the rest.
      const [head, tail] = shown[0]
        .split(/^\[\.\.\. \d+ characters left out; for them, call read with \{.*\} \.\.\.\]$/m)
        .map((part) =>
          [...part.matchAll(new RegExp(`^${letter}(\\d+)( "(日本語){20}")?$`, 'gm'))].map(([, n]) =>
            Number(n),
          ),
        );
      expect(Math.min(head.length, tail.length)).toBeGreaterThan(5);
      expect(head).toEqual(head.map((_, index) => index + 1));
      expect(tail).toEqual(tail.map((_, index) => Number(last) - tail.length + index + 1));
    }
  },
);
