import { expect, test } from 'vitest';
import { firstRowInView } from '../../../src/dashboard/page/terminal/rows-in-view.ts';
import { styledRuns } from '../../../src/dashboard/page/terminal/sgr.ts';

// A row with text is a `#`, and there is room for four.
test.each([
  ['a shell', '######....', 5, false, 2],
  ['a cursor on a fresh line', '######....', 6, false, 3],
  ['a cursor parked below the text', '####......', 9, false, 0],
  ['an editor', '##########', 5, true, 2],
  ['a cursor on a lone status line', '####.....#', 9, true, 0],
  ['a cursor parked above the text', '.....####.', 0, true, 5],
])('a card shows the text of %s', (_, rows, cursorY, alternate, first) => {
  const hasText = [...rows].map((row) => row === '#');
  expect(firstRowInView({ hasText, cursorY, alternate }, 4)).toBe(first);
});

test('styles carry from line to line, and links are only their text', () => {
  const palette = {
    foreground: 'fg',
    background: 'bg',
    colours: Array.from({ length: 16 }, (_, n) => `c${n}`),
  };
  const text = [
    'a\x1b[1;31mb',
    'c\x1b[22;38;5;196;48;2;1;2;3md\x1b[0;7;92me\x1b[0m\x1b]8;;file:///x\x1b\\f\x1b]8;;\x1b\\',
  ].join('\n');
  expect(styledRuns(text, palette)).toEqual([
    [{ text: 'a' }, { text: 'b', style: { color: 'c1', fontWeight: 'bold' } }],
    [
      { text: 'c', style: { color: 'c1', fontWeight: 'bold' } },
      { text: 'd', style: { color: 'rgb(255,0,0)', backgroundColor: 'rgb(1,2,3)' } },
      { text: 'e', style: { color: 'bg', backgroundColor: 'c10' } },
      { text: 'f' },
    ],
  ]);
});
