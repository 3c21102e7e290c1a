import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connected, connectTo } from '../../support/connected.ts';
import { startChat } from '../turns/chat.ts';

const CONFIRMED = { confirmed: true };

test('each kind of message is one turn, from the moment that the agent is spawned', async () => {
  const { pane, messages } = await startChat('paging');
  const sent = ['first', 'a long line '.repeat(30).trim(), 'x\n'.repeat(60).trim(), 'read @notes.md', 'last'];
  expect(await Promise.all(sent.map((text) => pane.submit(text)))).toEqual(sent.map(() => CONFIRMED));
  expect(messages()).toEqual(sent);
});

test.each(['stalls', 'swallows-enter'])('an agent that %s gets the message once', async (habit) => {
  const { pane, messages } = await startChat('paging', habit);
  expect(await pane.submit('hello')).toEqual(CONFIRMED);
  expect(messages()).toEqual(['hello']);
});

test("someone else's draft is set aside and put back, but the caller's own is completed", async () => {
  const { server, pane, messages } = await startChat('paging');
  await pane.waitForIdle();
  server.run('send-keys', '-t', pane.id, '-l', 'half a thought');
  await pane.waitForText('thought');
  await pane.submit('hello');
  await pane.submit('');
  await pane.type('good ');
  await pane.submit('night');
  expect(messages()).toEqual(['hello', 'half a thought', 'good night']);
});

test('a hint that looks like a draft is neither erased nor put back', async () => {
  const { pane, messages } = await startChat('paging', 'plain-hint');
  for (const text of ['Type', 'e']) expect(await pane.submit(text)).toEqual(CONFIRMED);
  await pane.submit('');
  expect(messages()).toEqual(['Type', 'e']);
});

test('at a dialog, only its choices and keys are taken', async () => {
  const { pane, answers } = await startChat('paging');
  for (const answer of ['', '2', 'n', 'yes, ALWAYS']) {
    await pane.ask('run');
    await expect(pane.submit('now write the docs')).rejects.toMatchObject({ code: 'PANE_BUSY' });
    expect(await pane.submit(answer)).toEqual(CONFIRMED);
  }
  expect(answers()).toEqual(['Yes (y)', 'Yes, always', 'No (n)', 'Yes, always']);
});

test('a sentence is refused at the dialog of an agent that was never seen at rest', async () => {
  const { server, pane, answers } = await startChat('paging');
  await pane.ask('run');
  const late = (await connectTo(server)).pane(pane.id);
  await expect(late.submit('now write the docs')).rejects.toMatchObject({ code: 'PANE_BUSY' });
  expect(answers()).toEqual([]);
});

test('a dialog that opens under a message is not answered by it, and the message follows', async () => {
  const { pane, messages, answers } = await startChat('paging');
  await pane.submit('work');
  expect(await pane.submit('rows 3')).toEqual({ confirmed: false });
  expect((await pane.waitForIdle()).state).toBe('waiting');
  expect(answers()).toEqual([]);
  await pane.submit('n');
  await pane.waitForText('row 3');
  expect(messages()).toEqual(['work', 'rows 3']);
});

test('messages held until idle keep their order, and let an answer pass', async () => {
  const { pane, messages } = await startChat('paging');
  await pane.ask('run');
  const held = ['rows 1', 'rows 2'].map((text) => pane.submit(text, { when: 'idle' }));
  expect((await pane.waitForIdle()).state).toBe('waiting');
  expect((await pane.choose('Yes (y)')).reply).toBe('Cleaned up.');
  expect(await Promise.all(held)).toEqual([CONFIRMED, CONFIRMED]);
  expect(messages()).toEqual(['run', 'rows 1', 'rows 2']);
});

test('a held message ends with its timeout, its signal, an override or its program', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn('cat');
  const hold = (options = {}) =>
    pane.submit('held', { when: 'idle', ...options }).catch((error) => error.code ?? error);
  expect(await hold({ timeout: 50 })).toBe('TIMEOUT');
  expect(await hold({ signal: AbortSignal.abort('withdrawn') })).toBe('withdrawn');
  expect(await hold({ when: 'later' })).toBe('INVALID_ARGUMENT');
  const overridden = hold();
  await pane.type('a', { override: true });
  expect(await overridden).toBe('PANE_BUSY');
  const ended = hold();
  await pane.press('Enter', 'Ctrl-d');
  expect(await ended).toBe('PANE_GONE');
  expect((await pane.screen()).text).toBe('a\na');
});

test('a line typed ahead of a working shell is not confirmed', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn(['bash', '--norc']);
  await pane.waitForIdle();
  expect(await pane.submit('sleep 600')).toEqual(CONFIRMED);
  expect(await pane.submit('echo later')).toEqual({ confirmed: false });
});

test('the wait for a first prompt ends with its timeout or its signal, and types nothing', async () => {
  const { server, tmux } = await connected();
  writeFileSync(join(server.dir, 'rc'), 'echo starting; sleep 600');
  const pane = await tmux.spawn(['bash', '--rcfile', join(server.dir, 'rc')]);
  await pane.waitForText('starting');
  await expect(pane.submit('one', { timeout: 300 })).rejects.toMatchObject({ code: 'TIMEOUT' });
  await expect(pane.submit('two', { signal: AbortSignal.timeout(300) })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
  expect((await pane.screen()).text).toBe('starting');
});

test.each([
  ['discards input', 'sleep 1; while read -r -t 0.05 -n 1; do :; done', undefined],
  ['asks for a key', 'sleep 0.3; read -n 1 -p "Update? [Y/n] "; echo', 'Update?'],
])('a message waits for the first prompt of a shell whose start-up %s', async (_, rc, question) => {
  const { server, tmux } = await connected();
  writeFileSync(join(server.dir, 'rc'), rc);
  const pane = await tmux.spawn(['bash', '--rcfile', join(server.dir, 'rc')]);
  const submitted = pane.submit('echo $((6 * 7))');
  if (question) await pane.waitForText(question).then(() => pane.press('n'));
  expect(await submitted).toEqual(CONFIRMED);
  await pane.waitForText(/^42$/m);
});
