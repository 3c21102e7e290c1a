import fc from 'fast-check';
import { expect, test } from 'vitest';
import { facts, table } from '../../src/cli/table.ts';
import { toJson } from '../../src/cli/text.ts';

const hostile = fc.string({
  unit: fc.constantFrom('\x1b', '\x9b', '\x07', '\r', '\n', '\t', '\u202e', '[', 'a', '日'),
});

test('no text can steer a terminal or add a row', async () => {
  const check = async (text) => {
    for (const shown of [await table(['A', 'B'], [[text, 'x']]), facts({ first: 'x', second: `${text}.` })])
      expect(shown).toMatch(/^[^\p{Cc}\u202e]*\n[^\p{Cc}\u202e]*$/u);
    expect(toJson(text)).not.toMatch(/\p{Cc}/u);
    expect(JSON.parse(toJson(text))).toBe(text);
  };
  await fc.assert(fc.asyncProperty(hostile, check), { seed: 1 });
});

test('columns line up with wide characters, and an empty one is left out', async () => {
  const rows = [
    ['日本語', undefined, 1],
    ['e\u0301', '', 2],
  ];
  expect(await table(['NAME', 'NONE', 'N'], rows)).toBe('NAME    N\n日本語  1\ne\u0301       2');
});
