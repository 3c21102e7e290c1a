import { expect, test } from 'vitest';
import { connected } from '../../support/connected.ts';

test("find reads tmux's targets as tmux does, but guesses nothing", async () => {
  const { server, tmux } = await connected();
  server.run('new-session', '-d', '-s', 'work', '-n', 'v1.2', 'cat');
  server.run('new-window', '-d', '-t', 'work:5', '-n', 'logs', 'cat');
  server.run('set-option', '-w', '-t', 'work:5', 'pane-base-index', '1');
  server.run('split-window', '-b', '-t', 'work:5', 'cat');
  for (const session of ['main:', 'work:'])
    server.run('new-window', '-d', '-t', session, '-n', 'twin', 'cat');
  await tmux.sync();

  for (const target of [
    '%2',
    'work:',
    'work:0.0',
    'work:5',
    'work:5.1',
    'work:5.2',
    'work:logs.2',
    'work:twin',
    '@2.2',
    '$1:@2.%2',
  ])
    expect(tmux.find(target)?.id, target).toBe(
      server.run('display-message', '-p', '-t', target, '#{pane_id}'),
    );
  expect(['logs', 'v1.2', 'work:v1.2'].map((target) => tmux.find(target)?.id)).toEqual(['%2', '%1', '%1']);
  for (const target of ['', '%9', 'log', 'twin', 'wor:5', 'work:4', 'work:5.0', 'work:5.%0', ':0'])
    expect(tmux.find(target), target).toBeUndefined();
});
