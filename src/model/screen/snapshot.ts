import type { IBufferCell, IBufferLine } from '@xterm/headless';
import type { Cell, Color, Screen, ScreenText } from './types.ts';

export function snapshotOf(text: ScreenText, cols: number, lines: IBufferLine[], alternate: boolean): Screen {
  const cells = lines.map((line) =>
    Array.from({ length: cols }, (_, x) => cellOf(line.getCell(x) as IBufferCell)),
  );
  const joined = text.rows.join('\n').trimEnd();
  return {
    cols,
    rows: lines.length,
    lines: joined ? joined.split('\n') : [],
    text: joined,
    cursor: text.cursor,
    alternate,
    cell: (x, y) => cells[y]?.[x],
    toAnsi: () => joined,
    serialize: () => `${text.rows.join('\r\n')}\x1b[${text.cursor.y + 1};${text.cursor.x + 1}H`,
  };
}

function colorOf(isDefault: boolean, isRgb: boolean, value: number): Color {
  return isDefault ? 'default' : isRgb ? `#${value.toString(16).padStart(6, '0')}` : value;
}

function cellOf(cell: IBufferCell): Cell {
  return {
    char: cell.getChars() || (cell.getWidth() ? ' ' : ''),
    width: cell.getWidth(),
    fg: colorOf(cell.isFgDefault(), cell.isFgRGB(), cell.getFgColor()),
    bg: colorOf(cell.isBgDefault(), cell.isBgRGB(), cell.getBgColor()),
    bold: !!cell.isBold(),
    dim: !!cell.isDim(),
    italic: !!cell.isItalic(),
    underline: !!cell.isUnderline(),
    blink: !!cell.isBlink(),
    inverse: !!cell.isInverse(),
    hidden: !!cell.isInvisible(),
    strikethrough: !!cell.isStrikethrough(),
  };
}
