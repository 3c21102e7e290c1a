/* After a gap, finds the place in tmux's lines up to which output has already come by the stream. No I/O. */

/** Enough lines to tell one place from another in anything but a flood of equal lines. */
const COMPARED_LINES = 50;

/** tmux keeps no tabs and no trailing blanks. */
const squash = (line: string): string => line.replace(/\s+/g, '');

export interface Streamed {
  /** The last lines that came, with nothing missing between them. The very last may be cut short. */
  readonly recent: readonly string[];
  /** The first line of all, and how many there have been. */
  readonly first: string;
  readonly count: number;
}

/**
 * The index in `shown` of the last streamed line, or nothing if tmux no longer has it.
 * `start` is where the output seems to begin in `shown`; counting from there decides between equal places.
 */
export function lastStreamedLine(
  shown: readonly string[],
  start: number,
  streamed: Streamed,
): number | undefined {
  const lines = shown.map(squash);
  const recent = streamed.recent.slice(-COMPARED_LINES).map(squash).reverse();
  const expected = start + streamed.count - 1;
  let best = { index: -1, score: 0 };
  for (let index = 0; index < lines.length; index++) {
    const score = agreement(recent, lines, index);
    const isNearer = Math.abs(index - expected) <= Math.abs(best.index - expected);
    if (score > best.score || (score > 0 && score === best.score && isNearer)) best = { index, score };
  }
  if (best.score > 0) return best.index;
  // The recent lines may all have been drawn again, as a block of progress bars is.
  return lines[start] === squash(streamed.first) && expected < lines.length ? expected : undefined;
}

/** Equal lines less unequal ones, going back from `index`. Blank lines prove nothing. */
function agreement(recent: readonly string[], lines: readonly string[], index: number): number {
  let score = 0;
  for (let back = 0; back < recent.length && back <= index; back++) {
    const [ours, theirs] = [recent[back] as string, lines[index - back] as string];
    if (back === 0 ? !theirs.startsWith(ours) : theirs !== ours) score--;
    else if (ours !== '') score++;
  }
  return score;
}
