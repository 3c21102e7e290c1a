// A person at a real terminal, and their scripts, while panewire is attached to the same server.

import { once } from 'node:events';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hasQuirk } from '../../src/control/protocol/quirks.ts';
import { connectTo, nextEvent } from '../support/connected.ts';
import { attachPerson, eventually, onTerminal, startProcess } from '../support/processes.ts';
import { startRecorder } from '../support/recorder.ts';
import { startServer, tmuxPath, tmuxVersion } from '../support/server.ts';
import { addRungSession, clientSessions } from './support.ts';

const cannotShare = hasQuirk(tmuxVersion, 'cannotPressClientKey');
const config = 'set -g automatic-rename off';

/** Runs tmux as a script in the person's pane would, without a key press of theirs. */
const scriptIn = (server) => (line) => server.run('send-keys', '-t', '%0', `${tmuxPath} ${line}`, 'Enter');
/** The same, from outside any pane. */
const scriptOutside = (server) => (line) =>
  startProcess(tmuxPath, ['-S', server.socketPath, ...line.split(' ')], { env: server.env });

const scripts = {
  async 'switch-client'({ server, run }) {
    run('switch-client -t other');
    await eventually(() => expect(clientSessions(server)).toEqual(['other']));
  },
  async 'detach-client'({ run, person }) {
    run('detach-client');
    await person.exited;
  },
  async 'display-popup'({ run, person }) {
    run('display-popup expr 400000 + 24242');
    await person.printed(/424242/);
  },
  async 'command-prompt'({ run, person }) {
    run('command-prompt -p x#{a:89}zzy');
    await person.printed(/xYzzy/);
  },
};

async function withPerson(others = ['other']) {
  const server = startServer({ config });
  for (const name of others) server.run('new-session', '-d', '-s', name, 'cat');
  return { server, person: await attachPerson(server) };
}

async function bareAttachLeadsTo(server) {
  const { printed } = startProcess('script', onTerminal(server, ['attach-session']), {
    env: { ...server.env, TERM: 'xterm' },
  });
  const [, name] = await printed(/\[(\w+)\] /);
  return name;
}

const places = { 'in their pane': scriptIn, 'outside tmux': scriptOutside };
const cases = Object.keys(scripts).flatMap((name) => Object.keys(places).map((place) => [name, place]));

test.each(cases)("a script's %s %s reaches the person", async (name, place) => {
  const { server, person } = await withPerson();
  const tmux = await connectTo(server);
  await tmux.watch({ shallow: true });
  await tmux.spawn('cat');
  await scripts[name]({ server, person, run: places[place](server) });
  expect(tmux.connected).toBe(true);
});

test("a script reaches the person while we stream the person's only session", async () => {
  const { server, person } = await withPerson([]);
  const tmux = await connectTo(server);
  await tmux.watch();
  const picked = () => server.run('display', '-p', '#{client_control_mode}');
  if (cannotShare) {
    // This tmux has no way but a real key.
    expect(picked()).toBe('1');
    person.child.stdin.write(' ');
    await eventually(() => expect(picked()).toBe('0'));
  }
  await scripts['display-popup']({ person, run: scriptIn(server) });
});

test.each([
  ['classic keys', '', '%1'],
  ['extended keys', '\x1b[>4;2m', '%1'],
  ['the mouse', '\x1b[?1003h', '%1'],
  ['the mouse in the first pane', '\x1b[?1003h', '%0'],
])(
  "making the person's client the newest sends nothing to a program that takes %s",
  async (_, preamble, id) => {
    const server = startServer({ config: 'set -s extended-keys on\nset -g mouse on' });
    const first = await connectTo(server, { session: 'main' });
    const start = async (command) => {
      await (id === '%0' ? first.pane(id).respawn({ command }) : first.spawn(command));
      return first.pane(id);
    };
    const { pane, finish } = await startRecorder(first, { preamble, start });
    await pane.focus();
    await attachPerson(server);
    await connectTo(server);
    expect(`${await finish()}`).toBe('');
  },
);

