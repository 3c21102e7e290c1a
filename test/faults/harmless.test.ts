import { once } from 'node:events';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hasQuirk } from '../../src/control/protocol/quirks.ts';
import { localHost } from '../../src/control/server/hosts.ts';
import { withLock } from '../../src/control/server/lock.ts';
import { withJobs } from '../api/jobs/support.ts';
import { connected, connectTo, nextEvent } from '../support/connected.ts';
import {
  attachPerson,
  controlClients,
  eventually,
  processesMentioning,
  startClient,
  startProcess,
} from '../support/processes.ts';
import { startServer, tmuxVersion } from '../support/server.ts';

const serverPid = (server) => server.run('display', '-p', '#{pid}');
const clientProcesses = (server) =>
  processesMentioning(server.socketPath).filter((line) => line.includes('attach'));

async function holdLock(server) {
  const holder = startProcess('sh', ['-c', 'exec 9<"$0"; flock 9; echo held; read _', server.dir]);
  await holder.printed(/held/);
  return holder;
}

const waitersForLock = (server) =>
  readFileSync('/proc/locks', 'utf8').match(new RegExp(`->.*:${statSync(server.dir).ino} `, 'g'))?.length ??
  0;

test.each(['SIGTERM', 'SIGHUP', 'SIGKILL'])(
  '%s during a flood leaves no client and no frozen pane',
  async (signal) => {
    const server = startServer({ command: ['seq 1 999999999'] });
    const watcher = startClient('watcher.mjs', JSON.stringify({ socketPath: server.socketPath }));
    await watcher.printed(/^output/m);
    watcher.child.kill(signal);
    await eventually(() => expect([controlClients(server), clientProcesses(server)]).toEqual([[], []]));
    const screen = server.run('capture-pane', '-p');
    await eventually(() => expect(server.run('capture-pane', '-p')).not.toBe(screen));
  },
);

test('SIGKILL takes a private server with it', async () => {
  const watcher = startClient('watcher.mjs', JSON.stringify({ private: true }));
  const [, socketPath, name] = await watcher.printed(/^watching (.*\/(.+))\n/m);
  expect(processesMentioning(name)).not.toEqual([]);
  watcher.child.kill('SIGKILL');
  await eventually(() => expect([processesMentioning(name), existsSync(socketPath)]).toEqual([[], false]));
});

test('eight processes connect and close in a loop, and two are killed midway', async () => {
  const server = startServer();
  const pid = serverPid(server);
  const clients = Array.from({ length: 8 }, () => startClient('churn.mjs', server.socketPath, '12'));
  for (const [index, client] of clients.slice(0, 2).entries()) {
    await client.printed(new RegExp(`round ${3 + 4 * index}`));
    client.child.kill('SIGKILL');
  }
  const statuses = await Promise.all(clients.slice(2).map(async ({ exited }) => (await exited)[0]));
  expect(statuses).toEqual([0, 0, 0, 0, 0, 0]);
  expect(serverPid(server)).toBe(pid);
  await eventually(() => expect(controlClients(server)).toEqual([]));
});

test('making, watching and ending many sessions at once leaves the server up', async () => {
  const { server, tmux } = await connected({ command: ['cat'] });
  const pid = serverPid(server);
  await tmux.watch();
  const live = async (index) => {
    const session = await tmux.newSession({ name: `s${index}`, command: 'echo up; cat' });
    await session.windows[0].panes[0].waitForText('up');
    await session.kill();
  };
  await Promise.all(Array.from({ length: 16 }, (_, index) => live(index)));
  expect([serverPid(server), tmux.sessions.length]).toEqual([pid, 1]);
});

test('killing all the windows of a session at once leaves the server up', async () => {
  const { server, tmux } = await connected({ command: ['cat'] });
  for (let round = 0; round < 5; round++) {
    const panes = await Promise.all([1, 2, 3].map(() => tmux.spawn('cat', { session: 'doomed' })));
    await Promise.all(
      panes.map((pane) => (round % 2 ? pane.kill() : tmux.command('kill-pane', '-t', pane.id))),
    );
    await tmux.sync();
  }
  expect(server.run('list-sessions', '-F', '#S')).toBe('main');
});

test('jobs that end at the same instant leave the server up', async () => {
  const { server, jobs } = await withJobs({}, { command: ['cat'] });
  const pid = serverPid(server);
  for (let round = 0; round < 4; round++) {
    const gate = startProcess('sh', ['-c', 'exec 9>>"$0/gate"; flock 9; echo shut; read _', server.dir]);
    await gate.printed(/shut/);
    const start = () => jobs.start(['flock', '--shared', 'gate', 'true'], { cwd: server.dir });
    const started = await Promise.all([start(), start(), start()]);
    gate.child.stdin.end();
    for (const job of started) expect(await job.wait()).toMatchObject({ state: 'succeeded' });
  }
  expect(serverPid(server)).toBe(pid);
});

test("the lock shuts others out, and is freed by its holder's death", async () => {
  const server = startServer();
  const holder = await holdLock(server);
  const unlocked = () => expect.unreachable();
  const entered = withLock(localHost, server.socketPath, unlocked, async () => holder.child.killed);
  await eventually(() => expect(processesMentioning('flock -w')).not.toEqual([]));
  holder.child.kill('SIGKILL');
  expect(await entered).toBe(true);
});

