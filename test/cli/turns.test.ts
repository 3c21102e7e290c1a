import { expect, test } from 'vitest';
import { fixture } from '../support/processes.ts';
import { BIN, withServer } from './support.ts';

test('ask prints the reply alone, also after a timeout, and a question goes to standard error', async () => {
  const { call, ok, client } = withServer();
  const service = await client();
  await service.call('run', { pane: '%0', command: 'mkfifo gate' });
  await service.call('new', { name: 'repl', command: ['python3', '-q'] });
  expect(await call('ask', 'repl', '6 * 7')).toEqual({ status: 0, stdout: '42\n', stderr: '' });

  expect(await call('ask', 'repl', 'print(open("gate").read())', '--timeout', '3s')).toMatchObject({
    status: 124,
    stderr: expect.stringMatching(/try: panewire .* reply %1/),
  });
  await service.call('run', { pane: '%0', command: 'printf late > gate' });
  expect(await ok('reply', 'repl')).toBe('late');
  expect(await ok('read', 'repl', '--last-reply')).toBe('late');

  expect(await call('ask', 'repl', '-', { input: 'x = input("Go on? [y/N] ")\r\n' })).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(/asks: Go on\?.*Yes.*No/s),
  });
});

test("status shows a menu's choices, and choose picks one by its label", async () => {
  const { call, ok, json, client } = withServer();
  const service = await client();
  const text = `${process.execPath} ${fixture('programs/clack-form.mjs')} select`;
  await service.call('submit', { pane: '%0', text, waitIdle: true });
  expect(await ok('status', '%0')).toMatch(/^in +question\n.*^choices +> \w+\n +green$/ims);
  expect((await json('choose', '%0', 'purple')).error).toMatchObject({
    code: 'NOT_FOUND',
    message: expect.stringMatching(/green/i),
  });
  expect(await call('choose', '%0', 'GRE')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('green'),
  });
});

test('submit --when idle holds a message back from a question', async () => {
  const { start, client } = withServer();
  const service = await client();
  await service.call('submit', { pane: '%0', text: 'read -p "Name? " name', waitIdle: true });
  await expect(
    service.call('submit', { pane: '%0', text: 'never', when: 'idle', timeout: 200 }),
  ).rejects.toMatchObject({
    code: 'TIMEOUT',
    details: { sent: false },
  });
  const held = service.call('submit', { pane: '%0', text: 'greeting="hello $name"', when: 'idle' });
  await service.call('submit', { pane: '%0', text: 'Ada' });
  await held;
  await start('submit', '%0', 'echo "$greeting"', '--when', 'idle').done;
  expect((await service.call('wait', { pane: '%0' })).screen).toContain('\nhello Ada\n');
});

test.each([
  ['in its pane', ''],
  ['with only a terminal, as inside ssh', 'env -u TMUX -u TMUX_PANE'],
])('a program reports its own state %s, and status --explain says so', async (_, prefix) => {
  const { ok, client } = withServer();
  const service = await client();
  const report = `${prefix} ${process.execPath} ${BIN} report waiting --prompt 'Deploy now?'`;
  const { id } = await service.call('new', {
    command: `${report}; exec ${process.execPath} -e 'process.stdin.setRawMode(true).resume()'`,
  });
  await expect
    .poll(() => service.call('status', { pane: id }), { timeout: 60_000 })
    .toMatchObject({ state: 'waiting', evidence: 'mark', prompt: 'Deploy now?' });
  expect(await ok('status', id, '--explain')).toMatch(/waiting.*mark/s);
});