test("a person's prefix key survives our attach", async () => {
  const { server, person } = await withPerson();
  person.child.stdin.write('\x02');
  await eventually(() => expect(server.run('list-clients', '-F', '#{client_prefix}')).toBe('1'));
  await connectTo(server);
  person.child.stdin.write('d');
  await once(person.child, 'exit');
});

test.each([
  ['with nobody attached', false],
  ['beside a person', true],
])('looking at everything %s keeps bell marks, and where a bare attach leads', async (_, attended) => {
  const server = startServer({ config });
  await addRungSession(server, 'rung');
  for (const name of ['old', 'latest']) server.run('new-session', '-d', '-s', name, 'cat');
  if (attended) await attachPerson(server);
  const view = () => [
    server.run('list-windows', '-a', '-F', '#S #{window_flags}'),
    server.run('display', '-p', '#S'),
  ];
  const before = view();

  const tmux = await connectTo(server);
  await tmux.watch({ shallow: true });
  expect(view()).toEqual(before);
  const seat = attended && cannotShare ? 'old' : 'main';
  expect(clientSessions(server, { control: true })).toEqual([seat, seat]);
  expect(await bareAttachLeadsTo(server)).toBe('latest');
});

test("what tmux cannot hide: a stream counts as attached, and clears its current window's bell mark", async () => {
  const server = startServer({ config });
  await addRungSession(server, 'rung');
  server.run('set-hook', '-t', 'rung', 'client-attached', 'set-option -g @hooked yes');
  await (await connectTo(server)).pane('%1').watch();
  const format = '#{session_attached} #{window_bell_flag} #{@hooked}';
  await eventually(() => expect(server.run('display', '-p', '-t', 'rung:', format)).toBe('1 0 yes'));
});

test('a stream of another session leaves the order of the sessions as it was', async () => {
  const server = startServer({ config });
  for (const name of ['streamed', 'latest']) server.run('new-session', '-d', '-s', name, 'cat');
  const tmux = await connectTo(server);
  await tmux.pane('%1').watch();
  expect(server.run('display', '-p', '#S')).toBe('latest');
  await tmux.close();
  expect(await bareAttachLeadsTo(server)).toBe('latest');
});

test('our clients join a person who is active, and make way when that person leaves', async () => {
  const { server, person } = await withPerson();
  await connectTo(server);
  await eventually(() => {
    person.child.stdin.write(' ');
    expect(clientSessions(server, { control: true })).toEqual(['main', 'main']);
  });
  person.child.stdin.write('\x02d');
  await eventually(() => expect(clientSessions(server, { control: true })).toEqual(['other', 'other']));
  await eventually(() => expect(server.run('display', '-p', '#S')).toBe('main'));
});

test.each([
  ['connect', async (server) => connectTo(server, { session: 'other' })],
  [
    'switch-client',
    async (server) => {
      const tmux = await connectTo(server);
      await tmux.command('switch-client', '-t', 'other');
      return tmux;
    },
  ],
])('a session that the caller chose with %s is kept', async (_, open) => {
  const server = startServer();
  server.run('new-session', '-d', '-s', 'other', 'cat');
  const tmux = await open(server);
  await Promise.all([
    attachPerson(server),
    nextEvent(tmux, 'session-changed', ({ session }) => session.attached),
  ]);
  await tmux.pane('%1').watch();
  await tmux.unwatch();
  expect(await tmux.command('display-message', '-p', '#S')).toEqual(['other']);
});

test.each([
  ['streamed', {}],
  ['shallow', { shallow: true }],
])('a %s pane is seen once a person has it on their screen', async (_, depth) => {
  const { server, person } = await withPerson([]);
  const gate = join(server.dir, 'gate');
  server.run('new-window', '-d', `mkfifo ${gate}; cat ${gate}; printf 'Go on? [y/N] '; read _`);
  const tmux = await connectTo(server);
  const pane = tmux.pane('%1');
  await pane.watch(depth);
  await eventually(() => expect(pane.activity.state).toBe('busy'));
  server.run('run-shell', `echo >${gate}`);
  await eventually(() => expect(pane.activity).toMatchObject({ state: 'waiting', unseen: true }));
  person.child.stdin.write('\x02n');
  await eventually(() => expect(pane.activity).toMatchObject({ state: 'waiting', unseen: false }));
});
