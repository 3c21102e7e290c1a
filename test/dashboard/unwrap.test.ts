import { expect, test } from 'vitest';
import { unwrap } from '../../src/dashboard/unwrap.ts';

test('only prose that was broken for lack of room is joined', () => {
  const full = 'This line fills all its row';
  const kept = ['Short.', 'Next.', '', full, '- item', full, '2. item', full, '  code'].join('\n');
  expect(unwrap(`${full}\nand goes on.\n${kept}`, 30)).toBe(`${full} and goes on.\n${kept}`);
});
