import type { Cell, Color } from '../types.ts';

/** Colours and attributes in xterm.js's packing: a colour in the low 26 bits of each word, flags above. */
export interface Pen {
  fg: number;
  bg: number;
}

type Style = Omit<Cell, 'char' | 'width'>;

const COLOR_MODE = 0x3000000;
const PALETTE_256 = 0x2000000;
const RGB = 0x3000000;
const COLOR = 0x3ffffff;

/** Each attribute's word, bit and SGR number. */
const ATTRIBUTES = {
  bold: ['fg', 0x8000000, 1],
  dim: ['bg', 0x8000000, 2],
  italic: ['bg', 0x4000000, 3],
  underline: ['fg', 0x10000000, 4],
  blink: ['fg', 0x20000000, 5],
  inverse: ['fg', 0x4000000, 7],
  hidden: ['fg', 0x40000000, 8],
  strikethrough: ['fg', 0x80000000, 9],
} as const;

export const PLAIN: Readonly<Pen> = { fg: 0, bg: 0 };

/** What erasing leaves behind: the pen's background colour and nothing else. */
export function backgroundOf(pen: Pen): number {
  return pen.bg & COLOR;
}

export function styleOf(pen: Pen): Style {
  const flags = Object.entries(ATTRIBUTES).map(([name, [word, bit]]) => [name, (pen[word] & bit) !== 0]);
  return { fg: colorOf(pen.fg), bg: colorOf(pen.bg), ...Object.fromEntries(flags) };
}

/** The sequence that sets this pen, whatever was set before. */
export function sgrOf(pen: Pen): string {
  const flags = Object.values(ATTRIBUTES).flatMap(([word, bit, code]) => (pen[word] & bit ? [code] : []));
  return `\x1b[${[0, ...flags, ...colorCodes(pen.fg, 30), ...colorCodes(pen.bg, 40)].join(';')}m`;
}

function colorOf(word: number): Color {
  const mode = word & COLOR_MODE;
  if (mode === 0) return 'default';
  return mode === RGB ? `#${(word & 0xffffff).toString(16).padStart(6, '0')}` : word & 0xff;
}

function colorCodes(word: number, base: 30 | 40): number[] {
  const mode = word & COLOR_MODE;
  const index = word & 0xff;
  if (mode === 0) return [];
  if (mode === RGB) return [base + 8, 2, (word >> 16) & 0xff, (word >> 8) & 0xff, index];
  if (mode === PALETTE_256) return [base + 8, 5, index];
  return [index < 8 ? base + index : base + 60 + index - 8];
}
