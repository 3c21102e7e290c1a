import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EarlierPages, samePage } from '../../../src/model/turns/pages.ts';

const HEIGHT = 20;

/** Reads `texts` from their end, as an agent with this layout shows them. */
function readBack(texts, { step, header, pinned, hint }) {
  const pageAt = (top) => {
    const rows = texts.slice(top, top + HEIGHT);
    if (pinned && top > 0) rows[0] = '❯ the message';
    if (hint && top + HEIGHT < texts.length) rows.push(`${rows.pop().padEnd(30)}Jump to bottom ↓`);
    return [...(header ? ['Tabs', ''] : []), ...rows].map((text) => ({ text }));
  };
  let top = texts.length - HEIGHT;
  const pages = new EarlierPages(pageAt(top));
  while (top > 0) {
    const before = pageAt(top);
    top = Math.max(0, top - step);
    if (samePage(pageAt(top), before)) return { lines: [], uncertain: !pages.showsTop };
    pages.prepend(pageAt(top), true);
  }
  return { lines: pages.lines.slice(header ? 2 : 0).map(({ text }) => text), uncertain: pages.uncertain };
}

const layouts = fc.record({
  step: fc.integer({ min: 1, max: HEIGHT - 6 }),
  header: fc.boolean(),
  pinned: fc.boolean(),
  hint: fc.boolean(),
});

test('pages of prose are joined exactly, whatever is drawn over their edges', () => {
  const prose = fc
    .array(fc.boolean(), { minLength: HEIGHT + 1, maxLength: 80 })
    .map((gaps) => gaps.flatMap((gap, index) => [`line ${index}`, ...(gap ? [''] : [])]));
  const property = fc.property(prose, layouts, (texts, layout) => {
    expect(readBack(texts, layout)).toEqual({ lines: texts, uncertain: false });
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('pages of lines that repeat are joined exactly, or are said to be uncertain', () => {
  const runs = fc.array(fc.tuple(fc.constantFrom('a', 'b', '}', 'a\n'), fc.integer({ min: 1, max: 30 })), {
    minLength: 1,
    maxLength: 12,
  });
  const property = fc.property(runs, layouts, (counted, layout) => {
    const middle = counted
      .flatMap(([text, count]) => Array(count).fill(text))
      .join('\n')
      .split('\n');
    const texts = [...Array.from({ length: HEIGHT }, (_, index) => `line ${index}`), ...middle, 'end'];
    const { lines, uncertain } = readBack(texts, layout);
    if (!uncertain) expect(lines).toEqual(texts);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('whole pages that share no row follow one another', () => {
  const texts = Array.from({ length: 3 * HEIGHT }, (_, index) => `line ${index}`);
  const layout = { step: HEIGHT, header: false, pinned: false, hint: false };
  expect(readBack(texts, layout)).toEqual({ lines: texts, uncertain: false });
});

test('a bullet that blinks between two pages does not keep them apart', () => {
  const lines = Array.from({ length: 30 }, (_, index) => ({ text: `  line ${index}` }));
  const pages = new EarlierPages(lines.with(15, { text: '● line 15' }).slice(10));
  pages.prepend(lines.slice(0, 20), false);
  expect([pages.lines.length, pages.uncertain]).toEqual([30, false]);
});
