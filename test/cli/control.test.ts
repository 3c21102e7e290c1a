import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually } from '../support/processes.ts';
import { tmuxPath } from '../support/server.ts';
import { atTerminal, BIN, withServer } from './support.ts';

test('splits, focuses, zooms, resizes and scrolls', async () => {
  const { ok, json, server } = withServer();
  const show = (format, target = '%0') => server.run('display-message', '-p', '-t', target, format);
  const right = await ok('split', '%0', '--right', '--size', '20');
  expect(show('#{pane_width} #{pane_active}', right)).toBe('20 0');
  expect((await json('focus', 'right')).id).toBe(right);
  await ok('focus', '0');
  await ok('resize', '%0', '--cols', '30');
  expect(show('#{pane_width} #{pane_active}')).toBe('30 1');
  await ok('zoom', '%0');
  expect(show('#{window_zoomed_flag}')).toBe('1');
  await ok('run', '--pane', '%0', '--', 'seq 100');
  await ok('scroll', '%0', 'up', '7');
  expect(show('#{scroll_position}')).toBe('7');
});

test('changes windows and sessions, and passes on any tmux command', async () => {
  const { ok, json, server } = withServer();
  await ok('session', 'new', 'work');
  const window = await ok('window', 'new', '--name', 'a#{pid}b', '--session', 'main');
  await ok('window', 'move', 'a#{pid}b', '--session', 'work', '--index', '7');
  await ok('window', 'rename', window, 'logs');
  await ok('session', 'rename', 'work', 'play');
  expect((await json('window', 'ls')).windows).toContainEqual(
    expect.objectContaining({ id: window, name: 'logs', session: 'play', index: 7 }),
  );
  expect(await ok('tmux', '--', 'set', '@x', 'a b', ';', 'display', '-p', '#{@x}')).toBe('a b');
  await ok('session', 'kill', 'play');
  expect(server.run('list-sessions', '-F', '#{session_name}')).toBe('main');
  expect(await ok('tmux', '--', 'kill-server')).toBe('');
});

