import { eastAsianWidth } from 'get-east-asian-width';

const FIRST_COMBINING = 0x300;
const WITHOUT_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/u;

/** Each character's width plus one, filled in as they are met. Planes above these are rare. */
const CACHED_CODE_POINTS = 0x20000;
let known: Uint8Array | undefined;

/** How many columns a character takes. */
export function widthOf(codePoint: number): number {
  if (codePoint < FIRST_COMBINING) return 1;
  known ??= new Uint8Array(CACHED_CODE_POINTS);
  const cached = known[codePoint];
  if (cached) return cached - 1;
  const width = WITHOUT_WIDTH.test(String.fromCodePoint(codePoint)) ? 0 : eastAsianWidth(codePoint);
  known[codePoint] = width + 1;
  return width;
}
