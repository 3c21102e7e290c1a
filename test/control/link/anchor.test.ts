import { expect, onTestFinished, test } from 'vitest';
import { connected } from '../../support/connected.ts';
import { tmuxVersion } from '../../support/server.ts';

/** Resolves once a subscription, made now, reports what `change` then brings about. */
async function reports(tmux, format, value, change) {
  let heard = () => {};
  const reported = new Promise((resolve) => (heard = resolve));
  const end = await tmux.subscribe(format, (event) => event.value === value && heard(value));
  change();
  expect(await reported).toBe(value);
  end();
}

test.each([true, false])(
  'a session can end while its subscriber is slow to leave (guard: %s)',
  async (guard) => {
    const { server } = await connected({}, { session: 'main', guard });
    const pids = server.run('list-clients', '-F', '#{client_pid}').split('\n').map(Number);
    for (const pid of pids) process.kill(pid, 'SIGSTOP');
    onTestFinished(() => {
      for (const pid of pids) process.kill(pid, 'SIGCONT');
    });
    server.run('new-session', '-d', '-s', 'other', ';', 'kill-session', '-t', 'main');
    // tmux looks at subscriptions once a second.
    server.run('run-shell', 'sleep 1.2');
    expect(server.run('list-sessions', '-F', '#S')).toBe('other');
  },
);

test('subscriptions follow the current window, however it changes', async () => {
  const { server, tmux } = await connected({}, { session: 'main' });
  server.run('new-session', '-d', '-s', 'other', '-n', 'swapped', 'cat');
  await reports(tmux, '#W', 'second', () => server.run('new-window', '-t', 'main:', '-n', 'second', 'cat'));
  await reports(tmux, '#W', 'swapped', () => server.run('swap-window', '-s', 'other:', '-t', 'main:second'));
  await reports(tmux, '#{window_id}', '@0', () => server.run('kill-window', '-t', 'main:swapped'));
});

test('a quiet server is sent no commands', async () => {
  const { server, tmux } = await connected({ config: 'set -g automatic-rename off', command: ['cat'] });
  const asked = () => server.run('show-messages').match(/#\{window_id\}"?$/gm)?.length ?? 0;
  await tmux.sync();
  const before = asked();
  // The anchor is looked for again after 4 s without its heartbeat.
  await tmux.command('run-shell', 'sleep 4.5');
  expect([before > 0, asked()]).toEqual([tmuxVersion < '3.7', before]);
});
