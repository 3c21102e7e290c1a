import { expect, test } from 'vitest';
import { connected } from '../../support/connected.ts';

test('gives the first pane to stop working, with its activity', async () => {
  const { tmux } = await connected();
  const [slow, asking] = [
    await tmux.spawn('sleep 600'),
    await tmux.spawn('sleep 0.3; printf "Sure? "; read x'),
  ];
  const first = await tmux.waitForAny([slow, asking]);
  expect(first.pane).toBe(asking);
  expect(first).toMatchObject({ state: 'waiting', prompt: 'Sure?' });
});

test('does not give a state from before the last input', async () => {
  const { tmux } = await connected();
  const [slow, quick] = [await tmux.spawn(), await tmux.spawn()];
  for (const pane of [slow, quick]) await pane.waitForIdle();
  void slow.send('sleep 600{Enter}');
  void quick.send('sleep 0.3; echo $((6*7)){Enter}');
  expect((await tmux.waitForAny([slow, quick])).pane).toBe(quick);
  expect((await quick.screen()).lines).toContain('42');
});

test('of several that are at rest, gives the one that has been longest', async () => {
  const { tmux } = await connected();
  const older = await tmux.spawn();
  await older.waitForIdle();
  const newer = await tmux.spawn();
  await newer.waitForIdle();
  expect((await tmux.waitForAny([newer, older])).pane).toBe(older);
});

test('waits for the given states only, and fails once no pane can reach one', async () => {
  const { tmux } = await connected();
  const [shell, ending] = [await tmux.spawn(), await tmux.spawn('sleep 0.2')];
  await shell.waitForIdle();
  expect((await tmux.waitForAny([shell, ending], { states: ['exited'] })).pane).toBe(ending);
  const working = tmux.waitForAny([shell, ending], { states: ['busy'] });
  await shell.submit('sleep 600');
  expect((await working).pane).toBe(shell);
  const asked = tmux.waitForAny([shell, ending], { states: ['waiting'] }).catch((error) => error);
  await shell.kill();
  expect((await asked).code).toBe('PANE_GONE');
});

test('ends by its timeout or its signal, and refuses bad arguments', async () => {
  const { tmux } = await connected();
  const panes = [await tmux.spawn('sleep 600')];
  await expect(tmux.waitForAny(panes, { timeout: 50 })).rejects.toThrow(
    `any of ${panes[0].id} to be idle or waiting or exited`,
  );
  await expect(tmux.waitForAny(panes, { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
  for (const call of [
    tmux.waitForAny([]),
    tmux.waitForAny(['%1']),
    tmux.waitForAny(panes, { states: ['done'] }),
  ].map((each) => each.catch((error) => error)))
    expect((await call).code).toBe('INVALID_ARGUMENT');
});
