import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ServiceClient } from '../../../src/service/process/client.ts';
import { withServer } from '../../cli/support.ts';

/** A server and a service, and a way to call it as a named client. */
async function setUp(options = {}) {
  const context = withServer(options);
  const address = await context.json('service', 'start');
  const as = async (client, more = {}) => {
    const connected = await ServiceClient.find(address, {
      cwd: context.dir,
      env: context.env,
      client,
      ...more,
    });
    onTestFinished(() => connected.close());
    return connected;
  };
  return { ...context, as };
}

const detached = (command, more = {}) => ({ pane: '%0', command, detach: true, ...more });

test("a run's result goes to its own client, whoever answers its question or waits first", async () => {
  const { as } = await setUp();
  const [first, second] = [await as('first'), await as('second')];
  const asked = await first.call('run', detached('read -p "Status? " code; (exit $code)'));
  expect(asked).toMatchObject({ state: 'waiting' });
  expect(asked.exitCode).toBeUndefined();

  expect((await second.call('submit', { pane: '%0', text: '7', waitIdle: true })).run).toBeUndefined();
  expect(await second.call('run', detached('echo mine'))).toMatchObject({ exitCode: 0, output: 'mine' });
  expect((await first.call('wait', { pane: '%0' })).run).toMatchObject({ exitCode: 7, runId: asked.runId });
  expect((await first.call('wait', { pane: '%0' })).run).toBeUndefined();
  expect((await first.call('read', { pane: '%0', lastRun: true })).text).toBe('Status? 7');
  expect((await second.call('read', { pane: '%0', lastRun: true })).text).toBe('mine');
});

test('a client that disconnects from a detached run gets the result from its next wait', async () => {
  const { as, dir } = await setUp();
  const leaving = await as('only');
  const command = 'echo begun; until [ -e go ]; do sleep 0.1; done; (exit 6)';
  const running = leaving.call('run', detached(command, { stream: true }), {
    onNotice: () => leaving.close(),
  });
  await expect(running).rejects.toMatchObject({ code: 'DISCONNECTED' });
  const back = await as('only');
  await expect(back.call('run', detached('true'))).rejects.toMatchObject({ code: 'PANE_BUSY' });
  writeFileSync(join(dir, 'go'), '');
  expect((await back.call('wait', { pane: '%0' })).run).toMatchObject({ exitCode: 6, output: 'begun' });
});

test('of two runs that one client makes at once, each gives its own status', async () => {
  const client = await (await setUp()).as('only');
  const asking = client.call('run', detached('read -p "Status? " code; (exit $code)'));
  const queued = client.call('run', detached('(exit 4)'));
  const { runId } = await asking;
  const answered = await client.call('submit', { pane: '%0', text: '3', waitIdle: true });
  expect(answered.run).toMatchObject({ exitCode: 3, runId });
  expect(await queued).toMatchObject({ exitCode: 4 });
});

test('a run with a directory runs there, whatever ran just before, and not at all if it is missing', async () => {
  const { as, dir } = await setUp();
  mkdirSync(join(dir, 'sub'));
  const client = await as('only');
  const run = (command, cwd) => client.call('run', { pane: '%0', command, cwd });
  const results = await Promise.all([run('cd sub'), run('pwd', dir), run('cd /'), run('pwd', 'sub')]);
  expect(results.map(({ output }) => output)).toEqual(['', dir, '', join(dir, 'sub')]);
  await expect(run('touch ran', 'missing')).rejects.toThrow(/not run.*missing/);
  expect((await run('ls')).output).toBe('');
});

test('a detached run that opens another shell returns at its prompt, and the next is told why it is refused', async () => {
  const client = await (await setUp()).as('only');
  expect(await client.call('run', detached('bash --norc', { timeout: 0 }))).toMatchObject({ state: 'idle' });
  await expect(client.call('run', detached('true'))).rejects.toThrow(/has started bash.*exit/);
  expect((await client.call('submit', { pane: '%0', text: 'exit 5', waitIdle: true })).run.exitCode).toBe(5);
});

test("each caller's programs get that caller's umask", async () => {
  const { as } = await setUp();
  const [open, closed] = [await as('open', { umask: 0 }), await as('closed', { umask: 0o077 })];
  expect((await open.call('run', { command: 'umask' })).output).toBe('0000');
  expect((await closed.call('run', { command: 'umask' })).output).toBe('0077');
  const { id: pane } = await closed.call('new', {});
  expect((await open.call('run', { pane, command: 'umask' })).output).toBe('0077');
  const { id: job } = await open.call('job.start', { command: 'umask' });
  await open.call('job.wait', { job });
  expect((await open.call('job.tail', { job })).text).toBe('0000');
});

test('runs, jobs and the project pane get no pager, unless the call names one', async () => {
  const { as, dir, env } = await setUp();
  const lines = Array.from({ length: 100 }, (_, index) => `line ${index}\n`).join('');
  writeFileSync(join(dir, 'new.txt'), lines);
  writeFileSync(join(dir, '.bash_profile'), `PS1='$ '; export PAGER=less GIT_PAGER=less\n`);
  execFileSync('git', ['config', '--global', 'core.pager', 'less'], { env });
  const client = await as('only', { env: { ...env, PAGER: 'less' } });
  const command = 'git diff --no-index /dev/null new.txt';

  const { id: pane, cols } = await client.call('project', {});
  const { id: job } = await client.call('job.start', { command });
  await client.call('job.wait', { job });
  const outputs = [
    (await client.call('run', { command })).output,
    (await client.call('run', { command, pane })).output,
    (await client.call('job.tail', { job })).text,
  ];
  expect(outputs.map((output) => output.match(/^\+line/gm).length)).toEqual([100, 100, 100]);
  expect(cols).toBe(200);
  expect((await client.call('run', { command, env: { GIT_PAGER: 'wc -l' } })).output.trim()).toBe('106');
});
