import type { Cell, Color } from '../../screen/types.ts';
import type { View } from './types.ts';

/** Greys brighter than this, out of 255, are a theme's ordinary text. */
const BRIGHTEST_GREY = 185;
/** A grey's red, green and blue differ by no more than this; themes tint theirs. */
const GREY_TINT = 48;

/** The cells of a row from column `from` up to `to`, without the blank ones. */
export function inkedCells(view: View, y: number, from: number, to: number): Cell[] {
  const cells = Array.from({ length: Math.max(to - from, 0) }, (_, offset) => view.cell?.(from + offset, y));
  return cells.filter((cell): cell is Cell => cell !== undefined && cell.char.trim() !== '');
}

/** The colour behind a cell, as it is seen. */
export function backgroundOf(cell: Cell | undefined): string {
  return cell?.inverse ? `inverse ${cell.fg}` : String(cell?.bg ?? 'default');
}

/** Drawn faintly, as placeholders and hints are. */
export function isMuted(cell: Cell): boolean {
  return cell.dim || isGrey(cell.fg);
}

/** Drawn in a colour, and not in the black or white of ordinary text. */
export function isTinted({ fg }: Cell): boolean {
  if (fg === 'default') return false;
  if (typeof fg === 'number') return ![0, 7, 15, 16, 231].includes(fg) && fg < 232;
  return spreadOf(channelsOf(fg)) > GREY_TINT;
}

function channelsOf(color: `#${string}`): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16));
}

function spreadOf(channels: readonly number[]): number {
  return Math.max(...channels) - Math.min(...channels);
}

function isGrey(color: Color): boolean {
  if (color === 'default') return false;
  if (typeof color === 'number')
    return [8, 59, 60, 102, 103, 145].includes(color) || (color >= 236 && color <= 249);
  const channels = channelsOf(color);
  return Math.max(...channels) <= BRIGHTEST_GREY && spreadOf(channels) <= GREY_TINT;
}
