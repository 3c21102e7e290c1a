import { once } from 'node:events';
import { chmodSync, mkdirSync, readFileSync, realpathSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test, vi } from 'vitest';
import { statePath } from '../../../src/common/state-path.ts';
import { stateDirectory } from '../../../src/index.ts';
import { claimSocket } from '../../../src/service/process/claim.ts';
import { addressOf, connectOptionsOf } from '../../../src/service/rpc/address.ts';
import { withoutServer, withServer } from '../../cli/support.ts';
import { eventually } from '../../support/processes.ts';
import { tempDir } from '../../support/server.ts';

function withEnv(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

test('ten parallel calls from cold deliver ten whole messages and leave one service', async () => {
  const { ok, client, services, dir } = withServer({ command: ['cat > got'] });
  const messages = Array.from({ length: 10 }, (_, index) => `${index} ${`message-${index} `.repeat(20)}end`);
  await Promise.all(messages.map((message) => ok('submit', '%0', message)));
  const service = await client();
  await service.call('wait', { pane: '%0' });
  expect(readFileSync(join(dir, 'got'), 'utf8').trimEnd().split('\n').sort()).toEqual(messages);
  expect(services()).toEqual([service.status.pid]);
});

test('racing callers replace the socket of a service that was killed, with one service', async () => {
  const { json, services } = withServer();
  const dead = await json('service', 'start');
  process.kill(dead.pid, 'SIGKILL');
  await eventually(() => expect(services()).toEqual([]));
  expect(statSync(dead.socket).isSocket()).toBe(true);
  const pids = await Promise.all([1, 2, 3, 4].map(async () => (await json('service', 'start')).pid));
  expect(new Set(pids).size).toBe(1);
});

test('a dead socket is replaced even if its last remover died at it', async () => {
  const path = join(tempDir(), 's');
  const listener = () => {
    const server = createServer((socket) => socket.destroy());
    onTestFinished(() => void server.close());
    return server;
  };
  for (const name of [path, `${path}~`]) {
    const dying = listener();
    await claimSocket(dying, name);
    await once(dying.close(), 'close');
  }
  expect((await claimSocket(listener(), path)).held()).toBe(true);
  expect(await claimSocket(listener(), path)).toBeUndefined();
});

test('claiming a socket leaves Node able to resolve links', async () => {
  const dir = tempDir();
  symlinkSync(dir, join(dir, 'link'));
  const server = createServer();
  onTestFinished(() => void server.close());
  (await claimSocket(server, join(dir, 's'))).held();
  expect(realpathSync(join(dir, 'link', 'link'))).toBe(dir);
});

test.each([
  ['0.0.1', true],
  ['999.0.0', false],
])('a service of version %s is replaced: %s', async (version, replaced) => {
  const { json } = withServer();
  const { socket: path } = await json('service', 'status');
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  const other = createServer((socket) => {
    createInterface(socket).on('line', (line) => {
      const { id, method } = JSON.parse(line);
      if (method !== 'service.stop')
        return void socket.write(`${JSON.stringify({ id, result: { version, pid: 1 } })}\n`);
      other.close();
      socket.end();
    });
  }).listen(path);
  onTestFinished(() => void other.close());
  expect((await json('service', 'start')).version !== version).toBe(replaced);
});

test('it ends with its tmux server, and the next call starts both again', async () => {
  const { ok, server, services } = withServer();
  await ok('ls');
  server.stop();
  await eventually(() => expect(services()).toEqual([]));
  expect(await ok('run', '--', 'echo back')).toBe('back');
});

test('it ends when it has had nothing to do, which a caller that went away does not prevent', async () => {
  const { start, server, services } = withServer({ env: { PANEWIRE_IDLE_EXIT: '200ms' } });
  const waiting = start('run', '--', 'echo started; sleep 600');
  await waiting.printed('started');
  waiting.child.kill('SIGKILL');
  await eventually(() => expect(services()).toEqual([]));
  expect(server.run('list-panes', '-a', '-F', '#{pane_id}')).toBe('%0');
  expect(server.run('list-clients')).toBe('');
});

test('stopping it leaves a running command alone', async () => {
  const { start, ok, server, services } = withServer();
  const running = start('run', '--', 'echo started; sleep 600');
  await running.printed('started');
  expect(await ok('service', 'stop')).toBe('Stopped.');
  expect((await running.done).status).toBe(125);
  await eventually(() => expect(services()).toEqual([]));
  expect(server.run('list-panes', '-a', '-F', '#{pane_id} #{pane_dead}')).toBe('%0 0\n%1 0');
});

test('a long state folder with spaces works, and only its owner can open the socket', async () => {
  const { json, ok, call } = withServer({ home: 'a very long folder name '.repeat(6).trim() });
  expect(await ok('run', '--', 'echo fine')).toBe('fine');
  const { socket, logFile } = await json('service', 'status');
  for (const path of [socket, dirname(socket), logFile]) expect(statSync(path).mode & 0o077).toBe(0);
  expect((await call('service', 'stop')).status).toBe(0);
});

test('a socket folder that others can open is refused', async () => {
  const { call, home } = withoutServer();
  mkdirSync(join(home, 'services'), { recursive: true });
  chmodSync(join(home, 'services'), 0o777);
  expect(await call('ls')).toMatchObject({ status: 1, stderr: expect.stringContaining('only you can open') });
  rmSync(home, { recursive: true });
});

test('every spelling of a server has one address, before and after it exists', () => {
  const dir = tempDir();
  symlinkSync(dir, join(dir, 'link'));
  withEnv({ TMUX_TMPDIR: join(dir, 'link'), TMUX: undefined, PANEWIRE_HOME: join(dir, 'state') });
  const path = join(dir, `tmux-${process.getuid()}`, 'default');
  const { socket } = addressOf({ socketPath: path });
  expect([addressOf({}).socket, addressOf({ socketName: 'default' }).socket]).toEqual([socket, socket]);
  mkdirSync(dirname(path));
  withEnv({ TMUX_TMPDIR: undefined, TMUX: `${path.replace(dir, `${dir}/link`)},123,0` });
  expect(addressOf({}).socket).toBe(socket);
  expect(addressOf({ socketPath: `${path}2` }).socket).not.toBe(socket);
  expect(addressOf({ socketPath: path, ssh: 'host' }).socket).not.toBe(socket);
});

test("a prefix and tmux's path are part of the address, however they are quoted", () => {
  const socketOf = (target) => addressOf({ socketName: 'a', ...target }).socket;
  expect(socketOf({ via: ` box  'exec' "-i"` })).toBe(socketOf({ via: 'box exec -i' }));
  const targets = [
    {},
    { via: 'box' },
    { ssh: 'box' },
    { tmux: '/opt/tmux' },
    { via: 'box', tmux: '/opt/tmux' },
  ];
  expect(new Set(targets.map(socketOf)).size).toBe(targets.length);
  const { target } = addressOf({ via: String.raw`./enter 'a b' "c\"$d" e\ f ''`, tmux: 'bin/tmux' });
  expect(connectOptionsOf(target)).toMatchObject({
    via: [join(process.cwd(), 'enter'), 'a b', 'c"$d', 'e f', ''],
    tmuxPath: 'bin/tmux',
  });
  expect(() => addressOf({ via: "box 'exec" })).toThrow('not closed');
  expect(() => addressOf({ via: 'box', ssh: 'box' })).toThrow('not both');
});

test("the client's state folder is the library's", () => {
  const dir = tempDir();
  for (const XDG_STATE_HOME of [join(dir, 'xdg'), 'relative', undefined]) {
    withEnv({ HOME: dir, PANEWIRE_HOME: undefined, XDG_STATE_HOME });
    expect(statePath()).toBe(stateDirectory());
  }
});
