import { expect, test } from 'vitest';
import { connected, connectTo } from '../../support/connected.ts';
import { startRecorder } from '../../support/recorder.ts';

test.each([
  ['decimal', '\x1b[?1000h\x1b[?1006h', '\x1b[<2;101;3M\x1b[<2;101;3m\x1b[<65;1;1M\x1b[<65;1;1M', 'utf8'],
  ['classic', '\x1b[?1002h', '\x1b[M"\x85#\x1b[M#\x85#\x1b[Ma!!\x1b[Ma!!', 'latin1'],
  ['UTF-8', '\x1b[?1000h\x1b[?1005h', '\x1b[M"\x85#\x1b[M#\x85#\x1b[Ma!!\x1b[Ma!!', 'utf8'],
] as const)(
  'the mouse is sent in the %s encoding, if asked for before we joined',
  async (_, preamble, expected, encoding) => {
    const { server, tmux } = await connected();
    const { pane, finish } = await startRecorder(tmux, { preamble });
    await pane.resize({ cols: 120 });
    const late = (await connectTo(server)).pane(pane.id);
    await late.click({ x: 100, y: 2 }, { button: 'right' });
    await late.wheel(-2, { at: { x: 0, y: 0 } });
    expect(await finish()).toEqual(Buffer.from(expected, encoding));
  },
);

test('nothing is sent for a bad target, or to a program that has not asked', async () => {
  const { tmux } = await connected();
  const { pane, finish } = await startRecorder(tmux);
  await expect(pane.click({ x: 0, y: 0 })).rejects.toMatchObject({ code: 'PANE_BUSY' });
  await expect(pane.click('nowhere')).rejects.toMatchObject({ code: 'NOT_FOUND' });
  await expect(pane.click({ x: 0, y: 999 })).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  await expect(pane.wheel(0.5)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  expect(`${await finish()}`).toBe('');
});

test('vim follows a click on text, and the wheel', async () => {
  const { tmux } = await connected();
  const setUp = ['set mouse=a ttymouse=sgr', 'call setline(1, map(range(1, 99), \'"日本 line" . v:val\'))'];
  const pane = await tmux.spawn(['vim', '-u', 'NONE', '-N', '-n', ...setUp.flatMap((each) => ['-c', each])]);
  await pane.waitForText('line7');
  await pane.click(/line7$/);
  await pane.type('rL');
  await pane.waitForText('日本 Line7');
  await pane.wheel(-10);
  await pane.waitForText('line50');
});
