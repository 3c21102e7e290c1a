import { hasBullet, readHeading } from './heading.ts';
import { hasText, type Row } from './rows.ts';
import { inkedCells, isMuted } from './styles.ts';
import type { Dialog, View } from './types.ts';

const TICK = /^[✔✓√] +/u;

/**
 * A list with a tick on every entry, as enquirer draws: colour shows which are checked, and an underline which is
 * selected. Without that underline, it is a list of finished steps.
 */
export function readTickList(view: View, rows: readonly Row[]): Dialog | undefined {
  if (view.modes.cursorVisible) return undefined;
  const bottom = rows.findLastIndex(hasText);
  const above = rows.slice(0, bottom + 1).findLast(({ text }) => !TICK.test(text));
  if (!above || !hasBullet(above)) return undefined;
  const choices = rows.slice(above.y + 1, bottom + 1).map(({ text, y, start, end }) => {
    const [tick, ...label] = inkedCells(view, y, start, end);
    return {
      label: text.replace(TICK, ''),
      selected: label[0]?.underline === true,
      checked: tick !== undefined && !isMuted(tick),
      row: y,
    };
  });
  if (!choices.some(({ selected }) => selected)) return undefined;
  return { ...readHeading(rows, above.y + 1), choices, orientation: 'vertical', pickBy: 'arrows', bottom };
}
