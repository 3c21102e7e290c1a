import { expect, test } from 'vitest';
import { connectTo } from '../../support/connected.ts';
import { startChat } from './chat.ts';

const rows = (count) => Array.from({ length: count }, (_, index) => `row ${index + 1}`).join('\n');

test.each(['main', 'cleared', 'paging', 'wheel'])('each reply comes once and whole (%s)', async (layout) => {
  const { pane } = await startChat(layout);
  const turns = await Promise.all(['ok', 'ok', 'rows 70', 'one\ntwo'].map((message) => pane.ask(message)));
  expect(turns).toMatchObject(
    ['ok', 'ok', rows(70), 'ok'].map((reply) => ({ state: 'idle', reply, truncated: false })),
  );
});

test('an agent that was scrolled back for its reply is left at the end', async () => {
  const { pane } = await startChat('paging');
  await pane.ask('rows 70');
  expect((await pane.screen()).text).toMatch(/row 70\n\n✻ Worked for 1s\n\n~/);
});

test('an agent that ends its turn without showing the last lines is scrolled to them', async () => {
  const { pane } = await startChat('wheel', 'lags');
  expect(await pane.ask('rows 30')).toMatchObject({ reply: rows(30), truncated: false });
});

test('a reply that is drawn after the status line has gone is waited for', async () => {
  const { pane } = await startChat('paging');
  await pane.ask('hello');
  expect(await pane.ask('late')).toMatchObject({ state: 'idle', reply: 'sorry' });
});

test('a reply that cannot be had whole says so', async () => {
  const { pane } = await startChat('fixed');
  const { reply, truncated } = await pane.ask('rows 70');
  expect(truncated).toBe(true);
  expect(reply).toMatch(/^(row \d+\n)+row 70$/);
});

test('the frames of an agent that does not scroll are joined', async () => {
  const { pane } = await startChat('fixed');
  expect(await pane.ask('stream 40')).toMatchObject({ reply: rows(40), truncated: false });
});

test('lines that are all alike are not miscounted in silence', async () => {
  const { pane } = await startChat('paging');
  const { reply, truncated } = await pane.ask('same 70');
  expect(truncated || reply === Array(70).fill('same').join('\n')).toBe(true);
});

test.each(['main', 'cleared', 'paging'])(
  'a turn stops at a dialog, and goes on after the choice (%s)',
  async (layout) => {
    const { pane, answers } = await startChat(layout);
    expect(await pane.ask('run')).toMatchObject({ state: 'waiting', reply: 'I will clean up.' });
    await expect(pane.ask('never mind')).rejects.toMatchObject({ code: 'PANE_BUSY', reason: 'dialog' });
    await expect(pane.choose('Yes')).rejects.toMatchObject({ code: 'NOT_FOUND' });
    expect(await pane.choose('NO')).toMatchObject({ state: 'idle', reply: 'Left as it is.' });
    expect(answers()).toEqual(['No (n)']);
  },
);

test.each([
  ['paging', 'dialog-stays'],
  ['wheel', 'dialog-stays'],
  ['paging', 'dialog-scrolls'],
  ['wheel', 'dialog-scrolls'],
])(
  'a tall reply before a dialog comes whole, and the dialog can then be answered (%s, %s)',
  async (...words) => {
    const { pane } = await startChat(...words);
    const questions = [];
    pane.on('activity', ({ state, prompt }) => state === 'waiting' && questions.push(prompt));
    expect(await pane.ask('run 50')).toMatchObject({
      state: 'waiting',
      reply: `I will clean up.\n${rows(50)}`,
      truncated: false,
    });
    expect(await pane.choose('No')).toMatchObject({ state: 'idle', reply: 'Left as it is.' });
    expect(questions).toEqual(['Shall I run this?']);
  },
);

test('a dialog that takes the page keys keeps its selection, and the reply above it is marked as cut', async () => {
  const { pane } = await startChat('paging', 'dialog-takes-pages');
  expect(await pane.ask('run 50')).toMatchObject({ state: 'waiting', truncated: true });
  expect((await pane.screen()).text).toContain('❯ 3. No');
});

test('what a dialog covered is not said again after its answer', async () => {
  const { pane } = await startChat('wheel', 'dialog-scrolls', 'tall-dialog');
  expect((await pane.ask('run 50')).reply).toBe(`I will clean up.\n${rows(50)}`);
  expect((await pane.choose('No')).reply).toBe('Left as it is.');
});

test('a dialog that ignores its first Enter is answered once', async () => {
  const { pane, answers } = await startChat('paging', 'swallows-enter');
  await pane.ask('run');
  expect((await pane.choose('Yes (y)')).reply).toBe('Cleaned up.');
  expect(answers()).toEqual(['Yes (y)']);
});

test('a second connection can answer a dialog that it never saw open', async () => {
  const { server, pane } = await startChat('paging');
  await pane.ask('run');
  const late = (await connectTo(server)).pane(pane.id);
  expect(await late.choose(/always/)).toMatchObject({ state: 'idle', reply: 'Cleaned up.' });
});
