import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { startProcess } from './processes.ts';
import { tempDir } from './server.ts';

async function listen(onConnection) {
  const server = createServer(onConnection).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

async function freePort() {
  const server = await listen();
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A relay on loopback whose connections can be cut. */
async function startRelay(port) {
  const links = new Set();
  const relay = await listen((near) => {
    const far = connect(port, '127.0.0.1');
    links.add({ near, far });
    for (const socket of [near, far]) socket.setNoDelay().on('error', () => {});
    near.pipe(far).pipe(near);
  });
  onTestFinished(() => {
    for (const { near, far } of links) for (const socket of [near, far]) socket.destroy();
    relay.close();
  });
  /** Only our side learns of the cut; the far side just stops hearing from us, as when a laptop sleeps. */
  const cut = () => {
    for (const { near, far } of links) {
      near.unpipe(far);
      far.unpipe(near);
      near.destroy();
    }
  };
  return { port: relay.address().port, cut, connections: () => links.size };
}

/** A real sshd on loopback with keys of its own. `ssh` is the option for `connect`; its host is `box`. */
export async function startSshd() {
  const dir = tempDir();
  const file = (name, text) => {
    if (text) writeFileSync(join(dir, name), text.replace(/^ +/gm, ''));
    return join(dir, name);
  };
  for (const key of ['host', 'user'])
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', file(key)]);
  if (process.getuid() === 0) mkdirSync('/run/sshd', { recursive: true });

  const port = await freePort();
  const config = `ListenAddress 127.0.0.1:${port}
    HostKey ${file('host')}
    AuthorizedKeysFile ${file('user.pub')}
    PidFile none
    StrictModes no
    UsePAM no
    PasswordAuthentication no
    KbdInteractiveAuthentication no
    SetEnv HOME=${dir}`;
  const sshd = startProcess('sh', [
    '-c',
    'exec /usr/sbin/sshd -D -e -f "$0" 2>&1',
    file('sshd_config', config),
  ]);
  await sshd.printed(/Server listening/);

  const relay = await startRelay(port);
  const clientConfig = `Host box
    HostName 127.0.0.1
    Port ${relay.port}
    User ${userInfo().username}
    IdentityFile ${file('user')}
    IdentitiesOnly yes
    StrictHostKeyChecking accept-new
    UserKnownHostsFile ${file('known_hosts')}
    LogLevel ERROR`;
  return { ...relay, dir, ssh: { host: 'box', args: ['-F', file('ssh_config', clientConfig)] } };
}
