import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BudgetedPattern } from '../../src/common/budgeted-pattern.ts';

const SENTENCE = 'the quick brown fox jumps over the lazy dog and runs far away from here.';

test.each([
  [/^(\w+\s?)+ready$/, SENTENCE],
  [/(?:.|\w)*ready/, SENTENCE],
  [/.*.*.*.*.*.*.*.*.*ready/, SENTENCE],
  [/^(?=(a*)*b)/, 'a'.repeat(80)],
  [/(a*)(a*)\1\2(a*)(a*)\3b/, 'a'.repeat(2000)],
  [new RegExp(`${'\\w?'.repeat(60)}!`), 'a'.repeat(40)],
  [/\s+\s+x/, ' '.repeat(100_000)],
])('%s fails with its name, and does not hang', (pattern, text) => {
  expect(() => new BudgetedPattern(pattern).test(text)).toThrow(
    expect.objectContaining({ code: 'LIMIT', message: expect.stringContaining(String(pattern)) }),
  );
});

test('a pattern that could be slow still matches where it is quick', () => {
  const pattern = new BudgetedPattern(/^(\w+\s?)+ready$/gy);
  for (let round = 0; round < 3; round++) expect(pattern.exec('all is ready')?.[0]).toBe('all is ready');
});

test('every valid pattern matches as a plain RegExp does', () => {
  const piece = fc.constantFrom(
    ...String.raw`a b . \w \s \b [ab] [^\]] [(|*] ( (?: (?= (?<! (?<n> ) ) | * + ? *? {2} {1,} { } ] ^ $ \1 \k \c \p{L} \u{61} \x61 \( 😀`.split(
      ' ',
    ),
  );
  const text = fc.string({ unit: fc.constantFrom('a', 'b', ' ', '\n', '(', '😀'), maxLength: 8 });
  const flags = fc.constantFrom('', 'i', 'mu', 's', 'v');
  const property = fc.property(fc.array(piece, { maxLength: 6 }), flags, text, (pieces, flag, subject) => {
    let plain: RegExp;
    try {
      plain = new RegExp(pieces.join(''), `${flag}g`);
    } catch {
      return;
    }
    const pattern = new BudgetedPattern(plain);
    expect(pattern.remove(subject)).toBe(subject.replace(plain, ''));
    expect(pattern.exec(subject)).toEqual(plain.exec(subject));
  });
  fc.assert(property, { seed: 15, numRuns: 3000 });
});
