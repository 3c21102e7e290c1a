import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Reader } from '../../../src/api/reading/reader.ts';
import { scriptedMirror } from '../../model/screen/scripted.ts';
import { publicStage, stage } from '../../model/screen/support.ts';

const numbers = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => `${from + index}`);
const printed = (lines) => lines.map((line) => `${line}\r\n`).join('');
const fresh = (lines) => lines.map((line) => `!! ${line}`);
const linesOf = async (text) => (await text).split('\n');

describe('history', () => {
  test('gives scrollback and screen, with wrapped lines joined', async () => {
    const { pane, print } = await publicStage();
    const lines = [...numbers(1, 20), 'word '.repeat(30).trim(), '', 'last'];
    await print(printed(lines));
    expect(await linesOf(pane.history())).toEqual(lines);
  });

  test('gives the last lines whole, however many rows they take', async () => {
    const { pane, print } = await publicStage();
    const lines = numbers(1, 30).map((number) => number.padEnd(300, '.'));
    await print(printed(lines));
    expect(await linesOf(pane.history({ lines: 3 }))).toEqual(lines.slice(-3));
    expect(await linesOf(pane.history({ lines: 1e12 }))).toEqual(lines);
    expect(await pane.history({ lines: 0 })).toBe('');
  });

  test('keeps styles on request, also those set before the first line', async () => {
    const { pane, print } = await publicStage();
    await print('\x1b[31mone\r\ntwo\x1b[m \x1b(0q\x1b(B');
    expect(await pane.history()).toBe('one\ntwo ─');
    const styled = await pane.history({ lines: 1, ansi: true });
    expect(styled).toMatch(/^(\x1b\[\d+m)*\x1b\[31mtwo\x1b\[39m ─\x1b\[0m$/);
  });

  test('of a pane that is gone is its last screen', async () => {
    const { server, pane, print } = await publicStage();
    server.run('new-window', '-d');
    await print('last words');
    await pane.kill();
    expect(await pane.history()).toBe('last words');
  });

  test.each([-1, 1.5, Number.NaN, '3'])('refuses %o lines', async (lines) => {
    const { pane } = await publicStage();
    await expect(pane.history({ lines })).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  });
});

describe('glance and view', () => {
  async function looked(output, options = {}) {
    const staged = await publicStage(options);
    await staged.print(output);
    await staged.pane.glance();
    return staged;
  }

  test('mark what is new, and collapse or keep the rest', async () => {
    const { pane, print } = await publicStage();
    await print('one\r\ntwo\r\n');
    expect(await pane.glance()).toBe('!! one\n!! two');
    expect(await pane.glance()).toBe('[Nothing Changed]');
    await print('three\r\n');
    expect(await pane.glance()).toBe('[2 unchanged lines]\n!! three');
    await print('\x1b[2HTWO');
    expect(await pane.view()).toBe('   one\n!! TWO\n   three');
    expect(await pane.view()).toBe('   one\n   TWO\n   three\n[Nothing Changed]');
  });

  test('keep more lines than tmux’s history does', async () => {
    const { pane, print } = await looked('start\r\n', { config: 'set -g history-limit 10' });
    await print(printed(numbers(1, 3000)));
    expect(await linesOf(pane.glance())).toEqual(['[1 unchanged line]', ...fresh(numbers(1, 3000))]);
  });

  test('count identical lines', async () => {
    const { pane, print } = await looked('tick\r\n'.repeat(20));
    await print('tick\r\n'.repeat(3));
    expect(await linesOf(pane.glance())).toEqual(['[5 unchanged lines]', ...fresh(['tick', 'tick', 'tick'])]);
  });

  test('keep what was cleared, and mark the same text as new after it', async () => {
    const { pane, print } = await looked('same\r\n');
    await print('unseen\r\n\x1b[H\x1b[2J\x1b[3Jsame');
    expect(await pane.glance()).toBe('[1 unchanged line]\n!! unseen\n!! same');
  });

  test('do not mark lines that only moved', async () => {
    const { pane, print } = await looked('a\r\nb\r\nc\r\nd');
    await print('\x1b[H\x1b[M');
    expect(await pane.glance()).toBe('[3 unchanged lines]');
  });

  test('keep what came before a full-screen program, and know the shell’s screen after it', async () => {
    const { pane, print } = await looked('old\r\n');
    await print('unseen\r\n\x1b[?1049h\x1b[Hpage 1\r\nmenu');
    expect(await pane.glance()).toBe(
      '[1 unchanged line]\n!! unseen\n[A full-screen program shows]\n!! page 1\n!! menu',
    );
    expect(await pane.glance()).toBe('[Nothing Changed]');
    await print('\x1b[Hpage 2');
    expect(await pane.glance()).toBe('!! page 2\n[1 unchanged line]');
    await print('\x1b[?1049lafter');
    expect(await pane.glance()).toBe('[The full-screen program has closed]\n[2 unchanged lines]\n!! after');
  });

  test.each([
    [15, 3],
    [15, 12],
    [80, 20],
  ])('neither lose nor repeat a line across a resize to %ix%i', async (cols, rows) => {
    const lines = numbers(1, 30).map((number) => number.padEnd(50, '.'));
    const { pane, print } = await looked(printed(lines.slice(0, 25)));
    await print(printed(lines.slice(25, 28)));
    await pane.window.resize({ cols, rows });
    await pane.screen();
    await print(printed(lines.slice(28)));
    expect((await linesOf(pane.glance())).filter((line) => line.startsWith('!!'))).toEqual(
      fresh(lines.slice(25)),
    );
  });
});

test('through random looks, clears, resizes and gaps, each line is new exactly once', async () => {
  const { mirror, connection, play } = await stage();
  const reader = new Reader({ live: { mirror } });
  const sent = [];
  const reported = [];
  const look = async () =>
    reported.push(...(await linesOf(reader.glance())).filter((line) => /^!! \d/.test(line)));
  const steps = {
    look,
    print: (count, width) => {
      const lines = numbers(sent.length, sent.length + count).map((number) => number.padEnd(width * 3, '.'));
      sent.push(...lines);
      return play(printed(lines));
    },
    clear: () => play('\x1b[H\x1b[2J'),
    page: () => play('\x1b[?1049hpage\x1b[?1049l'),
    reseed: () => mirror.attach(connection),
    resize: async (rows, cols) => {
      await connection.request(['resize-window', '-x', `${cols + 10}`, '-y', `${rows + 2}`]);
      mirror.resized(cols + 10, rows + 2);
      await mirror.verified();
    },
  };
  const step = fc.tuple(fc.constantFrom('print', 'print', ...Object.keys(steps)), fc.nat(12), fc.nat(15));
  await look();
  for (const [name, a, b] of fc.sample(step, { seed: 1, numRuns: 300 })) await steps[name](a, b);
  await look();
  // A line that tmux cut in two for a full-screen program can come back in pieces, which are new as such.
  const whole = new Set(fresh(sent));
  expect(reported.filter((line) => whole.has(line))).toEqual([...whole]);
});

describe('across a gap in the stream', () => {
  async function glanceAfterSkipping(lines, config) {
    const { mirror, connection, play, join } = await stage({ config });
    const reader = new Reader({ live: { mirror } });
    const witness = await join();
    await play('first\r\nsecond\r\n');
    await reader.glance();
    mirror.detach();
    await play(printed(lines), witness);
    await mirror.attach(connection);
    return linesOf(reader.glance());
  }

  test('the lines come from tmux’s history', async () => {
    expect(await glanceAfterSkipping(numbers(1, 50), '')).toEqual([
      '[2 unchanged lines]',
      ...fresh(numbers(1, 50)),
    ]);
  });

  test('lines that tmux no longer has are owned up to', async () => {
    const [old, note, ...rest] = await glanceAfterSkipping(numbers(1, 500), 'set -g history-limit 20');
    expect([old, note]).toEqual([
      '[2 unchanged lines]',
      '[Output was skipped here; some lines may be missing]',
    ]);
    expect(rest).toEqual(fresh(numbers(501 - rest.length, 500)));
    expect(rest.length).toBeGreaterThan(20);
  });
});

test('beyond its limit a reader keeps the first lines and the last, and counts the rest', async () => {
  const { mirror, feed } = await scriptedMirror();
  const unchecked = async () => {};
  const reader = new Reader({
    live: { mirror: Object.assign(mirror, { verified: unchecked, refresh: unchecked }) },
  });
  await reader.glance();
  feed(printed(numbers(1, 450_000)));
  const lines = await linesOf(reader.glance());
  const dropped = Number(/^\[(\d+) lines were not kept\]$/.exec(lines[1000])[1]);
  expect([lines[999], lines[1001], lines.at(-1)]).toEqual(fresh([1000, 1001 + dropped, 450_000]));
  expect(lines.length).toBe(450_001 - dropped);
  expect(lines.length).toBeLessThanOrEqual(200_005);
});

test('each reader has a last look of its own', async () => {
  const { pane, print } = await publicStage();
  const [{ glance }, other] = [pane.reader(), pane.reader()];
  await print('one\r\n');
  expect(await glance()).toBe('!! one');
  await print('two\r\n');
  expect([await glance(), await other.view(), await pane.glance()]).toEqual([
    '[1 unchanged line]\n!! two',
    '!! one\n!! two',
    '!! one\n!! two',
  ]);
  other.close();
  expect(await other.glance()).toBe('!! one\n!! two');
});

test('inView gives what a person sees after a scroll, also once more has been printed', async () => {
  const { pane, print } = await publicStage({ rows: 3 });
  await print('1\r\n2\r\n3\r\n4\r\n5\r\n6\r\n7');
  expect(await pane.history({ inView: true })).toBe('5\n6\n7');
  await pane.scroll(3);
  expect(await pane.history({ inView: true })).toBe('2\n3\n4');
  await print('\r\n8\r\n9');
  expect(await pane.history({ inView: true })).toBe('2\n3\n4');
});
