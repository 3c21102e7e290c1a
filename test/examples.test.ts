import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { startProcess } from './support/processes.ts';
import { startServer, tempDir } from './support/server.ts';
import { startSshd } from './support/sshd.ts';

const root = fileURLToPath(new URL('..', import.meta.url));
const TSX = ['--import', 'tsx'];

async function node(...args) {
  const env = { ...process.env, PANEWIRE_HOME: tempDir(), HOME: tempDir(), SHELL: '/bin/sh' };
  return (await promisify(execFile)(process.execPath, args, { cwd: root, env })).stdout;
}

const run = (example, ...args) => node(...TSX, `examples/${example}`, ...args);

test('the demo tells busy, waiting and idle apart, answers a menu and reads a reply', async () => {
  const output = await run('demo.ts');
  expect(output).toMatch(/question +waiting .* Deploy to production\? \[y\/N\]\n[\s\S]*question +idle/);
  expect(output).toMatch(/sleep +busy[\s\S]*sleep +idle/);
  expect(output).toContain('You said y.');
  expect(output).toMatch(/offers Europe, America, Asia\.\n.*gives: Deploying to Asia\.\n/);
  expect(output).toMatch(/replies: 42\n/);
});

test('the agent loop gets through npm init', async () => {
  const output = await run('agent-loop.ts');
  expect(JSON.parse(output.slice(output.indexOf('{')))).toMatchObject({
    name: 'my-app',
    description: 'Made by an agent',
  });
});

test('the monitor reports a question, and ends with the server', async () => {
  const server = startServer();
  const monitor = startProcess(process.execPath, [...TSX, 'examples/monitor.ts', server.socketPath], {
    cwd: root,
  });
  await monitor.printed(/"state":"idle"/);
  server.run('new-window', '-n', 'asker', 'read -p "Why? "');
  const [line] = await monitor.printed(/^.*"waiting".*$/m);
  expect(JSON.parse(line)).toEqual({ pane: '%1', window: 'asker', state: 'waiting', prompt: 'Why?' });
  server.stop();
  expect(await monitor.exited).toEqual([0, null]);
});

test('the jobs each give their own status and log', async () => {
  expect((await run('parallel-jobs.ts')).trim().split('\n')).toEqual([
    'lint exited with 0: no problems',
    'types exited with 2: index.ts: 1 error',
    'tests exited with 0: 12 passed',
  ]);
});

test('the remote example works over ssh', async () => {
  const { ssh } = await startSshd();
  expect(await run('remote-host.ts', ssh.host, ...ssh.args)).toMatch(/^box runs \w+ in \/, with tmux \d/);
});

test("the README's code prints what its comments say", async () => {
  const [, code] = /```js\n([\s\S]*?)```/.exec(readFileSync(`${root}README.md`, 'utf8'));
  const promised = [...code.matchAll(/console\.log.* \/\/ (.*)/g)].map(([, text]) => text);
  expect(promised.length).toBeGreaterThan(1);
  expect((await node('--input-type=module', '--eval', code)).trim().split('\n')).toEqual(promised);
});
