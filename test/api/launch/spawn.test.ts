import { expect, test } from 'vitest';
import { mustLeadSession, supervised } from '../../../src/api/launch/program.ts';
import { connected, nextEvent } from '../../support/connected.ts';
import { eventually, processesMentioning } from '../../support/processes.ts';
import { tmuxVersion } from '../../support/server.ts';

test('a program that prints and exits at once loses nothing', async () => {
  const { tmux } = await connected({}, { session: 'main' });
  const output = new Map();
  tmux.on('output', ({ pane, data }) => output.set(pane, (output.get(pane) ?? '') + Buffer.from(data)));
  for (let round = 0; round < 20; round++) {
    const pane = await tmux.spawn('seq 3000; echo boom; exit 3');
    expect(await pane.waitForExit()).toEqual({ exitCode: 3 });
    expect(output.get(pane)).toMatch(/^1\r\n[\s\S]*\n3000\r\nboom\r\n/);
    expect((await pane.screen()).lines.at(-1)).toBe('boom');
    expect([pane.exitCode, pane.activity.state]).toEqual([3, 'exited']);
  }
});

test('an array is literal, and the program has its size from the start', async () => {
  const { tmux } = await connected();
  const script = 'stty size; printf "<%s>" "$@" "$GREETING"; pwd';
  const pane = await tmux.spawn(['sh', '-c', script, 'sh', '$HOME', 'a;', ''], {
    cols: 150,
    rows: 11,
    env: { GREETING: 'hi #{pid}' },
  });
  await pane.waitForExit();
  expect((await pane.screen()).lines).toEqual(['11 150', `<$HOME><a;><><hi #{pid}>${process.cwd()}`]);
});

test.each([
  ['a missing program', ['no-such-program'], 127],
  ['a signal', 'kill -TERM $$', 143],
])('gives the status for %s', async (_, command, exitCode) => {
  const { tmux } = await connected();
  const exit = nextEvent(tmux, 'exit');
  const pane = await tmux.spawn(command);
  expect(await exit).toEqual({ pane, exitCode });
});

test('the program is the foreground job: it is named, outlives Ctrl-Z, and Ctrl-C ends it', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn(['cat']);
  await pane.waitForIdle();
  expect(pane.command).toBe('cat');
  await pane.press('Ctrl-z');
  await pane.waitForIdle();
  await pane.submit('twice');
  await pane.waitForText(/twice\ntwice/);
  await pane.press('Ctrl-c');
  expect(await pane.waitForExit()).toEqual({ exitCode: 130 });
});

test.each([
  ['a signal', ['sh', '-c', 'echo ready; read _; kill -KILL $$'], 'Enter', 137],
  ['Ctrl-C', ['sh', '-c', 'echo ready; exec cat'], 'Ctrl-c', 130],
])('the supervisor reports %s where sh is bash', async (_, argv, key, exitCode) => {
  const { tmux } = await connected();
  const [, ...args] = supervised(argv, 'token', 100);
  const pane = await tmux.spawn(['bash', '--posix', ...args]);
  await pane.waitForText('ready');
  let output = '';
  pane.on('output', ({ data }) => {
    output += Buffer.from(data);
  });
  await pane.press(key);
  expect(await pane.waitForExit()).toEqual({ exitCode });
  expect(output).toContain(`;token;${exitCode}`);
  expect(output).not.toContain('Killed');
});

test.skipIf(tmuxVersion < '3.3').each([['bash --norc'], [['env', 'PS1=$ ', 'bash', '--norc']]])(
  'closing %j ends its background jobs',
  async (command) => {
    const { tmux } = await connected();
    const job = `sleep 600.${process.pid}`;
    for (let round = 0; round < 4; round++) {
      const pane = await tmux.spawn(command);
      expect((await pane.run('echo $$')).output).toBe(String(pane.pid));
      await pane.run(`${job} &`);
      await eventually(() => expect(processesMentioning(job)).toHaveLength(1));
      await pane.kill();
      await eventually(() => expect(processesMentioning(job)).toEqual([]));
    }
  },
);

test('a bash that has work of its own keeps the supervisor', () => {
  const programs = [
    'bash -c make',
    'bash build.sh',
    'bash --version',
    'bash --rcfile a;make',
    ['bash', '-lc', 'make'],
    ['bash --norc'],
  ];
  expect(programs.filter(mustLeadSession)).toEqual([]);
});

test('respawn starts afresh, with its own exit', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn('echo first; cat');
  await pane.waitForText('first');
  await pane.respawn('echo second; exit 4');
  expect(await pane.waitForExit()).toEqual({ exitCode: 4 });
  expect((await pane.screen()).text).toBe('second');
  if (tmuxVersion < '3.3') return;
  const exitedAgain = nextEvent(pane, 'exit');
  await pane.respawn();
  expect(await exitedAgain).toEqual({ pane, exitCode: 4 });
});

test('a secret in env reaches the program and nothing else', async () => {
  const { server, tmux } = await connected();
  const secret = `secret-${Math.random()}`;
  const pane = await tmux.spawn('echo "got ${#TOKEN}"; cat', { env: { TOKEN: secret } });
  await pane.waitForText(`got ${secret.length}`);
  expect(processesMentioning(secret)).toEqual([]);
  expect(server.run('show-environment', '-g', ';', 'show-environment', '-t', 'panewire')).not.toContain(
    secret,
  );
  expect((await tmux.exec('echo "<$TOKEN>"')).output).toBe('<>');
});

test.each([
  ['', {}],
  [[], {}],
  ['true', { cwd: '/no/such/directory' }],
  ['true', { cols: 0 }],
  ['true', { env: { 'A=B': 'c' } }],
])('refuses %j with %j, and leaves no window', async (command, options) => {
  const { server, tmux } = await connected();
  await expect(tmux.spawn(command, options)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  expect(server.run('list-panes', '-a', '-F', '#{pane_id}')).toBe('%0');
});
