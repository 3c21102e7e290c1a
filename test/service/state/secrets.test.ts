import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fingerprintsOf, mask } from '../../../src/service/state/secrets.ts';

test('a value is masked wherever it stands, by its fingerprint alone', () => {
  const value = fc.stringMatching(/^[a-z€]{4,300}$/);
  const filler = fc.stringMatching(/^[A-Z \n]{1,40}$/);
  const property = fc.property(value, filler, filler, (secret, between, after) => {
    const text = `${secret}${between}${secret}${after}`;
    expect(mask(text, fingerprintsOf({ secret }))).toBe(`***${between}***${after}`);
  });
  fc.assert(property, { seed: 3 });
});

test('overlapping values give one mask, and short ones none', () => {
  expect(mask('dev abcdef!', fingerprintsOf({ A: 'abcd', B: 'cdef', MODE: 'dev' }))).toBe('dev ***!');
});
