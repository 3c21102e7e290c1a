import { BudgetedPattern } from '../../common/budgeted-pattern.ts';
import { type Row, trimBlanks } from './terminal/row.ts';
import type { Position } from './types.ts';

/** The cell in which the first match begins. A line that wraps is matched whole, and `^` and `$` match at each line. */
export function findIn(rows: readonly Row[], pattern: string | RegExp): Position | undefined {
  const budgeted = typeof pattern === 'string' ? undefined : new BudgetedPattern(pattern, 'm');
  const search = (text: string): number =>
    budgeted ? (budgeted.exec(text)?.index ?? -1) : text.indexOf(String(pattern));

  // A prompt such as `>>> ` is found with or without its trailing blank.
  for (const textOf of [(row: Row) => trimBlanks(row.text()), (row: Row) => row.textBefore(row.cols)]) {
    const texts = rows.map((row) => (row.wraps ? row.text() : `${textOf(row)}\n`));
    let offset = search(texts.join(''));
    for (const [y, text] of texts.entries()) {
      if (offset >= 0 && offset < text.length) return { x: columnAt(rows[y] as Row, offset), y };
      offset -= text.length;
    }
  }
  return undefined;
}

function columnAt(row: Row, offset: number): number {
  let x = 0;
  for (let end = row.charAt(0).length; end <= offset && x < row.cols - 1; end += row.charAt(x).length) x++;
  return x;
}
