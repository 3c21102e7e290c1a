/** Something to tell the reader in the place of lines, such as that some were skipped. */
export interface Note {
  readonly note: string;
}

export type LineOrNote = string | Note;

export type Marked = Note | { readonly line: string; readonly isNew: boolean };

/**
 * Marks the entries that were not seen. They begin where `seen` began, so only as many of them as were seen can
 * be old, however alike the later ones look. Among those, a line that has only moved is not new.
 */
export function mark(seen: readonly string[], entries: readonly LineOrNote[]): Marked[] {
  const old = commonLines(seen, entries.slice(0, seen.length));
  return entries.map((entry, index) =>
    typeof entry === 'string' ? { line: entry, isNew: !old.has(index) } : entry,
  );
}

/** The indexes in `now` of a longest common subsequence. Both lists are at most a screen long. */
function commonLines(seen: readonly string[], now: readonly LineOrNote[]): Set<number> {
  const width = now.length + 1;
  const lengths = new Uint16Array((seen.length + 1) * width);
  const longest = (s: number, n: number): number => lengths[s * width + n] as number;
  for (let s = seen.length - 1; s >= 0; s--)
    for (let n = now.length - 1; n >= 0; n--)
      lengths[s * width + n] =
        seen[s] === now[n] ? longest(s + 1, n + 1) + 1 : Math.max(longest(s + 1, n), longest(s, n + 1));

  const common = new Set<number>();
  for (let s = 0, n = 0; s < seen.length && n < now.length; ) {
    // Stepping in both keeps a line paired with the one that was in its place.
    if (seen[s] === now[n]) common.add(n);
    const both = seen[s] === now[n] || longest(s + 1, n + 1) === longest(s, n);
    const inSeen = both || longest(s + 1, n) >= longest(s, n + 1);
    if (both || !inSeen) n++;
    if (inSeen) s++;
  }
  return common;
}
