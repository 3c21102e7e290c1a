import { eastAsianWidth } from 'get-east-asian-width';

const segmenter = new Intl.Segmenter();

/** How many columns of a terminal the text takes. */
export function widthOf(text: string): number {
  let width = 0;
  for (const { segment } of segmenter.segment(text)) {
    if (/^[\p{M}\p{Cf}]/u.test(segment)) continue;
    width += segment.includes('\ufe0f') ? 2 : eastAsianWidth(segment.codePointAt(0) ?? 0);
  }
  return width;
}
