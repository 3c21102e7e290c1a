// A user's hooks, options and aliases.

import { setMaxListeners } from 'node:events';
import { expect, test } from 'vitest';
import { builtIn, spellingsOf } from '../../src/control/protocol/command-names.ts';
import { withJobs } from '../api/jobs/support.ts';
import { connected, connectTo, nextEvent } from '../support/connected.ts';
import { attachPerson, eventually } from '../support/processes.ts';
import { startServer, tmuxPath, tmuxVersion } from '../support/server.ts';
import { failureOf } from './support.ts';

const panesOf = (server) => server.run('list-panes', '-a', '-F', '#{pane_id}');

test.each([
  'command-prompt -p name',
  'confirm-before "display x"',
  'display-popup',
  'wait-for never',
  'run-shell "sleep 40"',
])('a hook that runs %s after a new window or pane holds up nothing', async (hook) => {
  const server = startServer();
  for (const name of ['new-window', 'new-session', 'split-window'])
    server.run('set-hook', '-g', `after-${name}`, hook);
  const tmux = await connectTo(server);
  tmux.on('disconnected', expect.unreachable);
  for (const session of ['main', 'fresh'])
    expect(await tmux.exec('echo done', { session })).toMatchObject({ output: 'done', exitCode: 0 });
  const added = await tmux.panes[0].split({ command: 'cat' });
  expect(await tmux.command('display-message', '-p', '-t', added.id, '#{window_panes}')).toEqual(['2']);
});

test("a hook's prompt reaches the person", async () => {
  const server = startServer({ config: "set-hook -g after-new-window 'command-prompt -p xyzzy'" });
  server.run('new-session', '-d', '-s', 'other', 'cat');
  const person = await attachPerson(server);
  const tmux = await connectTo(server);
  await Promise.all([tmux.spawn('cat', { session: 'other' }), person.printed(/xyzzy/)]);
});

test('a client on which a hook prompts is replaced, and the cause is named', async () => {
  const { tmux } = await connected({
    command: ['cat'],
    config: "set-hook -g after-select-layout 'command-prompt -p name'",
  });
  const events = Promise.all([nextEvent(tmux, 'warning'), nextEvent(tmux, 'reconnected')]);
  await tmux.command('select-layout', 'tiled');
  const named = { message: expect.stringContaining('ran command-prompt') };
  expect(await failureOf(tmux.command('list-panes'))).toMatchObject({ code: 'DISCONNECTED', ...named });
  expect((await events)[0]).toMatchObject(named);
  expect(await tmux.command('list-sessions', '-F', '#S')).toEqual(['main']);
});

test('a prompt inside an alias is treated like one in a hook', async () => {
  const { tmux } = await connected({
    command: ['cat'],
    config: "set -sa command-alias 'askme=command-prompt -p name'",
  });
  expect(await failureOf(tmux.command('askme'))).toMatchObject({
    code: 'DISCONNECTED',
    message: expect.stringContaining('ran command-prompt'),
  });
  expect(await tmux.command('list-sessions', '-F', '#S')).toEqual(['main']);
});

test('while a hook holds the queue, every timeout and abort holds, and a warning names it', async () => {
  const { server, tmux } = await connected(
    { config: "set-hook -g after-select-layout 'wait-for go'" },
    { session: 'main' },
  );
  const [unwatched] = tmux.panes;
  const watched = await tmux.spawn();
  await watched.waitForIdle();
  const warned = nextEvent(tmux, 'warning');
  // Inside if-shell, the command takes the primary client even if a pane has just printed.
  void tmux.command('if-shell', '-F', '1', 'select-layout tiled');

  const waits = (options) => [
    tmux.exec('true', options),
    ...[watched, unwatched].flatMap((pane) => [
      pane.run('true', options),
      pane.waitForText('never', options),
      pane.waitForOutput('never', options),
      pane.waitForExit(options),
      pane.waitForPort(options),
      pane.ask('true', options),
    ]),
    tmux.waitForAny([unwatched], options),
    unwatched.waitForIdle(options),
    unwatched.waitForStable(options),
  ];
  for (const failure of await Promise.all(waits({ timeout: 200 }).map(failureOf)))
    expect(failure).toMatchObject({ code: 'TIMEOUT' });
  const signal = AbortSignal.timeout(200);
  setMaxListeners(0, signal);
  for (const failure of await Promise.all(
    [...waits({ signal }), tmux.spawn('cat', { signal }), unwatched.type('x', { signal })].map(failureOf),
  ))
    expect(failure).toBe(signal.reason);
  expect((await warned).message).toContain('wait-for');

  server.run('wait-for', '-S', 'go');
  await tmux.sync();
  await eventually(() => expect(panesOf(server)).toBe(`%0\n${watched.id}`));
});

