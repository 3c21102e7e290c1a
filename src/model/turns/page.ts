import type { Structure, View } from '../activity/structure/index.ts';
import { backgroundOf, inkedCells, isMuted } from '../activity/structure/styles.ts';

/** One line of an agent's conversation. The styles are unknown for a line that has scrolled into tmux's history. */
export interface Line {
  /** With its indentation, and without trailing blanks. */
  readonly text: string;
  /** Most of it is drawn faintly, as hints and timers are. */
  readonly muted?: boolean;
  /** It lies on a coloured band, as the user's own messages often do. */
  readonly banded?: boolean;
}

/** The part of the conversation that one screen shows. */
export type Page = readonly Line[];

const SCROLLBAR = /^[│┃║█▐▕▌░▒▓▀▄▲▼]$/u;
const SCROLLBAR_OR_FRAME = new RegExp(`${SCROLLBAR.source}|^[╮╯┐┘]$`, 'u');
/** A scrollbar stands in one of so many last columns. */
const SCROLLBAR_COLUMNS = 3;
/** An input box that leaves this many columns free on its right has a side panel there. */
const SIDE_PANEL_COLUMNS = 20;

/** How many columns the conversation has. Without an input box to tell, all of them. */
export function widthOfConversation({ screen, width }: View, { inputBox }: Structure): number {
  const cols = width?.() ?? 0;
  const rule = /^\s*\S?[─━▀▄]{20,}\S?/u.exec(screen.rows[inputBox?.bottom ?? -1] ?? '')?.[0];
  return rule && cols - rule.length >= SIDE_PANEL_COLUMNS ? rule.length + 1 : cols;
}

/** The rows above the input box or the dialog, within `width` columns, and without a scrollbar. */
export function readPage(view: View, { inputBox, dialog }: Structure, width: number): Page {
  const height = (inputBox ?? dialog)?.top ?? view.screen.rows.length;
  const scrollbar = view.modes.alternate ? columnOf(SCROLLBAR, view, height, width) : undefined;
  return readRows(view, height, scrollbar ?? width);
}

/** How many of `width` columns a scrollbar leaves, where a dialog from row `top` on may hide all of it. */
export function widthBesideDialog(view: View, top: number, width: number): number {
  const { length } = view.screen.rows;
  return columnOf(SCROLLBAR, view, top, width) ?? columnOf(SCROLLBAR_OR_FRAME, view, length, width) ?? width;
}

/** The first `height` rows, up to column `end`. */
export function readRows(view: View, height: number, end: number): Page {
  const { rows, wrapped } = view.screen;
  const lines: Line[] = [];
  for (const [y, row] of rows.slice(0, height).entries()) {
    const text = end < (view.width?.() ?? 0) ? textBefore(view, y, end) : row;
    // On the alternate screen a program breaks its own lines, and a row that tmux wrapped is chance.
    const start = wrapped[y] && !view.modes.alternate ? lines.pop()?.text.padEnd(end) : undefined;
    lines.push(lineAt(view, y, (start ?? '') + text, end));
  }
  return lines;
}

/** A line's words and numbers. Two drawings of one line have the same key, whatever their bullets and frames. */
export function keyOf(text: string): string {
  return text.replace(/[^\p{L}\p{N}]+/gu, '');
}

export function isBlank({ text }: Line): boolean {
  return text === '';
}

export function indentOf({ text }: Line): number {
  return text.search(/\S/);
}

/** Styles are read only for the few lines where they matter. */
function lineAt(view: View, y: number, text: string, end: number): Line {
  return {
    text: text.trimEnd(),
    get muted() {
      const cells = inkedCells(view, y, 0, end);
      return cells.filter(isMuted).length > cells.length / 2;
    },
    get banded() {
      const grounds = view.screen.rows.map((_, row) => backgroundOf(view.cell?.(end >> 1, row)));
      return (
        grounds[y] !== 'default' &&
        grounds.filter((ground) => ground === grounds[y]).length < grounds.length / 2
      );
    },
  };
}

/** The last column that is drawn on in the first `height` rows, if it is at the edge and has only such `glyphs`. */
function columnOf(glyphs: RegExp, view: View, height: number, width: number): number | undefined {
  for (let x = width - 1; x >= width - SCROLLBAR_COLUMNS; x--) {
    const chars = Array.from({ length: height }, (_, y) => view.cell?.(x, y)?.char ?? ' ').filter(
      (char) => char !== ' ',
    );
    if (chars.length > 0) return chars.every((char) => glyphs.test(char)) ? x : undefined;
  }
  return undefined;
}

function textBefore(view: View, y: number, end: number): string {
  const row = view.screen.rows[y] ?? '';
  if (/^[ -~\u2500-\u259f]*$/.test(row)) return row.slice(0, end);
  return Array.from({ length: end }, (_, x) => view.cell?.(x, y)?.char ?? ' ').join('');
}
