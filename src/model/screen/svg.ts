import type { Color } from '../vt/pen.ts';
import { trimBlanks } from './terminal/row.ts';
import type { Cell, Screen } from './types.ts';

/** In pixels. Most monospaced fonts are 0.6 times as wide as their size. */
const FONT_SIZE = 15;
const CELL_WIDTH = 9;
const CELL_HEIGHT = 18;
const BASELINE = 14;
const FONTS = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace";

const DEFAULT_FG = '#d4d4d4';
const DEFAULT_BG = '#1e1e1e';
/** xterm's first 16 colours, with a blue that can be read on a dark ground. */
const BASIC_COLORS = [
  ...['#000000', '#cd0000', '#00cd00', '#cdcd00', '#3b78ff', '#cd00cd', '#00cdcd', '#e5e5e5'],
  ...['#7f7f7f', '#ff0000', '#00ff00', '#ffff00', '#5c5cff', '#ff00ff', '#00ffff', '#ffffff'],
];
/** The rest of the palette is a 6×6×6 cube of colours, and then 24 greys. */
const FIRST_GREY = 232;

/** Neighbouring cells of one row that look alike. */
interface Span {
  readonly x: number;
  width: number;
  text: string;
  readonly background: string;
  readonly attributes: string;
}

/** A picture of the screen that needs no script, style sheet or font file. Its text can be selected. */
export function svgOf(screen: Screen, showsCursor: boolean): string {
  const width = screen.cols * CELL_WIDTH;
  const height = screen.rows * CELL_HEIGHT;
  const rows = Array.from({ length: screen.rows }, (_, y) => spansOf(screen, y));
  const { x, y } = screen.cursor;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="${FONTS}" font-size="${FONT_SIZE}">`,
    `<rect width="${width}" height="${height}" fill="${DEFAULT_BG}"/>`,
    ...rows.flatMap((spans, row) =>
      spans
        .filter(({ background }) => background !== DEFAULT_BG)
        .map((span) => rect(span.x, row, span.width, `fill="${span.background}"`)),
    ),
    ...rows.flatMap((spans, row) => spans.flatMap((span) => textOf(span, row))),
    ...(showsCursor ? [rect(Math.min(x, screen.cols - 1), y, 1, `fill="${DEFAULT_FG}" opacity="0.5"`)] : []),
    '</svg>\n',
  ].join('\n');
}

function spansOf(screen: Screen, y: number): Span[] {
  const spans: Span[] = [];
  let afterWide = false;
  for (let x = 0; x < screen.cols; x++) {
    const cell = screen.cell(x, y) as Cell;
    if (cell.width === 0) continue;
    const [fg, bg] = [hexOf(cell.fg, DEFAULT_FG), hexOf(cell.bg, DEFAULT_BG)];
    const [color, background] = cell.inverse ? [bg, fg] : [fg, bg];
    const attributes = attributesOf(cell, color);
    const text = cell.hidden ? ' '.repeat(cell.width) : cell.char;
    const last = spans.at(-1);
    // A font rarely makes a wide character exactly two cells, so each is placed by itself.
    const joins = cell.width === 1 && !afterWide && last?.background === background;
    if (joins && last.attributes === attributes) {
      last.text += text;
      last.width++;
    } else spans.push({ x, width: cell.width, text, background, attributes });
    afterWide = cell.width === 2;
  }
  return spans;
}

function attributesOf(cell: Cell, color: string): string {
  const lines = [cell.underline && 'underline', cell.strikethrough && 'line-through'].filter(Boolean);
  return [
    `fill="${color}"`,
    cell.bold && 'font-weight="bold"',
    cell.italic && 'font-style="italic"',
    cell.dim && 'opacity="0.6"',
    lines.length > 0 && `text-decoration="${lines.join(' ')}"`,
  ]
    .filter(Boolean)
    .join(' ');
}

function textOf({ x, width, text, attributes }: Span, y: number): string[] {
  const shown = trimBlanks(text);
  if (shown === '') return [];
  const length = (width - (text.length - shown.length)) * CELL_WIDTH;
  const place = `x="${x * CELL_WIDTH}" y="${y * CELL_HEIGHT + BASELINE}" textLength="${length}"`;
  return [`<text ${place} ${attributes} xml:space="preserve">${escapeXml(shown)}</text>`];
}

function rect(x: number, y: number, cells: number, attributes: string): string {
  return `<rect x="${x * CELL_WIDTH}" y="${y * CELL_HEIGHT}" width="${cells * CELL_WIDTH}" height="${CELL_HEIGHT}" ${attributes}/>`;
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** XML has no way to write U+FFFE and U+FFFF. */
function escapeXml(text: string): string {
  return text.replace(/[&<>\ufffe\uffff]/g, (char) => ENTITIES[char] ?? '\ufffd');
}

function hexOf(color: Color, fallback: string): string {
  if (typeof color === 'string') return color === 'default' ? fallback : color;
  if (color < BASIC_COLORS.length) return BASIC_COLORS[color] as string;
  const cube = color - BASIC_COLORS.length;
  const levels =
    color >= FIRST_GREY
      ? Array<number>(3).fill(8 + 10 * (color - FIRST_GREY))
      : [cube / 36, (cube / 6) % 6, cube % 6].map(Math.floor).map((step) => step && 55 + 40 * step);
  return `#${levels.map((level) => level.toString(16).padStart(2, '0')).join('')}`;
}
