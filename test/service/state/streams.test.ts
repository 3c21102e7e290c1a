import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withServer } from '../../cli/support.ts';
import { eventually } from '../../support/processes.ts';

const clientsOf = (server) => server.run('list-clients', '-F', '#{session_name}').split('\n');
const untilFile = (name) => `until [ -e ${name} ]; do sleep 0.1; done`;

test('ls, status and read on 100 sessions add no client, and give states, questions and unseen', async () => {
  const { server, client, dir } = withServer();
  const open = (name, command) => ['new-session', '-d', '-s', name, command, ';'];
  server.run(
    ...open('asking', 'read -p "Deploy? [y/N] " answer'),
    ...open('working', `echo working; ${untilFile('go')}; exec bash -l`),
    ...Array.from({ length: 97 }, (_, index) => open(`quiet${index}`, 'exec sleep 600')).flat(),
  );
  server.run('set-hook', '-g', 'client-attached', 'set-option -gaF @attached "#{hook_client} "');
  const service = await client();

  expect((await service.call('ls', {})).sessions).toHaveLength(100);
  const statusOf = async (session) =>
    (await service.call('status.all', {})).panes.find((pane) => pane.session === session);
  await eventually(async () => {
    expect(await service.call('status', { pane: 'asking' })).toMatchObject({
      state: 'waiting',
      prompt: 'Deploy? [y/N]',
    });
  });
  expect((await service.call('read', { pane: 'asking' })).text).toBe('Deploy? [y/N]');
  expect(await statusOf('working')).toMatchObject({ state: 'busy', unseen: false });
  writeFileSync(join(dir, 'go'), '');
  await eventually(async () =>
    expect(await statusOf('working')).toMatchObject({ state: 'idle', unseen: true }),
  );
  expect(clientsOf(server)).toHaveLength(2);
  const everAttached = new Set(server.run('show-options', '-gv', '@attached').trim().split(' '));
  // The third came for a moment, at the start, so that a bare `tmux attach` leads where it did before.
  expect(everAttached.size).toBeLessThanOrEqual(3);
});

test('streaming stops with the last wait, and a later wait still finds what was printed meanwhile', async () => {
  const { server, client, dir } = withServer();
  const script = `echo one; ${untilFile('a')}; echo two; ${untilFile('b')}; echo three; seq 100; exec sleep 600`;
  for (const name of ['x', 'y']) server.run('new-session', '-d', '-s', name, script);
  const service = await client();
  await service.call('ls', {});
  const pane = ['x', 'y'].find((name) => !clientsOf(server).includes(name));
  const waitFor = (until, pattern) => service.call('wait', { pane, until, pattern, timeout: 60_000 });

  const longer = waitFor('text', 'two');
  await waitFor('text', 'one');
  expect(clientsOf(server)).toContain(pane);
  writeFileSync(join(dir, 'a'), '');
  await longer;
  expect(clientsOf(server)).toHaveLength(2);

  writeFileSync(join(dir, 'b'), '');
  await eventually(() => expect(server.run('capture-pane', '-p', '-t', `=${pane}:`)).toContain('100'));
  expect((await waitFor('output', 'thr.e')).match).toBe('three');
  await service.call('glance', { pane });
  await eventually(() => expect(clientsOf(server)).toHaveLength(2));
});
