import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../src/index.ts';
import { connected, connectTo } from '../support/connected.ts';
import { controlClients } from '../support/processes.ts';
import { startServer, tempDir, tmuxPath, tmuxVersion } from '../support/server.ts';

function script(text) {
  const file = join(tempDir(), 'tmux');
  writeFileSync(file, `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  return file;
}

test('names a missing tmux and an old one', async () => {
  await expect(connect({ private: true, tmuxPath: '/no/such/tmux' })).rejects.toMatchObject({
    code: 'TMUX_NOT_FOUND',
    message: expect.stringContaining('/no/such/tmux'),
  });
  await expect(connect({ private: true, tmuxPath: script('echo tmux 3.1c') })).rejects.toMatchObject({
    code: 'UNSUPPORTED_VERSION',
    message: expect.stringContaining('3.1c'),
  });
});

test('names a socket that we may not open', async () => {
  const server = startServer();
  chmodSync(server.socketPath, 0);
  onTestFinished(() => chmodSync(server.socketPath, 0o600));
  // Root may open anything, so it asks as another user.
  const asUser = process.getuid() === 0 ? 'setpriv --reuid=65534 --regid=65534 --clear-groups' : '';
  const tmux = script(`exec ${asUser} ${tmuxPath} "$@"`);
  await expect(connect({ socketPath: server.socketPath, tmuxPath: tmux })).rejects.toMatchObject({
    code: 'CONNECT_FAILED',
    message: expect.stringContaining('Permission denied'),
  });
});

test.each([
  { socketName: '' },
  { socketName: 'a', socketPath: '/b' },
  { via: [] },
  { ssh: '-oProxyCommand=x' },
  { private: true, session: 'a:b' },
])('refuses %j', async (options) => {
  await expect(connect(options)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
});

test('attaches to what is there, and makes its own session only for spawn', async () => {
  const { tmux } = await connected();
  expect(tmux.version).toBe(tmuxVersion);
  expect(tmux.sessions.map(({ name, attached }) => [name, attached])).toEqual([['main', 0]]);
  const panes = await Promise.all([tmux.spawn(), tmux.spawn(), tmux.spawn()]);
  expect(tmux.session('panewire').windows.flatMap((window) => window.panes)).toEqual(
    expect.arrayContaining(panes),
  );
  expect(tmux.panes).toHaveLength(4);
});

test('starts a server once, however many ask at the same time', async () => {
  const server = startServer({ config: 'set -g @mine yes\nset -g destroy-unattached off' });
  const socketPath = join(server.dir, 'a new socket');
  onTestFinished(() => void execFileSync(tmuxPath, ['-S', socketPath, 'kill-server']));
  const options = { socketPath, configFile: server.configFile, session: 'work #{pid};' };
  const [one, other] = await Promise.all([connectTo(server, options), connectTo(server, options)]);
  expect(one.toJSON().sessions.map(({ name }) => name)).toEqual(['work #{pid};']);
  expect(other.panes[0].pid).toBe(one.panes[0].pid);
  expect(await one.command('show-options', '-gv', '@mine')).toEqual(['yes']);
});

test('a private server outlives its last session, and is gone after close', async () => {
  const tmux = await connect({ private: true });
  onTestFinished(() => tmux.close());
  await tmux.sessions[0].kill();
  expect(tmux.panes).toEqual([]);
  expect((await tmux.exec('echo again')).output).toBe('again');
  await tmux.close();
  expect(existsSync(tmux.socketPath)).toBe(false);
  await expect(tmux.command('list-panes')).rejects.toMatchObject({ code: 'DISCONNECTED', sent: false });
  await expect(tmux.spawn()).rejects.toMatchObject({ code: 'DISCONNECTED' });
});

test('private never takes over a running server', async () => {
  const server = startServer();
  await expect(connect({ private: true, socketPath: server.socketPath })).rejects.toMatchObject({
    code: 'INVALID_ARGUMENT',
  });
  expect(server.run('list-sessions', '-F', '#{session_name}')).toBe('main');
});

test('opens a client for a further session only once it is watched', async () => {
  const { server, tmux } = await connected();
  const other = await tmux.newSession({ name: 'other' });
  expect(controlClients(server).map(({ guard }) => guard)).toEqual([false, true]);
  await other.activeWindow.activePane.waitForText('$');
  expect(controlClients(server)).toHaveLength(3);
  await tmux.close();
  expect(controlClients(server)).toEqual([]);

  await connectTo(server, { guard: false });
  expect(controlClients(server)).toHaveLength(1);
});
