import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connect } from '../../../src/index.ts';
import { connected } from '../../support/connected.ts';
import { tempDir } from '../../support/server.ts';
import { treeOfServer } from '../../support/tree.ts';

const config = 'set -g automatic-rename off\nset -s command-alias[90] list-windows=kill-server';

test('every method that would change something is refused', async () => {
  const { server, tmux } = await connected({ config }, { readOnly: true });
  const [[session], [window], [pane]] = [tmux.sessions, tmux.windows, tmux.panes];
  await pane.waitForIdle();
  const before = treeOfServer(server);
  const size = { cols: 10 };
  const attempts = [
    ...[
      tmux.spawn(),
      tmux.exec('true'),
      tmux.newSession(),
      tmux.jobs.start('true'),
      tmux.subscribe('#(true)', () => {}),
    ],
    ...[session.rename('x'), session.kill()],
    ...[
      window.rename('x'),
      window.select(),
      window.move({ index: 4 }),
      window.rotate(),
      window.resize(size),
      window.kill(),
    ],
    ...[pane.type('x'), pane.press('a'), pane.send('x'), pane.paste('x'), pane.submit('x'), pane.run('true')],
    ...[pane.ask('x'), pane.report('idle'), tmux.suspensions.suspend(pane)],
    ...[
      pane.split(),
      pane.resize(size),
      pane.zoom(),
      pane.focus(),
      pane.scroll(1),
      pane.respawn(),
      pane.kill(),
    ],
    ...[
      ['kill-server'],
      ['send-keys', 'x'],
      ['capture-pane'],
      ['capture-pane', '-b', '-p'],
      ['display-message', 'hello'],
      ['display-message', '-p', '#(true)'],
      ['list-panes', '-F', '#{E:#{a:35}#{a:40}true)}'],
      ['list-panes', '-F', '#{T:@anything}'],
      ['if-shell', '-F', '1', 'kill-server'],
    ].map((command) => tmux.command(...command)),
  ];
  const codes = await Promise.all(attempts.map((attempt) => attempt.then(String, (error) => error.code)));
  expect(codes).toEqual(attempts.map(() => 'READ_ONLY'));
  expect(treeOfServer(server)).toEqual(before);
  expect((await pane.screen()).text).toBe('$');
});

test('reading works, and never runs an alias', async () => {
  const { tmux } = await connected({ config }, { readOnly: true });
  expect(await tmux.command('list-windows', '-F', '#{window_id}')).toEqual(['@0']);
  expect(await tmux.command('display', '-pt', '%0', '#{pane_id}')).toEqual(['%0']);
  await tmux.panes[0].waitForText('$');
  expect(await tmux.command('capture-pane', '-p', '-E', '0')).toEqual(['$']);
  expect(await tmux.command('show-options', '-gv', 'automatic-rename')).toEqual(['off']);
  expect(await tmux.command('has-session', '-t', 'main')).toEqual([]);
  expect(await tmux.panes[0].history()).toBe('$');
});

test.each([{ readOnly: true }, { create: false }])('%j starts no server', async (options) => {
  const socketPath = join(tempDir(), 'socket');
  await expect(connect({ socketPath, ...options })).rejects.toMatchObject({ code: 'CONNECT_FAILED' });
  expect(existsSync(socketPath)).toBe(false);
});
