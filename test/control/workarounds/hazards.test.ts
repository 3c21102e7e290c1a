import { expect, test } from 'vitest';
import { connected, connectTo, nextEvent } from '../../support/connected.ts';
import { attachPerson, eventually, processesMentioning } from '../../support/processes.ts';
import { tmuxVersion } from '../../support/server.ts';

test('commands that wait do not stall other callers', async () => {
  const { server, tmux } = await connected();
  const untilSignal = `while [ ! -e ${server.dir}/go ]; do sleep 0.02; done`;
  const waiting = [
    tmux.command('wait-for', 'go'),
    tmux.command('run', untilSignal),
    tmux.command('if-shell', untilSignal, 'display -p done'),
  ];
  expect(await tmux.command('display-message', '-p', 'free')).toEqual(['free']);
  await tmux.command('wait-for', '-S', 'go');
  await tmux.command('run-shell', `touch ${server.dir}/go`);
  expect(await Promise.all(waiting)).toEqual([[], [], ['done']]);
});

test('close ends a command that is still waiting, and its client', async () => {
  const { server, tmux } = await connected();
  const waiting = tmux.command('wait-for', 'never').catch((error) => error);
  await eventually(() => expect(processesMentioning(server.socketPath).join()).toContain('source-file'));
  await tmux.close();
  expect(await waiting).toMatchObject({ code: 'DISCONNECTED', sent: true });
  expect(processesMentioning(server.socketPath).join()).not.toContain('source-file');
});

test('a prompt goes to a person, or is refused', async () => {
  const { server, tmux } = await connected();
  const confirm = () => tmux.command('confirm-before', '-p', 'really?', 'rename-window agreed');
  const others = [['command-prompt'], ['display-menu', 'a', 'a', ''], ['display-popup'], ['display-panes']];
  for (const asking of [confirm, ...others.map((command) => () => tmux.command(...command))])
    await expect(asking()).rejects.toMatchObject({ code: 'NOT_FOUND' });

  const person = await attachPerson(server);
  const renamed = nextEvent(tmux, 'window-changed', ({ window }) => window.name === 'agreed');
  const asked = confirm();
  await person.printed(/really\?/);
  expect(await tmux.command('display-message', '-p', 'free')).toEqual(['free']);
  person.child.stdin.write('y');
  await Promise.all([asked, renamed]);
});

test('of two people, a prompt goes to the one who was active last', async () => {
  const { server, tmux } = await connected();
  const [first] = [await attachPerson(server), await attachPerson(server)];
  // tmux gives the time of a client's last activity in whole seconds.
  await eventually(() => {
    first.child.stdin.write(' ');
    const times = server
      .run('list-clients', '-F', '#{?client_control_mode,,#{client_activity}}')
      .match(/\d+/g);
    expect(times[0] - times[1]).toBeGreaterThan(0);
  });
  const asked = tmux.command('confirm-before', '-p', 'really?', 'rename-window agreed');
  await first.printed(/really\?/);
  first.child.stdin.write('y');
  await asked;
});

test('a copy-mode key that opens a prompt is refused, and other keys work', async () => {
  const { tmux } = await connected();
  await tmux.command('copy-mode', '-t', '%0');
  await expect(tmux.command('send-keys', '-t', '%0', 'f')).rejects.toMatchObject({ code: 'PANE_BUSY' });
  await tmux.command('send-keys', '-t', '%0', 'q');
  expect(await tmux.command('display-message', '-p', '-t', '%0', '#{pane_in_mode}')).toEqual(['0']);
});

test.skipIf(tmuxVersion < '3.3')('pasting into a dead pane fails, and leaves no buffer', async () => {
  const { server, tmux } = await connected();
  const pane = await tmux.spawn('true');
  await pane.waitForExit();
  await expect(pane.paste('x'.repeat(3000))).rejects.toMatchObject({ code: 'PANE_GONE' });
  expect(server.run('list-buffers')).toBe('');
  await tmux.command('set-buffer', 'text');
  await expect(tmux.command('paste-buffer', '-t', pane.id)).rejects.toMatchObject({ code: 'COMMAND_FAILED' });
});

test('respawning a flooding pane that two connections watch leaves the server up', async () => {
  const { server, tmux } = await connected({ command: ['yes'] });
  const pid = server.run('display', '-p', '#{pid}');
  await (await connectTo(server)).watch();
  const [pane] = tmux.panes;
  for (let round = 0; round < 12; round++) {
    await nextEvent(pane, 'output');
    await (round % 2 ? pane.respawn() : tmux.command('respawn-window', '-k', '-t', pane.window.id));
  }
  expect(server.run('display', '-p', '#{pid}')).toBe(pid);
});

test.each([
  ['-A', '%0:off'],
  ['-f', 'no-output'],
])('refresh-client %s %s is refused', async (...flags) => {
  const { tmux } = await connected();
  await expect(tmux.command('refresh-client', ...flags)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
});

test.for(['split-window', 'new-pane'])('%s -W waits in a client of its own', async (name, { skip }) => {
  const { server, tmux } = await connected();
  if (!new RegExp(`^${name} .*\\[-\\w*W`, 'm').test(server.run('list-commands'))) skip();
  const added = nextEvent(tmux, 'pane-added');
  const waiting = tmux.command(name, '-W', 'read _');
  const { pane } = await added;
  expect(await tmux.command('display-message', '-p', 'free')).toEqual(['free']);
  await pane.press('Enter');
  await waiting;
});

test('run-shell gives its output, except on the versions that show it in a pane', async () => {
  const { tmux } = await connected();
  expect(await tmux.command('run-shell', 'echo said')).toEqual(/^3\.[34]/.test(tmuxVersion) ? [] : ['said']);
});
