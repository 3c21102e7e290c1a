import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseMark } from '../../../src/api/engine/seen-mark.ts';
import { connectTo, nextEvent } from '../../support/connected.ts';
import { eventually } from '../../support/processes.ts';
import { startServer } from '../../support/server.ts';
import { startChat } from '../turns/chat.ts';

async function paneOf(server, options = {}, depth = {}) {
  const pane = (await connectTo(server, { shareSeen: true, ...options })).pane('%0');
  await pane.watch(depth);
  return pane;
}

const markOf = (server) => parseMark(server.run('display', '-p', '-t', '%0', '#{@panewire_seen}'));

test('a result, its status and its acknowledgement reach connections that never saw the work', async () => {
  const server = startServer();
  const worker = await paneOf(server);
  await worker.run('(exit 3)');
  await eventually(() => expect(markOf(server)).toMatchObject({ unseen: true, exitCode: 3 }));

  const late = await paneOf(server, { readOnly: true }, { shallow: true });
  await eventually(() => expect(late.activity).toMatchObject({ state: 'idle', unseen: true, exitCode: 3 }));
  expect((await paneOf(server, { shareSeen: false })).activity.unseen).toBe(false);
  const heard = nextEvent(worker, 'activity', ({ unseen }) => !unseen);
  late.acknowledge();
  await heard;
  expect([worker.dismissed, late.dismissed]).toEqual([true, true]);
});

test('a connection that notices the end of the work late does not undo its acknowledgement', async () => {
  const server = startServer();
  const gate = join(server.dir, 'gate');
  const [quick, slow] = [await paneOf(server), await paneOf(server, {}, { shallow: true })];
  await quick.waitForIdle();
  await quick.submit(`mkfifo ${gate}; cat ${gate}`);
  await eventually(() => expect(slow.activity.state).toBe('busy'));
  server.run('run-shell', `echo >${gate}`);
  await quick.waitForIdle();
  await quick.dismiss();

  await eventually(() => expect(slow.activity).toMatchObject({ state: 'idle', unseen: false }));
  expect(markOf(server).unseen).toBe(false);
});

test('a shell that reaches its first prompt under a shallow watch has no result', async () => {
  const server = startServer({ command: ['mkfifo gate; cat gate; exec bash -l'] });
  await eventually(() => expect(existsSync(join(server.dir, 'gate'))).toBe(true));
  const pane = await paneOf(server, {}, { shallow: true });
  expect(pane.activity.state).toBe('busy');
  writeFileSync(join(server.dir, 'gate'), '');
  await eventually(() => expect(pane.activity).toMatchObject({ state: 'idle', unseen: false }));
});

test('a dismissal lasts until the question changes, also if the same one comes back', async () => {
  const server = startServer({ command: ['while :; do for q in One Two; do read -p "$q? " _; done; done'] });
  // No text in the option can become part of a format.
  server.run('set', '-p', '@panewire_seen', '},#(touch ran)');
  const pane = await paneOf(server);
  await pane.waitForIdle();
  pane.acknowledge();
  expect(pane.dismissed).toBe(false);
  await pane.dismiss();
  expect((await paneOf(server)).dismissed).toBe(true);

  for (const prompt of ['Two?', 'One?']) {
    server.run('send-keys', 'Enter');
    await eventually(() => expect(pane.activity.prompt).toBe(prompt));
    expect(pane.dismissed).toBe(false);
  }
});

test('a mark of version 1 is read, and any other text is no mark', () => {
  expect(parseMark('1:unseen::0a1b2c3d4e5f:2:c0ffee')).toEqual({
    unseen: true,
    dismissed: '',
    screen: '0a1b2c3d4e5f',
    exitCode: 2,
  });
  expect(['', '2:seen::::a', '1:seen'].map(parseMark)).toEqual([undefined, undefined, undefined]);
});

test('of two answers to one dialog only the first is sent, and the reply is then on the screen', async () => {
  const { pane, answers } = await startChat('paging');
  const asked = await pane.ask('run');
  expect(pane.lastReply()).toBeUndefined();
  await expect(pane.answer(asked, 3)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  const results = await Promise.allSettled([pane.answer(asked, 2), pane.answer(asked, 0)]);
  expect(results).toMatchObject([{ value: { confirmed: true } }, { reason: { code: 'PANE_BUSY' } }]);
  await pane.waitForIdle();
  expect(answers()).toEqual(['No (n)']);
  expect(pane.lastReply()).toBe('I will clean up.\n\nLeft as it is.');
});
