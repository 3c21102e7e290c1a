import { expect, test } from 'vitest';
import { LISTENER, withServer } from './support.ts';

test('waits for the first of several panes, or for all', async () => {
  const { ok, json, call, client } = withServer();
  const service = await client();
  const slow = (await service.call('new', { command: 'sleep 600' })).id;
  const asking = (await service.call('new', { name: 'asking', command: 'read -p "Name? " x' })).id;
  expect(await ok('wait', slow, 'asking', '--any')).toBe(`${asking} waiting: Name?`);
  expect(await json('wait', slow, 'asking', '--any', '--text', 'Na\\w+')).toMatchObject({
    id: asking,
    match: 'Name',
  });
  expect(await ok('wait', '%0', 'asking')).toBe(`%0 idle\n${asking} waiting: Name?`);
  expect((await call('wait', slow, 'asking', '--timeout', '200ms')).status).toBe(124);
  expect((await json('wait', 'asking', 'typo', '--any')).error.code).toBe('NOT_FOUND');
});

test('waits for a listening port, and not for a program that has ended', async () => {
  const { ok, json, client } = withServer();
  const service = await client();
  await service.call('new', { name: 'web', command: LISTENER });
  const port = await ok('wait', '--port', 'web');
  expect(await ok('wait', 'web', '--text', '^\\d+')).toBe(port);
  expect((await json('wait', 'web', '--port', port)).ports).toEqual([Number(port)]);
  expect(await ok('ports', 'web')).toBe(port);
  await service.call('new', { name: 'broken', command: 'exit 1' });
  expect((await json('wait', 'broken', '--port')).error.code).toBe('PANE_GONE');
});

test('waits for several jobs, warns of one that failed just before, and deletes one', async () => {
  const { ok, call, client } = withServer();
  const service = await client();
  for (const [name, command] of [
    ['good', 'true'],
    ['bad', 'exit 3'],
  ])
    await service.call('job.wait', { job: (await service.call('job.start', { name, command })).id });
  expect(await call('job', 'wait', '--all')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^panewire: warning: Job bad .* failed with status 3[^\n]*\n$/),
  });
  expect(await call('job', 'wait', 'good', 'bad')).toMatchObject({
    status: 3,
    stdout: expect.stringMatching(/good +succeeded.*bad +failed 3/s),
  });
  await service.call('job.start', { name: 'slow', command: 'sleep 600' });
  expect((await call('job', 'rm', 'slow')).status).toBe(1);
  await ok('job', 'rm', 'bad');
  expect((await service.call('job.ls', {})).jobs.map(({ name }) => name)).toEqual(['good', 'slow']);
});

test("a split's exit status outlasts its pane, and --check exits like it", async () => {
  const { ok, call, client } = withServer();
  const service = await client();
  const id = await ok('split', '%0', '--', 'exit 4');
  expect(await ok('wait', id, '--exit')).toBe('4');
  await expect
    .poll(async () => (await service.call('status.all', {})).panes.length, { timeout: 30_000 })
    .toBe(1);
  expect(await call('wait', id, '--exit', '--check')).toMatchObject({ status: 4, stdout: '4\n' });
});
