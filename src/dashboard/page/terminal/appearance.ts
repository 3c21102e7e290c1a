import type { ITerminalOptions, ITheme } from '@xterm/xterm';
import type { Theme } from '../theme.ts';
import type { Palette } from './sgr.ts';

export const FONT_FAMILY = 'ui-monospace, "JetBrains Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace';

interface CellSize {
  readonly width: number;
  readonly height: number;
}

const DARK: ITheme = {
  background: '#0e1116',
  foreground: '#d3d9e2',
  cursor: '#8f99a8',
  cursorAccent: '#0e1116',
  selectionBackground: '#5b8def55',
  black: '#262c36',
  red: '#f47c7c',
  green: '#63cf8c',
  yellow: '#e9be62',
  blue: '#74a9fa',
  magenta: '#c9a0f5',
  cyan: '#5fcad6',
  white: '#c2c9d4',
  brightBlack: '#737e8f',
  brightRed: '#ffa3a0',
  brightGreen: '#8ae3ab',
  brightYellow: '#f6d78c',
  brightBlue: '#a0c5ff',
  brightMagenta: '#dfc2ff',
  brightCyan: '#8fe0e8',
  brightWhite: '#ffffff',
};

const LIGHT: ITheme = {
  background: '#f9fafb',
  foreground: '#242a33',
  cursor: '#69727f',
  cursorAccent: '#f9fafb',
  selectionBackground: '#2f6fdd33',
  black: '#242a33',
  red: '#c62f39',
  green: '#177a3f',
  yellow: '#8f6200',
  blue: '#1f5fd0',
  magenta: '#8445cf',
  cyan: '#0f7683',
  white: '#c9ced6',
  brightBlack: '#69727f',
  brightRed: '#dd4750',
  brightGreen: '#1f924d',
  brightYellow: '#a87500',
  brightBlue: '#3b7ae8',
  brightMagenta: '#9a60e0',
  brightCyan: '#158c9b',
  brightWhite: '#ffffff',
};

/** Programs tend to assume a dark terminal, so on a light one their palest text is darkened until it can be read. */
export const THEME_OPTIONS: Record<Theme, ITerminalOptions> = {
  dark: { theme: DARK, minimumContrastRatio: 1 },
  light: { theme: LIGHT, minimumContrastRatio: 3 },
};

const COLOUR_NAMES = [
  ...(['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'] as const),
  ...(['brightBlack', 'brightRed', 'brightGreen', 'brightYellow'] as const),
  ...(['brightBlue', 'brightMagenta', 'brightCyan', 'brightWhite'] as const),
];

/** The same colours, for text that is drawn without xterm.js. On the light theme, white text is drawn grey. */
export const PALETTES: Record<Theme, Palette> = {
  dark: paletteOf(DARK),
  light: paletteOf({ ...LIGHT, white: LIGHT.brightBlack, brightWhite: LIGHT.brightBlack }),
};

function paletteOf({ foreground = '', background = '', ...colours }: ITheme): Palette {
  return { foreground, background, colours: COLOUR_NAMES.map((name) => colours[name] ?? '') };
}

const ruler = document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D;

/** The room that xterm.js will give one character. */
export function cellSize(fontSize: number): CellSize {
  ruler.font = `${fontSize}px ${FONT_FAMILY}`;
  const { width, fontBoundingBoxAscent, fontBoundingBoxDescent } = ruler.measureText('W');
  const height = Math.ceil((fontBoundingBoxAscent + fontBoundingBoxDescent) * devicePixelRatio);
  return { width, height: height / devicePixelRatio };
}

/** The largest font in the range whose cell `fits`, or else the smallest. */
export function largestFont(
  [least, most]: readonly [number, number],
  fits: (cell: CellSize) => boolean,
): number {
  let size = most;
  while (size > least && !fits(cellSize(size))) size -= 0.5;
  return size;
}
