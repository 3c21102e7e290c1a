// Joins the screens of a conversation that scrolls inside a full-screen program, where tmux keeps no history.

import { isBlank, keyOf, type Line, type Page } from './page.ts';

/** A program may draw over so many rows at each edge of a page: a pinned copy of the message, or a hint. */
const OVERLAY_ROWS = 2;
/** So many matching rows of text are no chance. */
const CERTAIN_ROWS = 3;
/** The hint that a program shows at the foot of a page that is scrolled back, such as `Jump to bottom ↓`. */
const SCROLLED_HINT = /(?<! ) {3,}\S.*[↓▼].*$|(?<! ) {3,}[↓▼].*$/u;
/** At most so many lines are kept of those that scroll away while a reply is written. */
const MAX_FOLLOWED_LINES = 200_000;

/** Rows that two pages share. Row `from` of the lower page is row `from + shift` of the upper one. */
interface Overlap {
  readonly shift: number;
  readonly from: number;
  /** How many of the rows are not blank. */
  readonly size: number;
}

export interface JoinedLines {
  readonly lines: readonly Line[];
  /** Lines may be missing or doubled. */
  readonly uncertain: boolean;
}

export function samePage(a: Page, b: Page): boolean {
  return a.length === b.length && a.every((line, y) => line.text === b[y]?.text);
}

/** Whether a scroll lies between two pages. One row can change without that, as when it holds a timer. */
export function hasScrolled(a: Page, b: Page): boolean {
  return a.length !== b.length || a.filter((line, y) => line.text !== b[y]?.text).length > 1;
}

/** A conversation that is read backwards, a page at a time. */
export class EarlierPages implements JoinedLines {
  /** Lines may be missing or doubled, because the pages did not show how they fit together. */
  uncertain = false;
  #lines: Line[];
  #page: Page;
  readonly #dialogRows: number;
  /** Some programs keep a dialog in place, and others scroll it with the conversation. The first scroll tells. */
  #dialogStays: boolean | undefined;
  /** By how many rows the program scrolled the last time that this was certain. */
  #step: number | undefined;

  /** The last `dialogRows` rows of the `last` page are a dialog, which is left out of `lines`. */
  constructor(last: Page, dialogRows = 0) {
    this.#lines = [...last];
    this.#page = last;
    this.#dialogRows = dialogRows;
  }

  get lines(): readonly Line[] {
    return this.#dialogStays ? this.#lines : this.#aboveDialog(this.#lines);
  }

