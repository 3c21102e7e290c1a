import { printable, usesColor } from './text.ts';

type Cell = string | number | undefined;

/** By the first word of a cell in the STATE column. */
const STATE_COLORS: Record<string, number> = {
  ...{ waiting: 33, busy: 36, running: 36, idle: 32, succeeded: 32, ok: 32, warn: 33 },
  ...{ failed: 31, fail: 31, 'timed-out': 31, lost: 31 },
};
const DIM = 2;
const BOLD = 1;
/** A longer cell is cut, or one long command would push every row's last columns off the screen. */
const WIDEST_CELL = 60;

/** Aligned columns under a heading. A column with nothing in it is left out; the last is never cut. */
export async function table(heading: string[], rows: Cell[][]): Promise<string> {
  const kept = heading.flatMap((_, column) => (rows.some((row) => (row[column] ?? '') !== '') ? column : []));
  const cells = [heading, ...rows].map((row) =>
    kept.map((column) => clip(printable(String(row[column] ?? '')), column === kept.at(-1))),
  );
  const ascii = cells.every((row) => row.every((cell) => /^[ -~]*$/.test(cell)));
  const widthOf = ascii ? (text: string): number => text.length : (await import('./width.ts')).widthOf;
  const widths = kept.map((_, column) => Math.max(...cells.map((row) => widthOf(row[column] ?? ''))));

  const draw = (cell: string, column: number, isHeading: boolean): string => {
    const isState = cells[0]?.[column] === 'STATE';
    const style = isHeading ? BOLD : isState ? (STATE_COLORS[cell.split(/[ *]/)[0] ?? ''] ?? DIM) : undefined;
    const padding = ' '.repeat((widths[column] ?? 0) - widthOf(cell));
    return (style && usesColor() ? `\x1b[${style}m${cell}\x1b[0m` : cell) + padding;
  };
  const lines = cells.map((row, index) =>
    row.map((cell, column) => draw(cell, column, index === 0)).join('  '),
  );
  return lines.map((line) => line.trimEnd()).join('\n');
}

/** One fact a line, with the values aligned. A list takes a line for each item. */
export function facts(entries: Record<string, Cell | string[]>): string {
  const given = Object.entries(entries).flatMap(([name, value]) =>
    value === undefined || value === ''
      ? []
      : [value].flat().map((item, index) => ({ name: index === 0 ? name : '', item })),
  );
  const width = Math.max(...given.map(({ name }) => name.length));
  return given.map(({ name, item }) => `${name.padEnd(width)}  ${printable(String(item))}`).join('\n');
}

function clip(text: string, isLast: boolean): string {
  const characters = [...text];
  return isLast || characters.length <= WIDEST_CELL
    ? text
    : `${characters.slice(0, WIDEST_CELL - 3).join('')}...`;
}
