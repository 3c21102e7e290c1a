interface Rows {
  /** Whether each row holds any text. */
  readonly hasText: readonly boolean[];
  readonly cursorY: number;
  readonly alternate: boolean;
}

/** A view with no more rows of text than this shows only a status line or a prompt. */
const NEXT_TO_NOTHING = 2;

/**
 * The first row to show of a screen that has room for only `height`. A shell's latest text is its last. A
 * full-screen program's is at its cursor, unless that is parked away from the text.
 */
export function firstRowInView({ hasText, cursorY, alternate }: Rows, height: number): number {
  const lastText = hasText.lastIndexOf(true, alternate ? cursorY : -1);
  const end = cursorY === lastText + 1 ? cursorY : lastText;
  const first = Math.max(0, end + 1 - height);
  const textFrom = (row: number): number => hasText.slice(row, row + height).filter(Boolean).length;
  if (!alternate || textFrom(first) > NEXT_TO_NOTHING) return first;
  return hasText.reduce((best, _, row) => (textFrom(row) > textFrom(best) ? row : best), first);
}
