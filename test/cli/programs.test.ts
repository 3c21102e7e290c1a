import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fixture } from '../support/processes.ts';
import { tmuxVersion } from '../support/server.ts';
import { withServer } from './support.ts';

test('answers npm init, question by question', async () => {
  const { ok, json, dir } = withServer();
  const answers = {
    'package name': 'my-app',
    version: '2.0.0',
    description: 'It has {Braces}, $x & "quotes"',
  };
  const asked = [];
  let pane = await json('submit', '%0', 'npm init', '--wait-idle', '--timeout', '0');
  while (pane.state === 'waiting') {
    const question = /^[\w ]+/.exec(pane.prompt)[0];
    asked.push(question);
    pane = await json('submit', '0', answers[question] ?? '', '--wait-idle');
  }
  expect(asked.slice(0, 3)).toEqual(Object.keys(answers));
  expect(pane.state).toBe('idle');
  expect(JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8'))).toMatchObject({
    name: 'my-app',
    version: '2.0.0',
    description: answers.description,
  });
  expect(await ok('run', '--pane', '%0', '--', 'ls package.json')).toBe('package.json');
});

test.each([
  ['select', ['send', 'menu', '{Down}{Enter}'], /└ +green$/m],
  ['multiselect', ['key', 'menu', 'Space', 'Down', 'Space', 'Enter'], /└ +red,green$/m],
])('chooses from a real %s menu', async (widget, choice, chosen) => {
  const { ok, json } = withServer();
  await ok('new', '--name', 'menu', '--', process.execPath, fixture('programs/clack-form.mjs'), widget);
  const asking = await json('wait', 'menu', '--idle');
  expect(asking).toMatchObject({ state: 'waiting', promptKind: 'menu' });
  expect(asking.prompt).toContain('Pick a colour');
  const done = await json(...choice, '--wait-idle');
  expect(done).toMatchObject({ state: 'exited', exitCode: 0, screen: expect.stringMatching(chosen) });
});

// tmux 3.2 cannot safely keep a pane whose program has ended.
test.skipIf(tmuxVersion.startsWith('3.2'))(
  'wait --exit prints the exit code, and the pane can still be read',
  async () => {
    const { ok } = withServer();
    const id = await ok('new', '--', 'echo last words; exit 9');
    expect(await ok('wait', id, '--exit')).toBe('9');
    expect(await ok('read', id)).toBe('last words');
  },
);

test('steps through a pdb session', async () => {
  const { ok, json, dir } = withServer();
  writeFileSync(
    join(dir, 'sum.py'),
    'total = 0\nfor n in range(4):\n    total += n\nprint("total", total)\n',
  );
  const id = await ok('new', '--', 'python3', '-m', 'pdb', 'sum.py');
  expect(await ok('wait', id)).toBe('waiting: (Pdb)');
  await ok('submit', id, 'break 4', '--wait-idle');
  expect((await json('submit', id, 'continue', '--wait-idle')).screen).toContain('-> print("total", total)');
  await ok('glance', id);
  await ok('submit', id, 'p total * 7', '--wait-idle');
  const news = await ok('glance', id);
  expect(news).toMatch(/^!! 42$/m);
  expect(news).not.toContain('Breakpoint');
  expect(await json('submit', id, 'quit', '--wait-idle')).toMatchObject({ state: 'exited', exitCode: 0 });
});

test('starts a dev server, follows its log and stops it', async () => {
  const { ok, json } = withServer();
  const program = `require('node:http').createServer((request, response) => {
    console.log(request.method, request.url);
    response.end(process.env.GREETING);
  }).listen(0, '127.0.0.1', function () { console.log('listening on ' + this.address().port + '.') })`;
  await ok('new', '--name', 'dev', '--env', 'GREETING=a=b', '--', process.execPath, '-e', program);
  const port = await ok('wait', 'dev', '--text', '(?<=listening on )\\d+(?=\\.)');
  expect((await json('status', 'dev')).state).toBe('busy');

  expect(await (await fetch(`http://127.0.0.1:${port}/first`)).text()).toBe('a=b');
  await ok('wait', 'dev', '--output', 'GET /first');
  expect(await ok('view', 'dev')).toContain('!! GET /first');
  expect(await ok('glance', 'dev')).toBe('[Nothing Changed]');
  expect(await ok('key', 'dev', 'Ctrl-c', '--wait-idle')).toBe('exited: 130');
});

test('reports a failing job, also once its tmux server is gone', async () => {
  const { ok, json, call, server, dir } = withServer();
  const id = await ok(
    'job',
    'start',
    '--name',
    'build',
    '--env',
    'STEP=link',
    '--',
    'echo one; echo "$STEP failed" >&2; exit 3',
  );
  expect(await call('job', 'wait', 'build')).toMatchObject({ status: 3, stdout: 'failed 3\n' });
  const record = await json('job', 'status', id);
  expect(record).toMatchObject({ name: 'build', state: 'failed', exitCode: 3, cwd: dir });
  expect(record.envNames).toContain('STEP');
  expect(await ok('job', 'tail', 'build', '-n', '1')).toBe('link failed');

  server.stop();
  expect(await ok('job', 'ls')).toMatch(new RegExp(`^${id} +build +failed 3 `, 'm'));
  expect(await ok('job', 'tail', 'build')).toBe('one\nlink failed');
  expect(() => server.run('has-session')).toThrow();
});
