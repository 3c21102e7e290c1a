import { execFileSync } from 'node:child_process';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir, tmuxPath } from '../support/server.ts';
import { startSshd } from '../support/sshd.ts';
import { atTerminal, withServer } from './support.ts';

/** An `ssh` for the PATH that knows the test's sshd, whose host has a RemoteCommand. */
async function overSsh() {
  const { ssh } = await startSshd();
  appendFileSync(ssh.args[1], '\nRemoteCommand echo in the way\n');
  const bin = tempDir();
  const realSsh = execFileSync('sh', ['-c', 'command -v ssh'], { encoding: 'utf8' }).trim();
  writeFileSync(join(bin, 'ssh'), `#!/bin/sh\nexec ${realSsh} ${ssh.args.join(' ')} "$@"`, { mode: 0o755 });
  return { ssh, bin, ...withServer({ env: { PATH: `${bin}:${process.env.PATH}` } }) };
}

test('attach and run --stdin work over ssh, with the tmux that --tmux names', async () => {
  const context = await overSsh();
  const flags = ['--ssh', context.ssh.host, '--tmux', tmuxPath, '-S', context.socketPath];
  expect(await context.ok('run', '--stdin', '--', 'sort', { flags, input: 'b\na\n' })).toBe('a\nb');
  await (await atTerminal(context, ['attach', 'main'], flags)).shows('\\[main\\]');
});

// The far side's tmux is the one on its PATH, which cannot talk to a server of another version.
test.runIf(tmuxPath === 'tmux')("--ssh runs there, without the caller's directory or variables", async () => {
  const { ssh, bin, json, dir, socketPath } = await overSsh();
  const there = { flags: ['--ssh', ssh.host, '-S', socketPath], cwd: bin, env: { LOCAL_ONLY: 'here' } };

  const { hints, state } = await json('wait', '%0', there);
  expect([state, hints[0]]).toEqual(['idle', `panewire --ssh box -S ${socketPath} glance %0`]);
  expect(
    (await json('run', '--cwd', dir, '--env', 'A=1', '--', 'echo "$PWD $A[$LOCAL_ONLY]"', there)).output,
  ).toBe(`${dir} 1[]`);
  expect((await json('run', '--', 'pwd', there)).output).not.toBe(bin);
});
