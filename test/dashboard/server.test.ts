import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startDashboard } from '../../src/dashboard/server.ts';
import { startServer, tempDir, tmuxPath } from '../support/server.ts';
import { startSshd } from '../support/sshd.ts';
import { dashboardOn, eventually, fakeTab, hostOf, served } from './support.ts';

test('each dashboard has a token of its own, and serves only its page', async () => {
  const [one, other] = [new URL((await dashboardOn([])).url), new URL((await dashboardOn([])).url)];
  expect(one.hostname).toBe('127.0.0.1');
  expect(one.search).not.toBe(other.search);
  expect((await fetch(one)).headers.get('content-security-policy')).toContain("default-src 'none'");
  expect((await fetch(new URL('/package.json', one))).status).toBe(404);
  expect((await fetch(one, { method: 'POST' })).status).toBe(405);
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
  const { key, since, prompt } = await tab.pane('%0', 'waiting');
  type('first');
  await eventually(() => tab.panes.get(key).prompt).toContain('Delete?');

  tab.send({ type: 'answer', key, since, prompt, text: 'late' });
  await eventually(() => tab.refusals.join()).toContain('no longer open');
  type('second');
  await eventually(() => server.run('capture-pane', '-p')).toContain('got first second');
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
