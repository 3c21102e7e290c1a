import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BIN, withServer } from '../cli/support.ts';
import { mcp } from './support.ts';

const idsOf = async ({ use }) => (await use('list')).panes.map(({ id }) => id);

/** Every way in which a tool names a pane. */
async function expectOutOfReach({ use }, pane) {
  const inputs = {
    ...{ read: {}, glance: {}, wait: {}, close: {}, split: {} },
    ...{ run: { command: 'true' }, send: { text: 'x' }, ask: { text: 'x' }, choose: { choice: 'x' } },
  };
  for (const [tool, input] of Object.entries(inputs))
    expect((await use(tool, { pane, ...input })).error?.code, `${tool} ${pane}`).toBe('NOT_FOUND');
  expect((await use('wait', { panes: [pane] })).error.code).toBe('NOT_FOUND');
}

test('--scope own reaches only what clients in its directory opened, also after a restart', async () => {
  const context = withServer();
  const elsewhere = join(context.dir, 'elsewhere');
  mkdirSync(elsewhere);
  const flags = ['--scope', 'own'];
  const [mine, theirs, free] = await Promise.all([
    mcp(context, { flags }),
    mcp(context, { flags, cwd: elsewhere }),
    mcp(context),
  ]);
  const editor = await context.ok('new', '--name', 'editor', '--', 'cat');
  const { paneId: their } = await theirs.use('run', { command: 'true' });
  const theirJob = await theirs.use('job_start', { command: 'sleep 600', name: 'their-job' });
  const opened = [
    await mine.use('open', { name: 'editor' }),
    await mine.use('split', { pane: 'editor' }),
    await mine.use('run', { command: 'true', cwd: elsewhere }),
    await free.use('open'),
    await mine.use('job_start', { command: 'sleep 600', name: 'my-job' }),
  ].map(({ paneId }) => paneId);

  await context.ok('service', 'stop');
  const again = await mcp(context, { flags });
  expect((await idsOf(again)).sort()).toEqual(opened.toSorted());
  for (const pane of ['%0', 'main', 'main:0.0', editor, their, theirJob.paneId])
    await expectOutOfReach(again, pane);
  expect((await again.use('read', { pane: 'typo' })).error.message).not.toMatch(/%0|their/);
  expect((await again.use('jobs')).jobs.map(({ name }) => name)).toEqual(['my-job']);
  for (const tool of ['jobs', 'job_cancel'])
    for (const job of [theirJob.id, 'their-job'])
      expect((await again.use(tool, { job })).error.code).toBe('NOT_FOUND');
  await again.use('job_cancel', { job: 'my-job' });
  expect(await again.use('jobs', { wait: true })).not.toHaveProperty('timedOut');

  const listed = (await free.use('list')).panes;
  expect(listed.find(({ id }) => id === '%0')).toMatchObject({ session: 'main', own: false });
  expect(listed.find(({ id }) => id === opened[0])).toMatchObject({ session: 'panewire', own: true });
});

test('a suspended shell stays in its scope, and out of others', async () => {
  const context = withServer();
  const service = await context.client();
  const mine = await mcp(context, { flags: ['--scope', 'own'] });
  const { paneId } = await mine.use('open', { name: 'mine' });
  await service.call('new', { name: 'persons' });
  await service.call('new', { name: 'last' });
  for (const pane of ['mine', 'persons']) {
    await service.call('wait', { pane });
    await service.call('suspend', { pane });
  }
  expect(await idsOf(mine)).toEqual([paneId]);
  await expectOutOfReach(mine, 'persons');
  const restored = await mine.use('run', { pane: paneId, command: 'true' });
  expect(await idsOf(mine)).toEqual([restored.paneId]);
});

test('--scope SESSION reaches that session alone, and opens its panes there', async () => {
  const context = withServer();
  const { server } = context;
  const first = server.run('new-session', '-dPF', '#{pane_id}', '-s', 'work', 'cat');
  await context.ok('job', 'start', '--', 'sleep 600');
  const confined = await mcp(context, { flags: ['--scope', 'work'] });
  const opened = [await confined.use('run', { command: 'true' }), await confined.use('open')].map(
    ({ paneId }) => paneId,
  );
  expect(await idsOf(confined)).toEqual([first, ...opened]);
  expect(server.run('list-panes', '-s', '-t', 'work:', '-F', '#{pane_id}')).toBe(
    [first, ...opened].join('\n'),
  );
  await expectOutOfReach(confined, '%0');
  const { id } = await confined.use('job_start', { command: 'echo mine' });
  expect((await confined.use('jobs', { wait: true })).jobs.map((job) => job.id)).toEqual([id]);
});

test('a confined client cannot reach the pane in which it runs, even without TMUX_PANE', async () => {
  const context = withServer();
  const service = await context.client();
  const other = context.server.run('new-window', '-dPF', '#{pane_id}', 'cat');
  const requests = [
    {
      id: 1,
      method: 'initialize',
      params: { protocolVersion: '2025-06-18', capabilities: {}, clientInfo: { name: 'test', version: '1' } },
    },
    { id: 2, method: 'tools/call', params: { name: 'list' } },
  ].map((request) => JSON.stringify({ jsonrpc: '2.0', ...request }));
  const listFromPane = async (flags) => {
    const server = `env -u TMUX -u TMUX_PANE PANEWIRE_HOME=${context.home} ${process.execPath} ${BIN} -S ${context.socketPath} mcp ${flags}`;
    // Standard input stays open until the second answer has been read.
    const command = `rm -f gate; mkfifo gate; { printf '%s\\n' '${requests.join("' '")}'; cat gate; } | ${server} | { head -n 2 | tail -n 1; : > gate; }`;
    return JSON.parse((await service.call('run', { pane: '%0', command })).output).result.structuredContent
      .panes;
  };
  expect((await listFromPane('--scope main')).map(({ id }) => id)).toEqual([other]);
  expect((await listFromPane('')).map(({ self }) => self)).toEqual([true, undefined]);
});

test('the service refuses a confined caller every operation that does not keep to a scope', async () => {
  const context = withServer();
  const confined = await context.client({ scope: 'own' });
  for (const [method, params] of [
    ['tmux', { args: ['kill-server'] }],
    ['ls', {}],
    ['events', {}],
    ['window.kill', { window: '@0' }],
    ['job.prune', {}],
  ])
    await expect(confined.call(method, params)).rejects.toThrow(/confined/);
  const inSession = await context.client({ scope: 'work' });
  await expect(inSession.call('new', { session: 'main' })).rejects.toThrow(/confined/);
  await expect(inSession.call('run', { command: 'true', session: 'main' })).rejects.toThrow(/confined/);
});
