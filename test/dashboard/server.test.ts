import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Board } from '../../src/dashboard/board.ts';
import { startDashboard } from '../../src/dashboard/server.ts';
import { controlClients } from '../support/processes.ts';
import { startServer, tempDir, tmuxPath } from '../support/server.ts';
import { startSshd } from '../support/sshd.ts';
import { modeOf, tempHome } from '../support/storage.ts';
import { dashboardOn, eventually, fakeTab, hostOf, served } from './support.ts';

test('each dashboard has a token of its own, and serves only its page', async () => {
  const [one, other] = [new URL((await dashboardOn([])).url), new URL((await dashboardOn([])).url)];
  expect(one.hostname).toBe('127.0.0.1');
  expect(one.search).not.toBe(other.search);
  expect((await fetch(one)).headers.get('content-security-policy')).toContain("default-src 'none'");
  expect((await fetch(new URL('/package.json', one))).status).toBe(404);
  expect((await fetch(one, { method: 'POST' })).status).toBe(405);
});

test('a kept link is in a private file of version 1, and one that cannot be trusted must be renewed', async () => {
  const path = join(tempHome(), 'dashboard.json');
  const linkOf = async (link) => {
    const dashboard = await startDashboard({ hosts: [], link });
    await dashboard.close();
    return new URL(dashboard.url);
  };
  const { port, searchParams } = await linkOf('keep');
  const stored = { version: 1, token: searchParams.get('token'), port: Number(port) };
  expect([JSON.parse(readFileSync(path, 'utf8')), modeOf(path)]).toEqual([stored, 0o600]);
  expect((await linkOf(undefined)).searchParams.get('token')).not.toBe(stored.token);

  chmodSync(path, 0o644);
  await expect(linkOf('keep')).rejects.toThrow('can be read by other users');
  writeFileSync(path, JSON.stringify({ ...stored, token: '' }));
  await expect(linkOf('keep')).rejects.toThrow('--renew-link');
  expect((await linkOf('renew')).searchParams.get('token')).not.toBe(stored.token);
  expect(modeOf(path)).toBe(0o600);
});

test('a port that is taken or impossible is a clear error', async () => {
  const port = Number(new URL((await dashboardOn([])).url).port);
  await expect(startDashboard({ hosts: [], port })).rejects.toThrow(`port ${port}: it is in use`);
  await expect(startDashboard({ hosts: [], port: 70_000 })).rejects.toMatchObject({
    code: 'INVALID_ARGUMENT',
  });
});

test.each([false, true])('looking starts no tmux server (allowInput: %s)', async (allowInput) => {
  const socketPath = join(tempDir(), 'absent.sock');
  const tab = await fakeTab((await dashboardOn([hostOf({ socketPath })], { allowInput })).url);
  await eventually(() => tab.hosts[0]?.status).toBe('down');
  expect(tab.hosts[0].reason).toContain('no tmux server');
  expect(existsSync(socketPath)).toBe(false);
});

test('viewing changes nothing in tmux, and closing leaves no client', async () => {
  const server = startServer({ cols: 160, rows: 50 });
  server.run('split-window', '-d');
  server.run('new-session', '-d', '-s', 'second');
  const describe = () =>
    server.run(
      ...['list-panes', '-a', '-F', '#{session_name} #{window_layout} #{window_active} #{pane_active}', ';'],
      ...['show-options', '-g', ';', 'show-hooks', '-g', ';', 'list-buffers', ';', 'list-clients'],
    );
  const before = describe();
  const dashboard = await dashboardOn([hostOf(server)], { allowInput: true });
  const tab = await fakeTab(dashboard.url);
  tab.send({ type: 'show', keys: [(await tab.pane('%2', 'idle')).key] });
  await eventually(() => tab.frames).not.toEqual([]);
  await dashboard.close();
  await eventually(describe).toBe(before);
});

test('only an open tab takes a client in each session, and a state from before it opened is kept', async () => {
  const { server, url, type } = await served({ allowInput: true });
  for (const name of ['second', 'third']) server.run('new-session', '-d', '-s', name);
  const clients = () => controlClients(server).length;
  const first = await fakeTab(url);
  const { key } = await first.pane('%2', 'idle');
  await eventually(clients).toBe(4);
  first.send({ type: 'show', keys: [key] });
  first.send({ type: 'type', key, text: 'echo typed' });
  first.socket.on('message', () => first.send({ type: 'drawn', key }));
  await eventually(() => first.frames.at(-1)?.data).toContain('echo typed');
  first.socket.close();
  await eventually(clients).toBe(2);

  type('read -p "Name? " name', '%1');
  const second = await fakeTab(url);
  const asking = await second.pane('%1', 'waiting');
  expect([asking.prompt, asking.timeline.some(({ state }) => state === 'idle')]).toEqual(['Name?', true]);
  second.send({ type: 'show', keys: [asking.key] });
  await eventually(() => second.frames.at(-1)?.data).toContain('Name?');
});

