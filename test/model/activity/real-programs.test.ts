import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { supervised } from '../../../src/api/launch/program.ts';
import { connected, connectTo, nextEvent } from '../../support/connected.ts';
import { startServer } from '../../support/server.ts';
import { inState, program, restingPane } from './panes.ts';

describe.each([
  ['with the probe', {}],
  ['with no probe', { probe: false }],
])('%s', (_name, options) => {
  test('a silent command is busy until its last output', async () => {
    const { pane, states } = await restingPane(undefined, options);
    await pane.submit('sleep 2.5; echo fin');
    expect(await pane.waitForIdle()).toMatchObject({ state: 'idle', unseen: true });
    expect((await pane.screen()).lines).toContain('fin');
    expect(states).toEqual(['busy', 'idle']);
  });

  test('a prompt under a ticking timer is busy until the timer stops', async () => {
    const { pane, states } = await restingPane(undefined, options);
    await pane.submit(`node '${program('status-line.mjs')}' elapsed 200 5`);
    expect(await pane.waitForIdle()).toMatchObject({ state: 'waiting', prompt: '>' });
    expect((await pane.screen()).lines).toContain('Stopped');
    expect(states).toEqual(['busy', 'waiting']);
  });

  test('a question is waiting, and a run does not type into it', async () => {
    const { pane } = await restingPane(undefined, options);
    await pane.submit(`read -p 'Proceed? [y/N] '`);
    expect(await pane.waitForIdle()).toMatchObject({
      state: 'waiting',
      prompt: 'Proceed? [y/N]',
      promptKind: 'yes-no',
    });
    await expect(pane.run('yes')).rejects.toMatchObject({ code: 'PANE_BUSY' });
    expect((await pane.screen()).lines.at(-1)).toBe('Proceed? [y/N]');
  });

  test('a wait never ends on the state from before the input', async () => {
    const { pane } = await restingPane(undefined, options);
    for (let round = 0; round < 20; round++) {
      await pane.send(`sleep 0.01; echo $((${round} + 1000)){Enter}`);
      await pane.waitForIdle();
      expect((await pane.screen()).lines.slice(-2)).toEqual([`${round + 1000}`, '$']);
    }
  });
});

test.each(['bash --norc', 'zsh -f', 'dash'])(
  'input typed ahead of a slow %s is waited for',
  async (shell) => {
    const { server, tmux } = await connected();
    const pane = await tmux.spawn(`sleep 0.3; exec ${shell}`, { cwd: server.dir });
    await pane.send('sleep 0.3; touch done{Enter}');
    expect((await pane.waitForIdle()).state).toBe('idle');
    expect(existsSync(join(server.dir, 'done'))).toBe(true);
  },
);

test('all of a flood is on the screen when the wait ends', async () => {
  const { pane } = await restingPane(['dash']);
  await pane.submit('seq 200000');
  await pane.waitForIdle();
  expect((await pane.screen()).lines.at(-2)).toBe('200000');
});

test('even an instant command is reported as work, until acknowledged', async () => {
  const { pane, states } = await restingPane();
  await pane.submit(':');
  expect((await pane.waitForIdle()).unseen).toBe(true);
  expect(states).toEqual(['busy', 'idle']);
  pane.acknowledge();
  expect(pane.activity).toMatchObject({ state: 'idle', unseen: false });
});

test("typing, a person's or ours, and a resize are not work", async () => {
  const { server, pane, states } = await restingPane();
  for (const key of 'echo what: 123') server.run('send-keys', '-t', pane.id, '-l', key);
  await pane.waitForText('what: 123');
  await pane.type(' more? ');
  server.run('resize-window', '-t', pane.id, '-x', '60');
  expect((await pane.waitForIdle()).state).toBe('idle');
  expect(states).toEqual([]);
});

test('a command that a person enters is followed by events alone', async () => {
  const { server, pane } = await restingPane();
  const started = inState(pane, 'busy');
  server.run('send-keys', '-t', pane.id, 'sleep 600', 'Enter');
  expect((await started).unseen).toBe(false);
  const ended = inState(pane, 'idle');
  server.run('send-keys', '-t', pane.id, 'C-c');
  expect(await ended).toMatchObject({ previous: 'busy', evidence: 'process', unseen: true });
});

