import { eastAsianWidth } from 'get-east-asian-width';

/** What `wcwidth` gives no column: marks, format characters other than a few visible ones, and Hangul's tails. */
const ZERO_WIDTH =
  /(?![\u00ad\u0600-\u0605\u06dd\u070f\u0890\u0891\u08e2\u{110bd}\u{110cd}])[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff\ud7b0-\ud7ff]/u;
/** Trigrams and the like: wide since Unicode 16, which few C libraries have reached. */
const NEWLY_WIDE = /[\u2630-\u2637\u268a-\u268f\u{1d300}-\u{1d376}]/u;

/** Covers every script in daily use, and emoji. */
const CACHED_CODES = 0x20000;

/** 0, 1 or 2 columns. */
export type Measure = (code: number) => number;

/** How many columns the C library gives a character, which is where tmux starts from. */
export const widthOf: Measure = cached((code) => {
  const char = String.fromCodePoint(code);
  if (ZERO_WIDTH.test(char)) return 0;
  return NEWLY_WIDE.test(char) ? 1 : eastAsianWidth(code);
});

export function cached(measure: Measure): Measure {
  // Each width plus one, so that untouched pages of the table cost no memory.
  const known = new Uint8Array(CACHED_CODES);
  return (code) => {
    if (code >= CACHED_CODES) return measure(code);
    known[code] ||= measure(code) + 1;
    return (known[code] as number) - 1;
  };
}