test('a slow tab gets the newest screen, not the ones it missed, and still hears of states', async () => {
  const { url, type } = await served();
  const tab = await fakeTab(url);
  const { key } = await tab.pane('%0', 'idle');
  tab.send({ type: 'show', keys: [key] });
  await eventually(() => tab.frames).toHaveLength(1);

  type(`seq 50000; read -p 'More? '`);
  await tab.pane('%0', 'waiting');
  expect(tab.frames).toHaveLength(1);
  tab.send({ type: 'drawn', key });
  await eventually(() => tab.frames).toHaveLength(2);
  expect(tab.frames[1].data).toMatch(/50000.*More\?/s);
});

test('an answer to a question that has passed is not sent', async () => {
  const { server, url, type } = await served({ allowInput: true });
  const tab = await fakeTab(url);
  await tab.pane('%0', 'idle');
  type(`read -p 'Save? ' a; read -p 'Delete? ' b; echo "got $a $b"`);
  const { key, stamp } = await tab.pane('%0', 'waiting');
  type('first');
  await eventually(() => tab.panes.get(key).prompt).toContain('Delete?');

  tab.send({ type: 'answer', id: 1, key, stamp, reply: 'late' });
  await eventually(() => tab.refusals.join()).toContain('no longer open');
  type('second');
  await eventually(() => server.run('capture-pane', '-p')).toContain('got first second');
});

test('no message goes to a shell, no busy pane closes unasked, and an old stamp dismisses nothing', async () => {
  const { server, url, type } = await served({ allowInput: true });
  const tab = await fakeTab(url);
  const { key, stamp } = await tab.pane('%0', 'idle');
  tab.send({ type: 'answer', id: 1, key, stamp, reply: 'echo meant for an agent' });
  await eventually(() => tab.refusals).toEqual([expect.stringContaining('no longer open')]);

  type(`read -p 'Name? '`);
  await tab.pane('%0', 'waiting');
  tab.send({ type: 'dismiss', key, stamp });
  tab.send({ type: 'close', id: 2, key, confirmed: false });
  await eventually(() => tab.refusals[1]).toContain('no longer idle');
  tab.send({ type: 'start', id: 3, host: 1, session: '', name: '', command: '', directory: '' });
  await eventually(() => tab.refusals[2]).toContain('not connected');
  expect(tab.panes.get(key).dismissed).toBe(false);
  expect(server.run('capture-pane', '-p').trim()).toBe("$ read -p 'Name? '\nName?");
});

test('a pane that closes while no tab is open leaves the screen that was last captured', async () => {
  const server = startServer();
  server.run('new-window', '-d', 'echo last words; sleep 600');
  await eventually(() => server.run('capture-pane', '-p', '-t', '%1')).toContain('last words');
  const board = new Board([hostOf(server)], false);
  onTestFinished(() => board.close());
  await eventually(() => board.panes[1]?.view().state).toBe('busy');
  server.run('send-keys', '-t', '%1', 'C-c');
  await eventually(() => board.panes[1]?.closed).toBe(true);
  expect(board.panes[1].screen.text).toContain('last words');
});

test("after a restart, an old pane's key never reaches the new pane with its id", async () => {
  const { server, url } = await served({ allowInput: true });
  const tab = await fakeTab(url);
  const { key } = await tab.pane('%0', 'idle');
  server.stop();
  await eventually(() => tab.hosts[0].status).toBe('down');
  server.start();
  await eventually(() => tab.hosts[0].sessions[0]?.windows[0].panes).toEqual([key + 1]);

  tab.send({ type: 'type', key, text: 'stale' });
  await eventually(() => tab.refusals).toEqual(['That pane no longer exists.']);
  await eventually(() => tab.panes.get(key + 1).state).toBe('idle');
});

test('a host over ssh stands beside a local one, and streams again after its link is cut', async () => {
  const [near, far, sshd] = [startServer(), startServer(), await startSshd()];
  const overSsh = { name: 'far', options: { ssh: sshd.ssh, socketPath: far.socketPath, tmuxPath } };
  const tab = await fakeTab((await dashboardOn([hostOf(near), overSsh])).url);
  await eventually(() => tab.hosts.map(({ status }) => status)).toEqual(['up', 'up']);
  const [nearKey, farKey] = tab.hosts.map(({ sessions }) => sessions[0].windows[0].panes[0]);
  await eventually(() => tab.panes.get(farKey).state).toBe('idle');
  tab.socket.on('message', () => tab.send({ type: 'drawn', key: farKey }));
  tab.send({ type: 'show', keys: [farKey] });

  sshd.cut();
  far.run('send-keys', 'echo far-$((1+1))', 'Enter');
  near.run('send-keys', 'sleep 600', 'Enter');
  await eventually(() => tab.panes.get(nearKey).state).toBe('busy');
  await eventually(() => tab.frames.at(-1)?.data).toContain('far-2');
});