test('a program that starts to read without printing is noticed', async () => {
  const { pane } = await restingPane();
  await pane.submit('sleep 0.5; cat');
  expect(await pane.waitForIdle()).toMatchObject({ state: 'waiting', evidence: 'process' });
});

test('each question of a series is reported, without its half-typed answer', async () => {
  const { pane } = await restingPane(['sh', '-c', 'printf "First: "; read a; printf "Second: "; read b']);
  await pane.type('half');
  expect((await pane.waitForIdle()).prompt).toBe('First:');
  await pane.press('Enter');
  expect((await pane.waitForIdle()).prompt).toBe('Second:');
  await pane.press('Enter');
  await pane.waitForExit();
  expect(await pane.waitForIdle()).toMatchObject({ state: 'exited', evidence: 'exit' });
});

test('a spawned program is busy until it ends', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn('sleep 0.5');
  expect((await pane.waitForIdle()).state).toBe('exited');
});

test('the wrapper that outlives a spawned program is not taken for a question', async () => {
  const server = startServer();
  const argv = supervised(['printf', 'Result: '], 'token', 1000);
  const id = server.run(
    'new-window',
    '-d',
    '-P',
    '-F',
    '#{pane_id}',
    'sh',
    '-c',
    'read go; exec "$@"',
    'sh',
    ...argv,
  );
  const pane = (await connectTo(server)).pane(id);
  await pane.press('Enter');
  expect((await pane.waitForIdle()).state).toBe('exited');
});

test('shell marks are the evidence where there are some', async () => {
  const { pane } = await restingPane();
  await pane.submit(String.raw`PS1='\[\e]133;D\a\e]133;A\a\]ok \[\e]133;B\a\]'; PS0='\e]133;C\a'`);
  expect(await pane.waitForIdle()).toMatchObject({ state: 'idle', evidence: 'mark' });
  await pane.submit('sleep 600');
  await vi.waitUntil(() => pane.activity.state === 'busy' && pane.activity.evidence === 'mark', 50_000);
  await pane.press('Ctrl-c');
  await pane.waitForIdle();
  await pane.submit(`read -p 'Name: '`);
  expect(await pane.waitForIdle()).toMatchObject({ state: 'waiting', prompt: 'Name:' });
});

test('a failing probe only weakens the evidence', async () => {
  const foreground = () => Promise.reject(new Error('no access'));
  const { pane } = await restingPane(undefined, { probe: { foreground } });
  expect(pane.activity).toMatchObject({ state: 'idle', evidence: 'output' });
});

test('a shell that marks only its prompts is busy with a command typed ahead', async () => {
  const { server, pane } = await restingPane();
  await pane.submit(String.raw`PS1='\[\e]133;A\a\]$ '`);
  await pane.send('true\nsleep 0.5; touch done\n');
  await pane.waitForIdle();
  expect(existsSync(join(server.dir, 'done'))).toBe(true);
});

test('a notification becomes an event', async () => {
  const { pane } = await restingPane();
  const notified = nextEvent(pane, 'notification');
  await pane.submit(String.raw`printf '\e]777;notify;Build;done\a'`);
  expect(await notified).toMatchObject({ title: 'Build', body: 'done' });
});

test('panes that were there before the connection are judged at once', async () => {
  const server = startServer();
  const open = (command) => server.run('new-window', '-d', '-P', '-F', '#{pane_id}', command);
  const [asking, sleeping] = [open('printf "Sure? "; read x'), open('sleep 600')];
  const tmux = await connectTo(server);
  await tmux.watch();
  expect(tmux.pane(sleeping).activity.state).toBe('busy');
  expect(await tmux.pane(asking).waitForIdle()).toMatchObject({ state: 'waiting', prompt: 'Sure?' });
});

test("a user's rule, written as JSON would be, outranks the kernel", async () => {
  const rules = [
    { program: 'deployer', match: { title: '^deploy' }, waiting: [{ screen: '(?i)approve in the browser' }] },
  ];
  const command = String.raw`printf '\033]2;deploy\007Approve in the browser\n'; sleep 600`;
  const { pane } = await restingPane(command, { rules });
  expect(pane.activity).toMatchObject({ state: 'waiting', evidence: 'rule', program: 'deployer' });
});