test.each([
  ['at once', 'split-window -d -h cat'],
  ['from a script', `run-shell -b "tmux -S #{socket_path} split-window -d -t #{pane_id} cat"`],
])('a side pane that a hook adds %s keeps no window of an exec or a job', async (_, hook) => {
  const { server, tmux, jobs } = await withJobs();
  server.run('set-hook', '-g', 'after-new-window', hook.replace('tmux -S', `${tmuxPath} -S`));
  await tmux.exec('sleep 0.5', { session: 'main' });
  await (await jobs.start('sleep 0.5', { session: 'main' })).wait();
  await eventually(() => expect(panesOf(server)).toBe('%0'));
  const { window } = await tmux.spawn('cat', { session: 'main' });
  await eventually(() => expect(window.panes).toHaveLength(2));
});

test('a name that a caller gave holds under allow-rename', async () => {
  const { tmux } = await connected({ config: 'set -g allow-rename on' });
  const program = String.raw`read _; printf '\033kown\033\\renamed'; cat`;
  const panes = await Promise.all([{ name: 'app' }, {}, {}].map((options) => tmux.spawn(program, options)));
  await panes[1].window.rename('later');
  for (const pane of panes) {
    await pane.press('Enter');
    await pane.waitForText('renamed');
  }
  await tmux.sync();
  expect(panes.map(({ window }) => window.name)).toEqual(['app', 'later', 'own']);
});

const COMMANDS = `attach-session capture-pane detach-client display-message has-session if-shell kill-pane
  list-clients list-panes list-sessions list-windows load-buffer new-session new-window paste-buffer
  refresh-client respawn-pane run-shell send-keys set-buffer set-environment set-option show-environment
  show-hooks source-file switch-client`.split(/\s+/);

test.each([
  ['their names, whole or less a letter', (name) => [name, name.slice(0, -1)]],
  ['the spellings in use', (name) => [builtIn(name)]],
])('no alias captures our commands: %s', async (_, aliasesOf) => {
  const server = startServer();
  const aliases = COMMANDS.flatMap(aliasesOf).filter((name) => name !== 'set-option');
  server.run(
    ...aliases.flatMap((name) => [';', 'set', '-sa', 'command-alias', `${name}=list-buffers -F`]).slice(1),
  );
  const tmux = await connectTo(server);
  expect(await tmux.exec('echo $A', { env: { A: 'a' } })).toMatchObject({ output: 'a', exitCode: 0 });
  const pane = await tmux.spawn('cat');
  await pane.paste('pasted\n'.repeat(1000));
  // Its echo can be pushed off the screen by the copy of the paste. The copy of the line comes last.
  await pane.send('typed{Enter}');
  await pane.waitForText('typed');
  await tmux.close();
  expect(server.run('lsc')).toBe('');
});

test('an alias that a caller adds later captures nothing', async () => {
  const { tmux } = await connected();
  await tmux.command('set-option', '-sa', 'command-alias', `${builtIn('list-windows')}=list-buffers`);
  await tmux.sync();
  expect(tmux.windows).toHaveLength(1);
});

test('aliases for every spelling of a command are named', async () => {
  const config = spellingsOf('list-windows').map((name) => `set -sa command-alias ${name}=lsb`);
  const failure = await failureOf(connectTo(startServer({ config: config.join('\n') })));
  expect(failure).toMatchObject({
    code: 'CONNECT_FAILED',
    message: expect.stringMatching(/alias.*list-windows/),
  });
});

test("each spelling of a command is a prefix of no other of tmux's", () => {
  const names = startServer().run('list-commands', '-F', '#{command_list_name}').split('\n');
  const spelt = names.filter((name) => builtIn(name) !== name);
  expect(spelt.length).toBeGreaterThan(50);
  for (const name of spelt) {
    for (const prefix of spellingsOf(name).filter((spelling) => spelling.includes('-')))
      expect(names.filter((other) => other.startsWith(prefix))).toEqual([name]);
  }
});

test.skipIf(tmuxVersion < '3.4')('an alias that somebody else adds later is soon avoided', async () => {
  const { server, tmux } = await connected();
  const spelling = builtIn('kill-window');
  server.run('set', '-sa', 'command-alias', `${spelling}=list-buffers`);
  await eventually(() => expect(builtIn('kill-window')).not.toBe(spelling));
  await (await tmux.spawn('cat')).window.kill();
  expect(panesOf(server)).toBe('%0');
});