  /**
   * `adjoins`: the program was asked for the previous page, so nothing lies between the two even if they share no row.
   * Gives false, and adds nothing, if only the dialog has changed.
   */
  prepend(screen: Page, adjoins: boolean): boolean {
    if (this.#dialogStays === undefined) {
      this.#dialogStays = isMostlySame(this.#page, screen, screen.length - this.#dialogRows);
      if (this.#dialogStays) this.#page = this.#lines = this.#aboveDialog(this.#page);
    }
    const shown = this.#dialogStays ? this.#aboveDialog(screen) : screen;
    const lower = this.#page;
    if (this.#dialogRows > 0 && !hasScrolled(shown, lower)) return false;
    const upper = shown.map((line, y) =>
      y >= shown.length - OVERLAY_ROWS && SCROLLED_HINT.test(line.text)
        ? { text: line.text.replace(SCROLLED_HINT, '') }
        : line,
    );
    const found = overlaps(upper, lower);
    const best = found.find(({ shift }) => shift === this.#step) ?? found[0];
    const isAmbiguous = found.filter(({ size }) => size >= CERTAIN_ROWS).length > 1;
    if (isAmbiguous) this.uncertain = true;
    else if (best) this.#step = best.shift;

    const { top, bottom } = fixedRows(upper, lower);
    const shift = best?.shift ?? this.#step ?? upper.length - bottom - top;
    const from = best?.from ?? top;
    this.uncertain ||= !best && !adjoins;
    const end =
      best || shift + from >= upper.length - bottom - OVERLAY_ROWS ? from + shift : upper.length - bottom;
    this.#lines = [...upper.slice(0, end), ...this.#lines.slice(from)];
    this.#page = upper;
    return true;
  }

  /** Whether a scroll that changes nothing means the top. Among lines that are all alike, it does not. */
  get showsTop(): boolean {
    const repeated = runsBetween(this.#page, this.#page, 1)[0]?.size ?? 0;
    return repeated < Math.max(CERTAIN_ROWS, this.#page.filter((line) => !isBlank(line)).length / 2);
  }

  #aboveDialog(lines: readonly Line[]): Line[] {
    return lines.slice(0, Math.max(lines.length - this.#dialogRows, 0));
  }
}

/** A conversation that is followed as it is written, for a program that cannot scroll back. */
export class FollowedPages implements JoinedLines {
  /** The screen changed by more than a page at once, and `lines` begin after that. */
  uncertain = false;
  #scrolledOff: Line[] = [];
  /** How many rows at the top of a page stay in place. */
  #header = 0;
  #page: Page;

  constructor(first: Page) {
    this.#page = first;
  }

  get lines(): Line[] {
    return [...this.#scrolledOff, ...this.#page.slice(this.#scrolledOff.length > 0 ? this.#header : 0)];
  }

  append(page: Page): void {
    const earlier = this.#page;
    if (page.every(isBlank)) return;
    this.#page = page;
    const best = runsBetween(earlier, page, 0).find(({ size, from }) => size >= 2 && from <= page.length / 3);
    if (best?.shift === 0) return;
    if (best && this.#scrolledOff.length < MAX_FOLLOWED_LINES) {
      this.#header = best.from;
      this.#scrolledOff.push(
        ...earlier.slice(best.from, best.from + best.shift).map(({ text }) => ({ text })),
      );
    } else [this.#scrolledOff, this.uncertain] = [[], true];
  }
}

/** Whether most rows of text from row `from` on are the same in both pages. */
function isMostlySame(a: Page, b: Page, from: number): boolean {
  const kept = a.flatMap((line, y) => (y >= from && keyOf(line.text) ? [line.text === b[y]?.text] : []));
  return kept.filter(Boolean).length >= kept.length / 2;
}

/** The ways in which the foot of `upper` can be the head of `lower`, the largest first. */
function overlaps(upper: Page, lower: Page): Overlap[] {
  const { top, bottom } = fixedRows(upper, lower);
  return runsBetween(upper, lower, 1).filter(
    ({ from, to, shift }) => from <= top + OVERLAY_ROWS && to + shift >= upper.length - bottom - OVERLAY_ROWS,
  );
}

/** For each shift, the longest run of rows that the pages share; the largest first. */
function runsBetween(upper: Page, lower: Page, leastShift: number): (Overlap & { readonly to: number })[] {
  const [above, below] = [upper, lower].map((page) => page.map(steadyText)) as [string[], string[]];
  const runs = [];
  for (let shift = leastShift; shift < upper.length; shift++) {
    let best = { shift, from: 0, to: 0, size: 0 };
    for (let y = 0, from = 0, size = 0; y < lower.length && y + shift < upper.length; y++) {
      if (below[y] !== above[y + shift]) [from, size] = [y + 1, 0];
      else if (below[y] !== '') size++;
      if (size > 0 && (size > best.size || from === best.from)) best = { shift, from, to: y + 1, size };
    }
    if (best.size > 0) runs.push(best);
  }
  return runs.sort((a, b) => b.size - a.size);
}

/** A line without its bullet, which blinks while a tool waits. */
function steadyText({ text }: Line): string {
  return text.replace(/^( *)[●⏺](?= )/u, '$1 ');
}

/** How many rows at the top and at the bottom stay in place while the rest scrolls, such as a header. */
function fixedRows(a: Page, b: Page): { top: number; bottom: number } {
  const fixed = (one: Page, other: Page): number => {
    const moved = one.findIndex((line, y) => line.text !== other[y]?.text);
    return (
      one.slice(0, Math.min(Math.max(moved, 0), one.length >> 2)).findLastIndex((line) => !isBlank(line)) + 1
    );
  };
  return { top: fixed(a, b), bottom: fixed(a.toReversed(), b.toReversed()) };
}
