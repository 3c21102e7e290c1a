// What can stand in the way of a first connection.

import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../src/index.ts';
import { connectTo, nextEvent } from '../support/connected.ts';
import { controlClients, eventually, processesMentioning } from '../support/processes.ts';
import { startServer, tempDir, tmuxPath, tmuxVersion } from '../support/server.ts';
import { failureOf } from './support.ts';

function withConfig(config) {
  const dir = tempDir();
  writeFileSync(join(dir, 'tmux.conf'), config);
  return { socketPath: join(dir, 'tmux.sock'), configFile: join(dir, 'tmux.conf') };
}

test.each([
  ['set -g histroy-limit 5', /tmux.conf:1: .*histroy-limit/, {}],
  ['sett -g mouse on', /tmux.conf:1: .*sett/, {}],
  ['sett -g mouse on', /tmux.conf:1: .*sett/, { private: true }],
])('a listener added just after connect hears of %s in the config', async (config, named, options) => {
  const tmux = await connect({ ...withConfig(config), ...options });
  onTestFinished(() =>
    tmux
      .command('kill-server')
      .catch(() => {})
      .finally(() => tmux.close()),
  );
  expect((await nextEvent(tmux, 'warning')).message).toMatch(named);
  expect(await tmux.command('display-message', '-p', '#{pane_in_mode}')).toEqual(['0']);
});

test('exit-unattached is named, and does not end a private server', async () => {
  const failure = await failureOf(connect(withConfig('set -g exit-unattached on')));
  expect(failure).toMatchObject({
    code: 'CONNECT_FAILED',
    message: expect.stringContaining('exit-unattached'),
  });
  const tmux = await connect({ ...withConfig('set -g exit-unattached on'), private: true });
  expect(tmux.sessions).toHaveLength(1);
  await tmux.close();
});

// Only root can act as another user.
test.runIf(process.getuid() === 0 && existsSync('/usr/bin/setpriv'))(
  'a user whom server-access lets only read is told so',
  async ({ skip }) => {
    const server = startServer();
    if (!server.run('list-commands').includes('server-access')) skip();
    server.run('server-access', '-a', '-r', 'nobody');
    chmodSync(server.dir, 0o755);
    chmodSync(server.socketPath, 0o666);
    const via = ['setpriv', '--reuid=nobody', '--regid=65534', '--clear-groups'];
    expect(await failureOf(connect({ via, socketPath: server.socketPath, tmuxPath }))).toMatchObject({
      code: 'CONNECT_FAILED',
      message: expect.stringMatching(/read-only.*server-access/),
    });
  },
);

test('a signal gives up on a server that does not answer, and leaves nothing', async () => {
  const server = startServer();
  const pid = Number(server.run('display', '-p', '#{pid}'));
  const asking = () => processesMentioning(server.socketPath).filter((line) => !line.includes('new-session'));
  const abort = new AbortController();
  process.kill(pid, 'SIGSTOP');
  try {
    const connecting = failureOf(connect({ socketPath: server.socketPath, signal: abort.signal }));
    await eventually(() => expect(asking()).not.toEqual([]));
    abort.abort();
    expect(await connecting).toBe(abort.signal.reason);
    await eventually(() => expect(asking()).toEqual([]));
  } finally {
    process.kill(pid, 'SIGCONT');
  }
  expect(controlClients(server)).toEqual([]);
});

test('a signal that has aborted already starts no server', async () => {
  const options = { ...withConfig(''), signal: AbortSignal.abort() };
  expect(await failureOf(connect(options))).toBe(options.signal.reason);
  expect(existsSync(options.socketPath)).toBe(false);
});

test('tmux may have any file name', async () => {
  const link = join(tempDir(), 'mux 3');
  symlinkSync(execFileSync('sh', ['-c', 'command -v "$0"', tmuxPath], { encoding: 'utf8' }).trim(), link);
  expect((await connectTo(startServer(), { tmuxPath: link })).version).toBe(tmuxVersion);
});
