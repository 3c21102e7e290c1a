import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Connection } from '../../src/control/connection/connection.ts';
import { hostFor } from '../../src/control/server/hosts.ts';
import { Server } from '../../src/control/server/server.ts';
import { connect } from '../../src/index.ts';
import { connectTo, nextEvent } from '../support/connected.ts';
import { controlClients, eventually, processesMentioning, startClient } from '../support/processes.ts';
import { startServer, tempDir, tmuxPath } from '../support/server.ts';
import { startSshd } from '../support/sshd.ts';

const pathOf = (name) => execFileSync('sh', ['-c', 'command -v "$0"', name], { encoding: 'utf8' }).trim();

async function overSsh(serverOptions) {
  const server = startServer(serverOptions);
  const sshd = await startSshd();
  // Login scripts that print must not matter.
  writeFileSync(join(sshd.dir, '.bashrc'), 'printf "Welcome."');
  return { server, sshd, options: { ssh: sshd.ssh, tmuxPath } };
}

test('everything works over one shared ssh connection', async () => {
  const { server, sshd, options } = await overSsh();
  const tmux = await connectTo(server, options);
  const pane = await tmux.spawn(undefined, { cwd: server.dir });
  expect(await pane.run('pwd')).toMatchObject({ output: server.dir, exitCode: 0 });
  expect(await tmux.exec('echo é; exit 3')).toMatchObject({ output: 'é', exitCode: 3 });
  await pane.submit('sleep 0.3; read -sp "Word: "');
  expect(await pane.waitForIdle()).toMatchObject({
    state: 'waiting',
    evidence: 'process',
    promptKind: 'password',
  });
  await expect(tmux.spawn('true', { cwd: '/no/such' })).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  await Promise.all([tmux.command('wait-for', 'go'), tmux.command('wait-for', '-S', 'go')]);
  expect(sshd.connections()).toBe(1);

  await tmux.close();
  expect(controlClients(server)).toEqual([]);
  await eventually(() => expect(processesMentioning(sshd.ssh.args[1])).toEqual([]));
});

test('a link cut midway through a run comes back, and our old clients are removed', async () => {
  const { server, sshd, options } = await overSsh();
  const tmux = await connectTo(server, { ...options, session: 'main' });
  const [pane] = tmux.panes;
  const before = controlClients(server).map(({ pid }) => pid);
  const running = pane.run('echo "first"-half; read _; seq 3; (exit 5)');
  await pane.waitForText('first-half');

  const back = nextEvent(tmux, 'reconnected');
  sshd.cut();
  server.run('send-keys', 'Enter');
  await back;
  expect(await running).toMatchObject({ exitCode: 5, truncated: true });
  expect((await pane.screen()).text).toBe(server.run('capture-pane', '-p').trimEnd());
  await eventually(() =>
    expect(controlClients(server).map(({ pid }) => before.includes(pid))).toEqual([false, false]),
  );
});

test('SIGKILL during a flood leaves no client on the far side', async () => {
  const { server, options } = await overSsh({ command: ['yes'] });
  const watcher = startClient('watcher.mjs', JSON.stringify({ ...options, socketPath: server.socketPath }));
  await watcher.printed(/^output/m);
  watcher.child.kill('SIGKILL');
  await eventually(() => expect(controlClients(server)).toEqual([]));
});

test("a failure carries ssh's own message", async () => {
  const { ssh } = await startSshd();
  const refused = { host: 'box', args: [...ssh.args, '-o', 'PubkeyAuthentication=no'] };
  await expect(connect({ ssh: refused, private: true })).rejects.toMatchObject({
    code: 'CONNECT_FAILED',
    message: expect.stringContaining('Permission denied'),
  });
  await expect(connect({ ssh, private: true, tmuxPath: '/no/tmux' })).rejects.toMatchObject({
    code: 'TMUX_NOT_FOUND',
  });
  await expect(connect({ via: ['/no/docker'], private: true })).rejects.toMatchObject({
    code: 'CONNECT_FAILED',
    message: expect.stringContaining('/no/docker'),
  });
});

test('a failed remote attach says why, also under the lock', async () => {
  const server = await Server.locate({ via: ['env'], socketPath: startServer().socketPath, tmuxPath });
  await server.survey();
  const attach = () => Connection.open(server.openWire('$99', 'no-output'));
  await expect(server.exclusively(attach)).rejects.toMatchObject({
    code: 'CONNECT_FAILED',
    message: expect.stringContaining("can't find session"),
  });
  await server.close();
});

test('via works with nothing but tmux and sh on the far side', async () => {
  const server = startServer();
  const bin = tempDir();
  symlinkSync('/bin/sh', join(bin, 'sh'));
  symlinkSync(pathOf(tmuxPath), join(bin, 'tmux'));
  const tmux = await connectTo(server, { via: ['env', '-i', `PATH=${bin}`] });
  const pane = await tmux.spawn();
  expect(await pane.run('echo é')).toMatchObject({ output: 'é', exitCode: 0 });
  await tmux.close();
  expect(controlClients(server)).toEqual([]);
});

test.each([
  ['a usual folder', '.local/bin', ''],
  ["a login shell's PATH", 'elsewhere', 'PATH=$HOME/elsewhere:$PATH'],
])('tmux is found on the far side in %s', async (_, folder, profile) => {
  const server = startServer();
  const [home, bin] = [tempDir(), tempDir()];
  for (const name of ['sh', 'cat', 'grep', 'tail', 'flock']) symlinkSync(pathOf(name), join(bin, name));
  const via = ['env', '-i', `PATH=${bin}`, `HOME=${home}`, `SHELL=${join(home, 'login')}`];
  // A real login shell would also read this machine's profile, and so find its tmux.
  writeFileSync(join(home, 'login'), `#!/bin/sh\necho Welcome\n${profile}\neval "$3"`, { mode: 0o755 });
  const inUsualFolder = ['/opt/homebrew/bin', '/usr/local/bin', '/opt/local/bin'].some((at) =>
    existsSync(`${at}/tmux`),
  );
  if (!inUsualFolder) {
    await expect(connectTo(server, { via })).rejects.toMatchObject({
      code: 'TMUX_NOT_FOUND',
      message: expect.stringMatching(/far side.*tmuxPath \(--tmux\)/),
    });
  }
  mkdirSync(join(home, folder), { recursive: true });
  symlinkSync(pathOf(tmuxPath), join(home, folder, 'tmux'));
  expect((await connectTo(server, { via })).sessions).toHaveLength(1);
});

test.each([
  ['BatchMode yes', true],
  ['ServerAliveInterval 40', false],
])("with %s in the user's config, our keep-alives are set: %s", async (line, ours) => {
  const config = join(tempDir(), 'config');
  writeFileSync(config, line);
  const { shell } = await hostFor({ ssh: { host: 'box', args: ['-F', config] } });
  expect(shell.includes('ServerAliveInterval=5')).toBe(ours);
  expect(shell).toContain('RemoteCommand=none');
});
