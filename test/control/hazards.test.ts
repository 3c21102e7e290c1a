import { expect, test } from 'vitest';
import { connected, connectTo, nextEvent } from '../support/connected.ts';
import { attachPerson, eventually, processesMentioning } from '../support/processes.ts';
import { tmuxVersion } from '../support/server.ts';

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
  await expect(confirm()).rejects.toMatchObject({ code: 'NOT_FOUND' });

  const person = await attachPerson(server);
  const renamed = nextEvent(tmux, 'window-changed', ({ window }) => window.name === 'agreed');
  const asked = confirm();
  await person.printed(/really\?/);
  expect(await tmux.command('display-message', '-p', 'free')).toEqual(['free']);
  person.child.stdin.write('y');
  await Promise.all([asked, renamed]);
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
