import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir, tmuxPath } from '../support/server.ts';
import { startSshd } from '../support/sshd.ts';
import { withServer } from './support.ts';

// The far side's tmux is the one on its PATH, which cannot talk to a server of another version.
test.runIf(tmuxPath === 'tmux')("--ssh runs there, without the caller's directory or variables", async () => {
  const { ssh } = await startSshd();
  const bin = tempDir();
  const realSsh = execFileSync('sh', ['-c', 'command -v ssh'], { encoding: 'utf8' }).trim();
  writeFileSync(join(bin, 'ssh'), `#!/bin/sh\nexec ${realSsh} ${ssh.args.join(' ')} "$@"`, { mode: 0o755 });
  const { json, dir, socketPath } = withServer({ env: { PATH: `${bin}:${process.env.PATH}` } });
  const there = { flags: ['--ssh', ssh.host, '-S', socketPath], cwd: bin, env: { LOCAL_ONLY: 'here' } };

  const { hints, state } = await json('wait', '%0', there);
  expect([state, hints[0]]).toEqual(['idle', `panewire --ssh box -S ${socketPath} glance %0`]);
  expect(
    (await json('run', '--cwd', dir, '--env', 'A=1', '--', 'echo "$PWD $A[$LOCAL_ONLY]"', there)).output,
  ).toBe(`${dir} 1[]`);
  expect((await json('run', '--', 'pwd', there)).output).not.toBe(bin);
});
