import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { inState, program, restingPane } from '../../model/activity/panes.ts';
import { connected, connectTo } from '../../support/connected.ts';

const osc = (payload) => String.raw`printf '\033]7771;${payload}\007'`;
const storedIn = (server, pane) => server.run('display-message', '-p', '-t', pane.id, '#{@panewire_report}');

test('a report counts as a mark for every connection, one that comes later too, and lapses with its program', async () => {
  const { server, pane } = await restingPane();
  await pane.submit('echo started; sleep 600');
  await pane.waitForText(/^started$/m);
  await vi.waitUntil(
    () => server.run('display-message', '-p', '-t', pane.id, '#{pane_current_command}') === 'sleep',
    50_000,
  );
  const other = (await connectTo(server)).pane(pane.id);
  await other.report('waiting', { prompt: `Approve 'it'; $(now)\x07?` });
  const reported = {
    state: 'waiting',
    evidence: 'mark',
    prompt: `Approve 'it'; $(now) ?`,
    waitingIn: 'question',
  };
  expect(await pane.waitForIdle()).toMatchObject(reported);

  const late = (await connectTo(server)).pane(pane.id);
  await late.watch({ shallow: true });
  expect(late.activity).toMatchObject(reported);
  expect(await late.waitForIdle()).toMatchObject(reported);

  const idle = inState(pane, 'idle');
  server.run('send-keys', '-t', pane.id, 'C-c');
  expect((await idle).evidence).toBe('process');
  await vi.waitUntil(() => storedIn(server, pane) === '', 50_000);
});

test('a program that reports busy is busy although it reads, until it asks something', async () => {
  const { pane } = await restingPane();
  await pane.submit(`${osc('busy')}; echo ready; read; read -p 'Sure? [y/N] '`);
  await pane.waitForText(/^ready$/m);
  expect(await pane.explain()).toMatch(/^state: busy\nevidence: mark\nreason: The program reported busy/);
  await pane.press('Enter');
  expect(await pane.waitForIdle()).toMatchObject({ state: 'waiting', prompt: 'Sure? [y/N]' });
});

test('a report of rest lapses when the program goes on printing', async () => {
  const { pane } = await restingPane();
  await pane.submit(
    `${osc('idle')}; until [ -e go ]; do read -t 0.1 <> <(:); done; while echo more; do sleep 0.2; done`,
  );
  expect(await pane.waitForIdle()).toMatchObject({ state: 'idle', evidence: 'mark' });
  const working = inState(pane, 'busy');
  writeFileSync(join(pane.cwd, 'go'), '');
  await working;
  await pane.press('Ctrl-c');
});

test("an agent's report of busy does not hide a dialog, nor outlast its status line", async () => {
  const { server, pane } = await restingPane(['node', program('agent.mjs'), 'claude', '--trust']);
  await pane.report('busy');
  expect((await pane.waitForIdle()).state).toBe('waiting');
  await pane.press('Enter');
  await pane.submit('work');
  await pane.waitForText('Pondering');
  await pane.report('busy');
  expect(await pane.explain()).toContain('evidence: mark');
  // A person interrupts it, for which no hook runs.
  server.run('send-keys', '-t', pane.id, 'Escape');
  expect(await pane.waitForIdle()).toMatchObject({ state: 'idle', evidence: 'rule' });
});

test('a bad report is refused, and so is any on a read-only connection', async () => {
  const { server, tmux } = await connected();
  const [pane] = tmux.panes;
  await expect(pane.report('done')).rejects.toThrow('busy, waiting or idle, not "done"');
  await expect(pane.report('idle', { prompt: 'Why?' })).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  const [seen] = (await connectTo(server, { readOnly: true })).panes;
  await expect(seen.report('idle')).rejects.toMatchObject({ code: 'READ_ONLY' });
});
