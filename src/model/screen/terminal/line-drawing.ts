const LETTERS = '+,-.0`abcdefghijklmnopqrstuvwxyz{|}~';
const GLYPHS = '→←↑↓▮◆▒␉␌␍␊°±␤␋┘┐┌└┼⎺⎻─⎼⎽├┤┴┬│≤≥π≠£·';

const GLYPH_CODES = Array.from({ length: 0x80 }, (_, code) => {
  const index = LETTERS.indexOf(String.fromCharCode(code));
  return index < 0 ? code : GLYPHS.charCodeAt(index);
});

/** What a person sees for a character of the line-drawing set, where a plain capture has `lqk`. */
export function lineDrawingGlyph(code: number): number {
  return GLYPH_CODES[code] ?? code;
}
