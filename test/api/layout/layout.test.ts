import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connected, nextEvent } from '../../support/connected.ts';
import { treeOfModel, treeOfServer } from '../../support/tree.ts';

const code = (expected) => ({ code: expected });

test('names and directories are literal or refused, and nothing in them runs', async () => {
  const { server, tmux } = await connected();
  const [window] = tmux.windows;
  const injection = 'a\nset -g @hit 1';
  await expect(window.rename(injection)).rejects.toMatchObject(code('INVALID_ARGUMENT'));
  await expect(tmux.spawn(undefined, { name: injection })).rejects.toMatchObject(code('INVALID_ARGUMENT'));
  await expect(tmux.newSession({ name: injection })).rejects.toMatchObject(code('INVALID_ARGUMENT'));

  for (const text of ['a#{pid}b', '-x ##[b] #(touch hit);']) {
    await window.rename(text);
    await tmux.session('$0').rename(text);
    expect([window.name, tmux.session(text)?.id]).toEqual([text, '$0']);
    expect((await tmux.spawn('cat', { name: text })).window.name).toBe(text);
  }
  for (const name of [injection, 'a#{pid}b']) {
    const cwd = join(server.dir, name);
    mkdirSync(cwd);
    expect((await tmux.exec(['pwd'], { cwd })).output).toBe(cwd);
  }
  expect(server.run('show-options', '-gqv', '@hit')).toBe('');
  expect(existsSync(join(server.dir, 'hit'))).toBe(false);
});

test('a name never matches by prefix', async () => {
  const { tmux } = await connected();
  await tmux.newSession({ name: 'job-10' });
  expect(tmux.session('job-1')).toBeUndefined();
  await expect(tmux.windows[0].move({ session: 'job-1' })).rejects.toMatchObject(code('NOT_FOUND'));
  const pane = await tmux.spawn('cat', { session: 'job-1' });
  expect(pane.window.sessions.map(({ name }) => name)).toEqual(['job-1']);

  const [session] = pane.window.sessions;
  await session.kill();
  await expect(session.kill()).rejects.toMatchObject(code('NOT_FOUND'));
  await expect(pane.type('x')).rejects.toMatchObject(code('PANE_GONE'));
  expect(tmux.sessions.map(({ name }) => name)).toEqual(['job-10', 'main']);
});

test('reaches the right pane under base-index and renumbering', async () => {
  const config = 'set -g base-index 1\nset -g pane-base-index 1\nset -g renumber-windows on';
  const { server, tmux } = await connected({ config }, { session: 'main' });
  const [first, second] = [await tmux.spawn('cat'), await tmux.spawn('cat')];
  const third = await second.split({ command: ['cat'] });
  await first.kill();
  await third.type('here');
  await third.waitForText('here');
  expect(server.run('capture-pane', '-p', '-t', 'main:2.2').trim()).toBe('here');
  expect((await second.screen()).text).toBe('');
});

test('a split whose command ends at once still gives its pane', async () => {
  const { server, tmux } = await connected();
  const [pane] = tmux.panes;
  for (let round = 0; round < 10; round++) {
    const added = await pane.split({
      command: 'echo $ROUND >>rounds',
      cwd: server.dir,
      env: { ROUND: `${round}` },
    });
    await added.waitForExit();
    await expect(added.type('x')).rejects.toMatchObject(code('PANE_GONE'));
  }
  expect(readFileSync(join(server.dir, 'rounds'), 'utf8')).toBe('0\n1\n2\n3\n4\n5\n6\n7\n8\n9\n');
  expect(tmux.panes).toEqual([pane]);
});

test("a split's status is known, although its pane closes with it", async () => {
  const { tmux } = await connected();
  const added = await tmux.panes[0].split({ command: 'exit 4' });
  expect([await added.waitForExit(), added.exitCode, tmux.panes.length]).toEqual([{ exitCode: 4 }, 4, 1]);
});

