/** The default colour, a palette index from 0 to 255, or `#rrggbb`. */
export type Color = 'default' | number | `#${string}`;

export interface Style {
  readonly fg: Color;
  readonly bg: Color;
  readonly bold: boolean;
  readonly dim: boolean;
  readonly italic: boolean;
  readonly underline: boolean;
  readonly blink: boolean;
  readonly inverse: boolean;
  readonly hidden: boolean;
  readonly strikethrough: boolean;
}

/** The style that text is written in, packed as xterm.js packs it: a colour in each word's low 26 bits, flags above. */
export interface Pen {
  fg: number;
  bg: number;
  /** The underline's colour, with its shape above. Transcripts keep this word; a screen's cells do not. */
  underline?: number;
}

const COLOR_MODE = 0x3000000;
const PALETTE_256 = 0x2000000;
const RGB = 0x3000000;
const COLOR = 0x3ffffff;
const COLOR_BITS = 26;
const OVERLINE = 0x40000000;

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
  return `\x1b[${[0, ...sgrCodesOf(pen)].join(';')}m`;
}

/** The SGR parameters that turn a plain pen into this one. */
export function sgrCodesOf(pen: Pen): (number | string)[] {
  const { fg, bg, underline = 0 } = pen;
  const shape = underline >> COLOR_BITS;
  const flags = Object.values(ATTRIBUTES).filter(([word, bit]) => pen[word] & bit);
  return [
    ...flags.map(([, , code]) => (code === 4 && shape > 1 ? `4:${shape}` : code)),
    ...(bg & OVERLINE ? [53] : []),
    ...colorCodes(fg, 30),
    ...colorCodes(bg, 40),
    // SGR 59 leaves every bit of the underline's colour set.
    ...((underline & COLOR) === COLOR ? [] : colorCodes(underline, 50)),
  ];
}

function colorOf(word: number): Color {
  const mode = word & COLOR_MODE;
  if (mode === 0) return 'default';
  return mode === RGB ? `#${(word & 0xffffff).toString(16).padStart(6, '0')}` : word & 0xff;
}

function colorCodes(word: number, base: 30 | 40 | 50): number[] {
  const mode = word & COLOR_MODE;
  const index = word & 0xff;
  if (mode === 0) return [];
  if (mode === RGB) return [base + 8, 2, (word >> 16) & 0xff, (word >> 8) & 0xff, index];
  if (mode === PALETTE_256) return [base + 8, 5, index];
  return [index < 8 ? base + index : base + 60 + index - 8];
}
