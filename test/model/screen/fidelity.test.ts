import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { atLeast } from '../../../src/control/protocol/version.ts';
import { tmuxVersion } from '../../support/server.ts';
import { FRESH, streams, styles, tabs, wide } from './streams.ts';
import { stage, summary } from './support.ts';

const RUNS = { seed: 1, numRuns: Number(process.env.PANEWIRE_SCREEN_RUNS ?? 300) };

/** From 3.6 a capture has tabs where the screen has blanks. */
function withoutTabWidths(screen) {
  if (!atLeast(tmuxVersion, '3.6')) return screen;
  return {
    ...screen,
    text: screen.text
      .replace(/[ \t]+/g, ' ')
      .replace(/ $/gm, '')
      .trimEnd(),
  };
}

function stylesOfText(screen) {
  const styleAt = (x, y) => Object.values(screen.cell(x, y)).join();
  return screen.lines.map((line, y) =>
    [...line].map((char, x) => (char === ' ' ? '' : styleAt(x, y))).join('|'),
  );
}

describe('random output leaves the emulated screen equal to tmux’s', () => {
  test.each([
    ['moves, edits and modes', streams(), (screen) => screen],
    ['wide and combining characters', streams(wide), (screen) => screen],
    ['tabs', streams(tabs), withoutTabWidths],
  ])('%s', async (_, output, normal) => {
    const { play, truth } = await stage();
    const property = fc.asyncProperty(output, async (pieces) => {
      const screen = await play(FRESH + pieces.join(''));
      expect(normal(summary(screen))).toEqual(normal(await truth()));
    });
    await fc.assert(property, RUNS);
  });

  test('styles and wraps, which a seed brings back', async () => {
    const { play, mirror } = await stage();
    const property = fc.asyncProperty(streams(styles), async (pieces) => {
      const emulated = await play(FRESH + pieces.join(''));
      const { rows, wrapped } = mirror.text();
      const betweenText = (flags) => flags.filter((_, y) => rows[y] && rows[y - 1]);
      await mirror.refresh();
      expect(summary(mirror.snapshot())).toEqual(summary(emulated));
      expect(stylesOfText(mirror.snapshot())).toEqual(stylesOfText(emulated));
      expect(betweenText(mirror.text().wrapped)).toEqual(betweenText(wrapped));
    });
    await fc.assert(property, RUNS);
  });
});

describe('each of these is placed as tmux places it', () => {
  test.each([
    ['emoji, then a move', '😀日本❤\ufe0f👍🏽🫠x\x1b[12Gy'],
    ['a joined family and a flag', '👨‍👩‍👧|🇯🇵|'],
    ['a wide character at the edge', `${'a'.repeat(19)}日b`],
    ['a mark after a change of colour', 'e\x1b[31m\u0301x'],
    ['a pending wrap and an erase', `${'a'.repeat(20)}\x1b[Kb`],
    ['a pending wrap and a backspace', `${'a'.repeat(20)}\bb`],
    ['a backspace over a wrap', `${'a'.repeat(21)}\b\bb`],
    ['a scroll region', '1\r\n2\r\n3\r\n4\r\n5\x1b[2;4r\x1b[4H\n\nx'],
    ['line drawing in an open hyperlink', '\x1b]8;;https://example.com\x1b\\\x1b(0lq\x1b[2;20Hk'],
    ['a screen-style title', '\x1bkTITLE\x1b\\body'],
    ['an envelope with escapes inside', 'a\x1bPtmux;\x1b\x1b[31mhidden\x1b\x1b]2;t\x07\x1b\\b'],
  ])('%s', async (_, output) => {
    const { play, truth } = await stage();
    expect(summary(await play(output))).toEqual(await truth());
  });

  test('C1 controls do nothing, and are never passed on', async () => {
    const { play, mirror } = await stage();
    expect((await play('a\u009b2Jb\u0090c')).text).toBe('a2Jbc');
    expect((await mirror.verified()).toAnsi()).toBe('a2Jbc');
  });

  test('line drawing shows as lines, live and after a seed', async () => {
    const { play, mirror } = await stage();
    const live = await play('\x1b(0lqk\x1b(B lqk \x1b)0\x0emqj\x0f');
    await mirror.refresh();
    expect([live.text, mirror.snapshot().text]).toEqual(['┌─┐ lqk └─┘', '┌─┐ lqk └─┘']);
  });
});

test('a mirror that joins between any two pieces of output goes on as tmux does', async () => {
  const { play, mirror, connection, truth } = await stage();
  // What no capture tells: the character sets, the saved cursor, and whether blank rows wrap.
  const recoverable = streams().map((pieces) =>
    pieces.filter((piece) => !/^\x1b([()78]|\[[su])|[\x0e\b]/.test(piece)),
  );
  const property = fc.asyncProperty(recoverable, recoverable, async (first, second) => {
    await play(FRESH + first.join(''));
    await mirror.attach(connection);
    expect(summary(await play(second.join('')))).toEqual(await truth());
  });
  await fc.assert(property, RUNS);
});