test.each([
  ['kill()', (_tmux, session) => session.kill()],
  ['kill-session', (tmux, session) => tmux.command('kill-session', '-t', session.id)],
  ['kill-session -a', (tmux) => tmux.command('kill-session', '-a', '-t', 'main')],
])('%s of a session with a zoomed window leaves the server and other zooms alone', async (_, kill) => {
  const { server, tmux } = await connected();
  const session = await tmux.newSession({ name: 'doomed', command: 'cat' });
  for (const pane of tmux.panes) await (await pane.split({ command: 'cat' })).zoom();
  server.run('link-window', '-d', '-s', 'main:', '-t', 'doomed:');
  await kill(tmux, session);
  expect(server.run('list-windows', '-a', '-F', '#{session_name} #{window_zoomed_flag}')).toBe('main 1');
  // On 3.4 the server's own end would crash over it too.
  server.run('resize-pane', '-Z');
});

test('the model shows each change as soon as its method resolves', async () => {
  const { server, tmux } = await connected({ config: 'set -g automatic-rename off' });
  const [left] = tmux.panes;
  const { window } = left;
  const right = await left.split({ direction: 'right', size: 20 });
  expect([right.cols, window.activePane, window.layout.type]).toEqual([20, left, 'horizontal']);
  await right.resize({ cols: 30 });
  expect([left.cols, right.cols]).toEqual([49, 30]);
  await left.focus('right');
  expect(window.activePane).toBe(right);
  await right.zoom();
  await left.zoom(true);
  await left.zoom(true);
  expect([window.zoomed, left.cols]).toEqual([true, 80]);
  await left.zoom();
  await window.rotate();
  expect([window.zoomed, ...window.panes]).toEqual([false, right, left]);
  await window.resize({ cols: 100, rows: 30 });
  expect(window.layout).toMatchObject({ cols: 100, rows: 30 });

  const other = await tmux.newSession({ name: 'other', cols: 60, rows: 10, command: ['cat'] });
  expect(other.windows[0].layout).toMatchObject({ cols: 60, rows: 10 });
  await window.move({ session: other, index: 5 });
  expect([other.indexOf(window), tmux.session('main')]).toEqual([5, undefined]);
  await window.select();
  expect(other.activeWindow).toBe(window);
  await other.windows[0].kill();
  expect(treeOfModel(tmux)).toEqual(treeOfServer(server));
});

test('a watched pane keeps streaming when its window moves to another session', async () => {
  const { server, tmux } = await connected();
  const pane = await tmux.spawn('cat', { session: 'main' });
  const redrawn = nextEvent(pane, 'gap').then(() => pane.screen());
  server.run('new-session', '-d', '-s', 'other', ';', 'move-window', '-s', pane.window.id, '-t', 'other:');
  await redrawn;
  const output = nextEvent(pane, 'output');
  server.run('send-keys', '-t', pane.id, 'x');
  expect(Buffer.from((await output).data).toString()).toBe('x');
});

test('scrolls what a person sees', async () => {
  const { server, tmux } = await connected({ command: ['seq 100; cat'] });
  const [pane] = tmux.panes;
  const position = () => server.run('display', '-p', '#{pane_in_mode} #{scroll_position}');
  await pane.waitForText('100');
  await pane.scroll(10);
  await pane.scroll(-3);
  expect(position()).toBe('1 7');
  await pane.scroll('top');
  expect(position()).toBe('1 77');
  await pane.scroll('bottom');
  expect(position()).toBe('0 ');
});

test('killing the attached session disturbs no other caller', async () => {
  const { tmux } = await connected();
  await tmux.newSession({ name: 'other' });
  const events = [];
  tmux.on('disconnected', (event) => events.push(event));
  await tmux.session('main').kill();
  expect(await tmux.command('list-sessions', '-F', '#S')).toEqual(['other']);
  await tmux.session('other').kill();
  expect([events.length, tmux.sessions]).toEqual([1, []]);
});
