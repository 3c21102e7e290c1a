import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { quoteShell } from '../../src/common/words.ts';

/** The network namespace is the corpus's own, so any port is free. */
const SSHD_PORT = 2222;

/** Starts a real sshd behind a relay that adds a round-trip time. Gives what wraps a command in `ssh` to it. */
export async function startSsh(dir: string, roundTripMs: number) {
  const key = join(dir, 'ssh-key');
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
  mkdirSync('/run/sshd', { recursive: true });
  const flags = (...options: string[]): string[] => options.flatMap((option) => ['-o', option]);
  const settings = flags(
    ...[`ListenAddress=127.0.0.1:${SSHD_PORT}`, `HostKey=${key}`, `AuthorizedKeysFile=${key}.pub`],
    ...['PidFile=none', 'StrictModes=no', 'MaxStartups=100', `SetEnv=HOME=${dir}`],
  );
  const sshd = spawn('/usr/sbin/sshd', ['-D', '-e', '-f', '/dev/null', ...settings]);
  await once(sshd.stderr.resume(), 'data');

  const delay = (from: Socket, to: Socket): void => {
    from.setNoDelay().on('error', () => to.destroy());
    from.on('data', (bytes) => setTimeout(() => to.write(bytes), roundTripMs / 2));
    from.on('end', () => setTimeout(() => to.end(), roundTripMs / 2));
  };
  const relay = createServer((near) => {
    const far = connect(SSHD_PORT, '127.0.0.1');
    delay(near, far);
    delay(far, near);
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');

  const options = flags(
    ...[
      `Port=${(relay.address() as AddressInfo).port}`,
      `IdentityFile=${key}`,
      'KexAlgorithms=curve25519-sha256',
    ],
    ...['StrictHostKeyChecking=no', 'UserKnownHostsFile=/dev/null', 'LogLevel=ERROR'],
  );
  return (words: string[], cwd: string): string[] => [
    ...['ssh', '-t', '-F', '/dev/null', ...options, '127.0.0.1'],
    `cd ${quoteShell(cwd)} && exec ${words.map(quoteShell).join(' ')}`,
  ];
}
