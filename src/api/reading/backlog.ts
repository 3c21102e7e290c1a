import type { Mirror } from '../../model/screen/mirror.ts';
import type { Passage, Replacement } from '../../model/screen/types.ts';
import type { LineOrNote, Note } from './compare.ts';

/** The first lines since a look are kept: they line up with what was seen, and tell how it all began. */
const HEAD_LINES = 1000;
/** Beyond either limit, the oldest lines after the head are dropped and counted. */
const MAX_LINES = 200_000;
const MAX_CHARACTERS = 8 * 1024 * 1024;
/** How many known lines must be found again in tmux's history to join the two. */
const ANCHOR_LINES = 20;

const SKIPPED: Note = { note: 'Output was skipped here; some lines may be missing' };

/** The main screen as last seen, and the lines that have left it since. */
export class Backlog {
  readonly #mirror: Mirror;
  #seen: readonly string[] = [];
  #left: LineOrNote[] = [];
  /** The last lines above the screen, seen or not. */
  #above: readonly string[] = [];
  /** How many lines have left since the screen was last cleared, if it was. */
  #sinceClear: number | undefined;
  #characters = 0;
  #dropped = 0;
  #droppedAt = HEAD_LINES;

  /** Begins with the screen unseen and all that is above it old. */
  static async of(mirror: Mirror): Promise<Backlog> {
    const backlog = new Backlog(mirror);
    // A capture tells what is above the screen, and how its first line began.
    await mirror.refresh();
    backlog.take([]);
    return backlog;
  }

  private constructor(mirror: Mirror) {
    this.#mirror = mirror;
    mirror.on('passed', this.#keep, this).on('replaced', this.#realign, this);
  }

  dispose(): void {
    this.#mirror.off('passed', this.#keep, this).off('replaced', this.#realign, this);
  }

  /**
   * Gives the screen as last seen and the lines that have left it since, and starts again from `screen`.
   * If the screen was cleared, only the last `sinceClear` of those lines left after that.
   */
  take(screen: readonly string[]): {
    seen: readonly string[];
    left: LineOrNote[];
    sinceClear: number | undefined;
  } {
    const taken = { seen: this.#seen, left: this.#left, sinceClear: this.#sinceClear };
    if (this.#dropped > 0)
      taken.left.splice(this.#droppedAt, 0, { note: `${this.#dropped} lines were not kept` });
    this.#seen = screen;
    this.#left = [];
    this.#sinceClear = undefined;
    this.#characters = 0;
    this.#dropped = 0;
    this.#droppedAt = HEAD_LINES;
    return taken;
  }

  #keep({ left: text, clearedAt }: Passage): void {
    const left = text.split('\n').slice(0, -1);
    this.#add(left);
    if (clearedAt !== undefined) this.#sinceClear = left.length - clearedAt;
    this.#above = [...this.#above, ...left.slice(-ANCHOR_LINES)].slice(-ANCHOR_LINES);
  }

  #add(entries: readonly LineOrNote[]): void {
    if (this.#sinceClear !== undefined) this.#sinceClear += entries.length;
    for (const entry of entries) {
      this.#left.push(entry);
      this.#characters += sizeOf(entry);
    }
    while (this.#left.length > MAX_LINES || this.#characters > MAX_CHARACTERS) this.#dropOlderHalf();
  }

  /** Lines are dropped by halves, so that a flood does not move the whole list for each line. */
  #dropOlderHalf(): void {
    // The head is shorter if its lines are huge.
    this.#droppedAt = Math.min(this.#droppedAt, this.#left.length >> 1);
    const dropped = this.#left.splice(this.#droppedAt, Math.ceil((this.#left.length - this.#droppedAt) / 2));
    this.#dropped += dropped.length;
    this.#characters -= sizeOfAll(dropped);
  }

  /** A capture has replaced the screen. Finds the lines that crossed its top unseen, in a resize or during a gap. */
  #realign({ before, after, history, skipped }: Replacement): void {
    // The cursor's line may have grown since.
    const settled = Array.from({ length: before.cursorLine }, (_, index) => before.main[index] ?? '');
    const anchor = [...this.#above, ...settled].slice(-ANCHOR_LINES);
    const ends = endsOf(anchor, [...history, ...after.main], history.length + after.cursorLine);
    const end = ends.at(-1);
    const certain = ends.length === 1 && (anchor.length > 0 || history.length === 0);
    this.#above = history.slice(-ANCHOR_LINES);
    if (skipped && !certain) {
      this.#add([...(end === undefined ? before.main : settled), SKIPPED, ...history.slice(ends[0] ?? 0)]);
    } else if (end !== undefined) {
      this.#add([...settled, ...history.slice(end)]);
      if (end > history.length) this.#giveBack(end - history.length, after.main);
    }
  }

  /** The last `count` lines that were added are on the screen after all. */
  #giveBack(count: number, screen: readonly string[]): void {
    const removed = this.#left.splice(-count);
    this.#characters -= sizeOfAll(removed);
    // A taller pane can bring back more than that: lines that had scrolled off before the last look, which are not new.
    this.#seen = [...screen.slice(0, count - removed.length), ...this.#seen];
  }
}

/** The offsets in `lines`, up to `last`, at which `anchor` ends. */
function endsOf(anchor: readonly string[], lines: readonly string[], last: number): number[] {
  if (anchor.length === 0) return [0];
  return Array.from({ length: last }, (_, index) => index + 1).filter((end) => endsAt(anchor, lines, end));
}

/**
 * The anchor's start may have been cleared from history. And a line may be in pieces there: when a full-screen
 * program starts, tmux cuts the one that crosses the top of the screen.
 */
function endsAt(anchor: readonly string[], lines: readonly string[], end: number): boolean {
  let at = end;
  for (const line of anchor.toReversed()) {
    let rest = line;
    do {
      if (at === 0) return true;
      const piece = lines[--at] ?? '';
      if (!rest.endsWith(piece) || (piece === '' && rest !== '')) return false;
      rest = rest.slice(0, rest.length - piece.length).trimEnd();
    } while (rest !== '');
  }
  return true;
}

function sizeOf(entry: LineOrNote): number {
  return typeof entry === 'string' ? entry.length : 0;
}

function sizeOfAll(entries: readonly LineOrNote[]): number {
  return entries.reduce((size, entry) => size + sizeOf(entry), 0);
}
