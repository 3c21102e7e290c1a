import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { atLeast } from '../../../src/control/version.ts';
import { tmuxVersion } from '../../support/server.ts';
import { FRESH, streams, styles, tabs, wide } from './streams.ts';
import { stage, summary } from './support.ts';

const RUNS = {
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 300),
  endOnFailure: !!process.env.NOSHRINK,
};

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
