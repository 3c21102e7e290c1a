import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lastStreamedLine } from '../../../src/api/run/overlap.ts';

const streamed = (lines) => ({ recent: lines, first: lines[0], count: lines.length });

test('finds the place of any cut, among equal lines and after an earlier run of the same command', () => {
  const output = fc.array(fc.constantFrom('ok', 'ok', 'a\tb', '', 'done'), { minLength: 1, maxLength: 80 });
  const property = fc.property(output, fc.nat(), fc.boolean(), (lines, cut, ranBefore) => {
    const count = (cut % lines.length) + 1;
    const before = ranBefore ? [...lines, '$ make'] : [];
    const shown = [...before, ...lines].map((line) => line.replace('\t', '       '));
    expect(lastStreamedLine(shown, before.length, streamed(lines.slice(0, count)))).toBe(
      before.length + count - 1,
    );
  });
  fc.assert(property, { seed: 14, numRuns: 500 });
});

test('finds a place whose start has left the history, and none that has left it too', () => {
  expect(lastStreamedLine(['3', '4', '5'], 0, streamed(['1', '2', '3', '4']))).toBe(1);
  expect(lastStreamedLine(['7', '8', '9'], 0, streamed(['1', '2']))).toBeUndefined();
});

test('counts lines where the latest have been drawn again', () => {
  const shown = ['Pulling', 'a 100%', 'b 100%', 'done'];
  expect(lastStreamedLine(shown, 0, streamed(['Pulling', 'a 10%', 'b 20%']))).toBe(2);
});
