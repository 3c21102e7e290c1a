import { appendFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LISTENER, withServer } from '../cli/support.ts';
import { fixture } from '../support/processes.ts';
import { mcp } from './support.ts';

test("a command has the caller's tools, no pager, a wide pane and the stated directory", async () => {
  const context = withServer();
  const { dir, env } = context;
  mkdirSync(join(dir, 'venv'));
  writeFileSync(join(dir, 'venv', 'own-tool'), '#!/bin/sh\necho found', { mode: 0o755 });
  writeFileSync(join(dir, 'lines'), 'line\n'.repeat(100));
  const { use } = await mcp(context, { env: { PATH: `${dir}/venv:${env.PATH}` } });
  const output = async (command, more = {}) => (await use('run', { command, ...more })).output;

  expect(await output('own-tool')).toBe('found');
  expect((await output('git diff --no-index /dev/null lines')).match(/^\+line$/gm)).toHaveLength(100);
  expect(Number(await output('tput cols'))).toBeGreaterThanOrEqual(160);
  await output('cd venv');
  expect([await output('pwd'), await output('pwd', { cwd: dir })]).toEqual([join(dir, 'venv'), dir]);
  expect(await output('\ufeffecho one\r\necho two\r\n')).toBe('one\ntwo');
});

test('a run that starts a shell says so, and how to go on', async () => {
  const { use } = await mcp(withServer());
  expect(await use('run', { command: 'bash --norc', timeout: 0 })).toMatchObject({
    state: 'idle',
    next: expect.stringMatching(/shell of its own.*"exit"/),
  });
  expect((await use('send', { text: 'echo $((6 * 7))' })).text).toMatch(/^42$/m);
  expect((await use('send', { text: 'exit 3' })).exitCode).toBe(3);
  expect((await use('run', { command: 'echo free' })).output).toBe('free');
});

test('splits a pane, and waits for a port or for the first of several panes', async () => {
  const context = withServer();
  const { use } = await mcp(context);
  const { paneId } = await use('split', { pane: '%0', command: LISTENER, direction: 'right', size: '50%' });
  expect(context.server.run('list-panes', '-t', 'main:', '-F', '#{pane_id}')).toBe(`%0\n${paneId}`);
  const { ports } = await use('wait', { pane: paneId, until: 'port' });
  expect(await use('wait', { panes: ['%0', paneId], pattern: '^\\d+$' })).toMatchObject({
    paneId,
    match: `${ports}`,
  });
  expect(await use('wait', { panes: [paneId], timeout: 100 })).toEqual({ timedOut: true });
});

test('asks a REPL, reads the rest of a long reply, and chooses from the menu of a run', async () => {
  const { use } = await mcp(withServer());
  const { paneId: pane } = await use('open', { command: ['python3', '-q'] });
  expect(await use('ask', { pane, text: '6 * 7' })).toMatchObject({ reply: '42', waitingIn: 'repl' });
  const long = await use('ask', { pane, text: 'print("0123456789" * 2000)' });
  expect(long.truncated).toBe(true);
  expect((await use('read', JSON.parse(/read with (\{.*\})/.exec(long.reply)[1]))).text).toMatch(
    /^(0123456789){1600}$/,
  );

  const asking = await use('run', {
    command: `${process.execPath} ${fixture('programs/clack-form.mjs')} select; (exit 5)`,
  });
  expect(asking.choices.map(({ label }) => label.toLowerCase())).toContain('green');
  expect(await use('choose', { choice: 'green' })).toMatchObject({
    exitCode: 5,
    output: expect.stringContaining('green'),
  });
});

test('a run that is slow to start is busy, and then gives its result', async () => {
  const context = withServer();
  appendFileSync(join(context.dir, '.bash_profile'), `PS0='$(while [ -e ~/hold ]; do sleep 0.05; done)'\n`);
  const { use } = await mcp(context);
  await use('run', { command: 'true' });
  const hold = join(context.dir, 'hold');
  writeFileSync(hold, '');
  expect(await use('run', { command: 'echo ran', timeout: 5000 })).toMatchObject({ state: 'busy' });
  rmSync(hold);
  expect(await use('wait')).toMatchObject({ exitCode: 0, output: 'ran' });
});