test('types exact text from standard input, and reads the head, the tail and colours', async () => {
  const { ok, client, dir } = withServer();
  const service = await client();
  const text = '--x {Enter} \\n é日本 $HOME\n';
  await service.call('submit', { pane: '%0', text: 'cat > got', waitIdle: true });
  await ok('type', '%0', '-', { input: text });
  await service.call('key', { pane: '%0', keys: ['Ctrl-d'], waitIdle: true });
  expect(readFileSync(join(dir, 'got'), 'utf8')).toBe(text);

  await service.call('run', { pane: '%0', command: "seq 99; printf '\\033[31mred\\033[0m\\n'" });
  expect(await ok('read', '%0', '--head', '1')).toBe('$ cat > got');
  expect(await ok('read', '%0', '--tail', '3')).toBe('99\nred\n$');
  expect(await ok('read', '%0', '--ansi')).toMatch(/\x1b\[(0;)?31mred/);
  expect(await ok('read', '%0', '--svg')).toMatch(/^<svg.*>red<.*<\/svg>\s*$/s);
});

test('a suspended shell can be read, and the next input restores it and says so', async () => {
  const { ok, json, client, server, dir } = withServer();
  const service = await client();
  const { id } = await service.call('new', { name: 'work' });
  await service.call('run', { pane: id, command: 'mkdir sub; cd sub; export KEPT=yes; echo before' });
  await ok('suspend', 'work');
  expect(server.run('list-panes', '-a', '-F', '#{pane_id}')).toBe('%0');
  expect(await ok('ls')).toMatch(/work +%1 +suspended/);
  expect(await ok('read', 'work')).toContain('\nbefore\n');

  const woken = await json('run', '--pane', id, '--', 'echo "$KEPT $PWD"');
  expect(woken).toMatchObject({
    output: `yes ${dir}/sub`,
    warnings: [expect.stringContaining('has been restored')],
  });
  expect((await service.call('status', { pane: id })).id).toBe(woken.paneId);
});

test('suspend --after closes a quiet shell, and leaves a busy one', async () => {
  const { ok, client } = withServer();
  const service = await client();
  await service.call('new', { name: 'quiet', session: 'main' });
  await service.call('submit', { pane: '%0', text: 'sleep 600' });
  await ok('suspend', '--after', '100ms');
  await eventually(async () =>
    expect((await service.call('status', { pane: 'quiet' })).suspended).toBe(true),
  );
  expect(await service.call('status', { pane: '%0' })).toMatchObject({ state: 'busy', command: 'sleep' });
});

test('records labelled screens, and that of a wait that times out', async () => {
  const { ok, call, client, dir } = withServer();
  const service = await client();
  const folder = await ok('record', 'start', '%0', '--dir', 'reports');
  await service.call('run', { pane: '%0', command: 'echo first-screen' });
  await ok('record', 'snapshot', '%0', 'After echo');
  expect((await call('wait', '%0', '--text', 'never', '--timeout', '50ms')).status).toBe(124);
  const transcript = readFileSync(await ok('record', 'finish'), 'utf8');
  expect(transcript).toMatch(/After echo.*first-screen.*Timed out.*Final screen/s);
  expect(readdirSync(join(dir, 'reports')).map((name) => join(dir, 'reports', name))).toEqual([folder]);
});

test('follows a job, cancels it, waits for all and prunes', async () => {
  const { ok, start, call, client } = withServer();
  const service = await client();
  await service.call('job.start', { name: 'slow', command: 'echo going; sleep 600' });
  const following = start('job', 'tail', 'slow', '--follow');
  await following.printed('going\n');
  expect((await call('job', 'wait', '--all', '--timeout', '50ms')).status).toBe(124);
  expect(await ok('job', 'cancel', 'slow')).toBe('cancelled');
  expect((await following.done).status).toBe(0);
  expect(await ok('job', 'prune', '--older-than', '0')).toBe('Deleted 1 job.');
});

test('events prints one JSON object a line, and ack clears unseen', async () => {
  const { start, json, client } = withServer();
  const service = await client();
  const events = start('events', '--pane', '%0', '--type', 'activity');
  const lines = events.lines();
  const next = async () => JSON.parse((await lines.next()).value);
  expect((await next()).type).toBe('ready');
  await service.call('submit', { pane: '%0', text: 'sleep 600' });
  while ((await next()).state !== 'busy');
  await service.call('key', { pane: '%0', keys: ['Ctrl-c'] });
  expect(await next()).toMatchObject({
    type: 'activity',
    pane: { id: '%0' },
    state: 'idle',
    previous: 'busy',
    unseen: true,
  });
  expect((await json('ack', '%0')).unseen).toBe(false);
  await service.call('kill', { pane: '%0' });
  expect((await events.done).status).toBe(0);
});

test('attach hands over the terminal, where a popup then opens', async () => {
  const target = withServer();
  expect((await target.json('popup', '--', 'true')).error.code).toBe('NOT_FOUND');
  const { service, pane, shows } = await atTerminal(target, ['attach', 'main']);
  await shows('\\[main\\]');
  await target.ok('popup', '--', 'echo "in $PWD"; read _');
  await shows(`in ${target.dir}`);
  await service.call('key', { pane, keys: ['Enter'] });
  target.server.run('detach-client', '-s', 'main');
  await shows('ended with 0');
});

test('inside tmux, attach as the very first call moves the person, and a popup then reaches them', async () => {
  const target = withServer();
  const { server, socketPath, home } = target;
  server.run('new-session', '-d', '-s', 'other', 'cat');
  const service = await withServer().client();
  const { id: pane } = await service.call('new', {
    command: [tmuxPath, '-S', socketPath, 'attach', '-t', 'main'],
  });
  const shows = (pattern) => service.call('wait', { pane, until: 'text', pattern, timeout: 90_000 });
  await shows('\\[main\\]');
  await service.call('submit', {
    pane,
    text: `PANEWIRE_HOME=${home} ${process.execPath} ${BIN} attach other`,
  });
  await shows('\\[other\\]');
  expect(server.run('list-clients', '-F', '#{client_control_mode} #{session_name}')).toContain('0 other');

  await target.ok('run', '--', 'true');
  await target.ok('popup', '--', 'echo "for the $((1 + 0)) person"; read _');
  await shows('for the 1 person');
});

test('attach --read-only lets a person watch while input goes on', async () => {
  const target = withServer();
  const { shows } = await atTerminal(target, ['attach', '--read-only']);
  await shows('\\[main\\]');
  expect(target.server.run('list-clients', '-F', '#{client_control_mode}#{client_readonly}')).toContain('01');
  await target.ok('submit', '%0', 'echo $((6 * 7))');
  await shows('^42');
});

test('on a terminal, states have colour and a long wait shows a sign of life', async () => {
  const target = withServer();
  await target.client();
  const listing = await atTerminal(target, ['status']);
  await listing.shows('ended with 0');
  expect((await listing.service.call('read', { pane: listing.pane, ansi: true })).text).toMatch(
    /\x1b\[(0;)?3\dm(idle|busy)/,
  );
  expect(await target.ok('status')).not.toContain('\x1b');
  const waiting = await atTerminal(target, ['wait', '%0', '--exit']);
  expect((await waiting.shows('waiting for pane %0.*')).match).toMatch(/exit \(\d+s\)/);
});

test('dashboard prints its link, and ends cleanly when interrupted', async () => {
  const { start, server } = withServer();
  const serving = start('dashboard', '--json');
  const { url } = JSON.parse((await serving.lines().next()).value);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=/);
  expect((await fetch(url)).status).toBe(200);
  serving.child.kill('SIGINT');
  expect((await serving.done).status).toBe(0);
  await eventually(() => expect(server.run('list-clients')).toBe(''));
});