test("a person's size, focus, options, hooks, buffers and environment are unchanged", async () => {
  const server = startServer({
    config: 'set-hook -g client-resized "set -g @resized 1"\nset -g automatic-rename off',
  });
  await attachPerson(server, { cols: 160, rows: 50 });
  server.run('set-buffer', 'mine', ';', 'set-environment', 'SSH_AUTH_SOCK', '/mine');
  const focus =
    '#{client_width}x#{client_height} #S #{window_id} #{window_width}x#{window_height} #{pane_id}';
  const scopes = ['-g', '-s', '-gw', '-tmain', '-wt@0', '-pt%0'];
  const everything = () => [
    server.run('list-clients', '-F', `#{?client_control_mode,,${focus}}`).trim(),
    ...scopes.map((scope) => server.run('show-options', '-H', scope)),
    server.run('list-buffers'),
    server.run('show-environment', '-t', 'main'),
  ];
  const before = everything();
  expect(before[0]).toBe('160x50 main @0 160x49 %0');

  const tmux = await connectTo(server);
  await tmux.watch();
  expect(tmux.session('main').attached).toBe(1);
  for (const session of ['main', undefined]) {
    const pane = await tmux.spawn('cat', { session, cols: 40, rows: 10 });
    await pane.paste('pasted\n'.repeat(1000));
    await pane.split();
  }
  expect(everything()).toEqual(before);
  await tmux.close();
  expect(everything()).toEqual(before);
  expect(controlClients(server)).toEqual([]);
});

test('attached counts people as they come and go', async () => {
  const { server, tmux } = await connected();
  const counted = (count) => nextEvent(tmux, 'session-changed', ({ session }) => session.attached === count);
  const [person] = await Promise.all([attachPerson(server), counted(1)]);
  const left = counted(0);
  person.child.stdin.write('\x02d');
  await Promise.all([left, once(person.child, 'exit')]);
  expect(tmux.sessions[0].attached).toBe(0);
});

test('a holder of the lock that never lets go is passed over, with a warning', async ({ skip }) => {
  if (!hasQuirk(tmuxVersion, 'crashesOnHalfConnectedClient')) skip();
  const { server, tmux } = await connected();
  await holdLock(server);
  const [{ message }] = await Promise.all([nextEvent(tmux, 'warning'), tmux.sessions[0].rename('renamed')]);
  expect(message).toContain('without the attach lock');
});

const endings = {
  'session.kill()': (_tmux, pane) => pane.window.sessions[0].kill(),
  'window.kill()': (_tmux, pane) => pane.window.kill(),
  'window.move()': (_tmux, pane) => pane.window.move({ session: 'main' }),
  'pane.kill()': (_tmux, pane) => pane.kill(),
  "exec's end": (_tmux, pane, ended) => pane.press('Enter').then(() => ended),
  'kill-pane': (tmux, pane) => tmux.command('killp', '-t', pane.id),
  'kill-window': (tmux) => tmux.command('kill-window', '-t', 'doomed:'),
  'join-pane': (tmux, pane) => tmux.command('join-pane', '-s', pane.id, '-t', '%0'),
};

test.runIf(hasQuirk(tmuxVersion, 'crashesOnHalfConnectedClient')).each(Object.keys(endings))(
  'a session that ends by %s waits for the lock, and our clients step out of it',
  async (way) => {
    const { server, tmux } = await connected({ command: ['cat'] });
    const added = nextEvent(tmux, 'pane-added');
    const ended = tmux.exec('echo up; read _', { session: 'doomed' });
    ended.catch(() => {});
    const { pane } = await added;
    await pane.waitForText('up');
    await tmux.command('switch-client', '-t', 'doomed');
    tmux.on('disconnected', expect.unreachable);

    const holder = await holdLock(server);
    const ending = endings[way](tmux, pane, ended);
    await eventually(() => expect(waitersForLock(server)).toBeGreaterThan(0));
    expect(server.run('list-sessions', '-F', '#S')).toBe('doomed\nmain');
    holder.child.kill('SIGKILL');
    await ending;
    await eventually(() => expect(server.run('list-sessions', '-F', '#S')).toBe('main'));
  },
);

test('subscriptions are held by the guard alone', async () => {
  const { server } = await connected();
  const { pid } = controlClients(server).find(({ guard }) => guard);
  const subscribers = server.run('show-messages').match(/client-\d+(?= command: refresh-client -B)/g);
  expect(new Set(subscribers)).toEqual(new Set([`client-${pid}`]));
});

test('a session that we make outlives its clients under destroy-unattached', async () => {
  const { server, tmux } = await connected({}, { session: 'main' });
  server.run('set', '-t', 'main', 'destroy-unattached', 'off', ';', 'set', '-g', 'destroy-unattached', 'on');
  await Promise.all([
    tmux.spawn('cat'),
    tmux.spawn('cat', { session: 'spawned' }),
    tmux.newSession({ name: 'made' }),
  ]);
  await tmux.close();
  expect(server.run('list-sessions', '-F', '#S')).toBe('made\nmain\nspawned');
});
