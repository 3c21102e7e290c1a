import { expect, onTestFinished, test, vi } from 'vitest';
import { Backoff } from '../../src/common/timing.ts';
import { connected, nextEvent } from '../support/connected.ts';
import { controlClients, eventually } from '../support/processes.ts';
import { treeOfModel, treeOfServer } from '../support/tree.ts';
import { failureOf } from './support.ts';

const config = 'set -g automatic-rename off';

function killClients(server, which = (_client) => true) {
  for (const { pid } of controlClients(server).filter(which)) process.kill(pid, 'SIGKILL');
}

test('after its clients are killed, handles, waits, screens and subscriptions carry on', async () => {
  const { server, tmux } = await connected({ config });
  const pane = await tmux.spawn('cat');
  const waiting = pane.waitForText('while away');
  const reported = new Promise((resolve) =>
    tmux.subscribe('#{@news}', ({ value }) => value && resolve(value)),
  );
  await tmux.sync();
  const events = ['disconnected', 'window-added', 'reconnected'].map((name) => nextEvent(tmux, name));

  killClients(server);
  server.run(
    'send-keys',
    '-t',
    pane.id,
    'while away',
    ';',
    'new-window',
    '-t',
    'main:',
    ';',
    'set',
    '-g',
    '@news',
    'yes',
  );
  const [down, , up] = await Promise.all(events);
  expect([down.reconnecting, up.restarted, tmux.pane(pane.id)]).toEqual([true, false, pane]);
  expect(treeOfModel(tmux)).toEqual(treeOfServer(server));
  await waiting;
  expect(await reported).toBe('yes');
  await pane.type(' and back');
  await pane.waitForText('while away and back');
});

test.each(['on', 'off'])(
  'survives the end of the attached session (detach-on-destroy %s)',
  async (setting) => {
    const { server, tmux } = await connected({ config: `set -g detach-on-destroy ${setting}` });
    const pane = await tmux.spawn('cat');
    const removed = nextEvent(tmux, 'session-removed');
    server.run('kill-session', '-t', 'main');
    expect((await removed).session.name).toBe('main');
    await pane.type('still here');
    await pane.waitForText('still here');
  },
);

test('replaces a lost guard and a lost stream without a word', async () => {
  const { server, tmux } = await connected();
  const pane = await tmux.spawn('cat');
  const [primary] = controlClients(server);
  tmux.on('disconnected', expect.unreachable);
  const redrawn = nextEvent(pane, 'gap').then(() => pane.screen());
  killClients(server, ({ pid }) => pid !== primary.pid);
  await redrawn;
  await pane.type('streamed');
  await pane.waitForText('streamed');
  await eventually(() => expect(controlClients(server).filter(({ guard }) => guard)).toHaveLength(1));
});

test('a request in flight fails with sent, and is not sent again', async () => {
  const { server, tmux } = await connected({
    config: 'set-hook -g after-set-buffer "wait-for -S held ; wait-for go"',
  });
  const requests = [tmux.command('set-buffer', '-ab', 'log', 'x'), failureOf(tmux.command('list-panes'))];
  server.run('wait-for', 'held');
  const back = nextEvent(tmux, 'reconnected');
  killClients(server);
  requests[0].catch(() => {});
  expect(await requests[1]).toMatchObject({ code: 'DISCONNECTED', sent: true });
  await back;
  expect(server.run('show-buffer', '-b', 'log')).toBe('x');
});

test('after a server restart, old handles are dead and the new %0 is untouched', async () => {
  const { server, tmux } = await connected({ command: ['cat'] });
  const [[old], [oldWindow]] = [tmux.panes, tmux.windows];
  await old.watch();
  const waits = [old.waitForText('never'), old.waitForExit()].map(failureOf);
  const back = nextEvent(tmux, 'reconnected');
  process.kill(Number(server.run('display', '-p', '#{pid}')), 'SIGKILL');
  await eventually(server.start);

  expect(await back).toEqual({ restarted: true });
  const uses = [old.type('x'), old.run('x'), old.kill(), old.respawn(), old.split()].map(failureOf);
  for (const failure of await Promise.all([...waits, ...uses]))
    expect(failure).toMatchObject({ code: 'PANE_GONE' });
  await expect(oldWindow.kill()).rejects.toMatchObject({ code: 'NOT_FOUND' });
  expect(tmux.pane('%0')).not.toBe(old);
  expect(treeOfModel(tmux)).toEqual(treeOfServer(server));
  expect(server.run('capture-pane', '-p').trim()).toBe('');
});

test('waits for a server, and never starts one', async () => {
  const { server, tmux } = await connected();
  const gone = nextEvent(tmux, 'session-removed');
  server.stop();
  await gone;
  await expect(tmux.command('list-panes')).rejects.toMatchObject({ code: 'DISCONNECTED', sent: false });
  await expect(tmux.spawn()).rejects.toMatchObject({ code: 'DISCONNECTED' });
  expect(() => server.run('list-sessions')).toThrow(/no server running/);

  const back = nextEvent(tmux, 'reconnected');
  server.start();
  await back;
  expect(tmux.sessions.map(({ name }) => name)).toEqual(['main']);
});

test('with reconnect off, a loss is the end', async () => {
  const { server, tmux } = await connected({}, { reconnect: false });
  const waiting = failureOf(tmux.panes[0].waitForText('never'));
  await tmux.watch();
  killClients(server, ({ guard }) => !guard);
  expect(await waiting).toMatchObject({ code: 'DISCONNECTED' });
  await eventually(() => expect(controlClients(server)).toEqual([]));
  expect(tmux.connected).toBe(false);
});

test('a request waits for a reconnect, but not for ever', async () => {
  const { server, tmux } = await connected();
  const down = nextEvent(tmux, 'disconnected');
  killClients(server);
  await down;
  expect(await tmux.command('list-sessions', '-F', '#S')).toEqual(['main']);

  // The survey of each reconnect now waits, as it would on a dead link.
  server.run('set-hook', '-g', 'after-list-sessions', 'wait-for never');
  const downAgain = nextEvent(tmux, 'disconnected');
  killClients(server);
  await downAgain;
  expect(await failureOf(tmux.command('list-panes'))).toMatchObject({ code: 'DISCONNECTED', sent: false });
});

test('the pauses between tries start at none, and double up to 2 s', () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const backoff = new Backoff();
  const pauses = Array.from({ length: 10 }, () => {
    const start = Date.now();
    backoff.schedule(() => {});
    vi.runAllTimers();
    return Date.now() - start;
  });
  expect(pauses).toEqual([0, 25, 50, 100, 200, 400, 800, 1600, 2000, 2000]);
});
