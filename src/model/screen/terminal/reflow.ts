import type { Grid } from './grid.ts';
import { blankRows, Row } from './row.ts';

/** Resizes as tmux does with no history to draw on: height first, then width. */
export function reflow(grid: Grid, cols: number, height: number): void {
  // Rows below the cursor go before any at the top.
  grid.rows.length = Math.min(grid.height, Math.max(height, grid.y + 1));
  grid.rows.push(...blankRows(Math.max(0, height - grid.height), grid.cols));
  if (cols !== grid.cols && grid.hasHistory) rewrap(grid, cols);

  const excess = Math.max(0, grid.height - height);
  if (grid.hasHistory) for (const row of grid.rows.slice(0, excess)) grid.observer?.leaving(row);
  grid.rows = fitRows(grid.rows.slice(excess), cols, height);
  grid.cols = cols;
  grid.x = Math.min(grid.x, cols);
  grid.y = Math.max(0, grid.y - excess);
}

/** Crops or pads, at the right and at the foot. */
export function fitRows(rows: readonly Row[], cols: number, height: number): Row[] {
  return Array.from({ length: height }, (_, y) => {
    const source = rows[y];
    if (source?.cols === cols) return source;
    const row = new Row(cols);
    for (let x = 0; source && x < Math.min(cols, source.used); x++) row.take(x, source, x);
    row.wraps = source?.wraps ?? false;
    return row;
  });
}

function rewrap(grid: Grid, cols: number): void {
  const rows: Row[] = [];
  const cursor = { x: 0, y: 0 };
  let row = new Row(cols);
  const endRow = (wraps: boolean): void => {
    row.wraps = wraps;
    rows.push(row);
    row = new Row(cols);
  };

  for (const [y, source] of grid.rows.entries()) {
    for (let x = 0; x <= source.used; x++) {
      if (x < source.used && row.used + source.widthAt(x) > cols && row.used > 0) endRow(true);
      if (y === grid.y && x <= grid.x) Object.assign(cursor, { x: row.used, y: rows.length });
      if (x < source.used && row.used < cols) row.take(row.used, source, x);
    }
    if (!source.wraps || y === grid.height - 1) endRow(false);
  }
  grid.rows = rows;
  Object.assign(grid, cursor);
}
