import type { ScreenText } from '../../screen/types.ts';
import { HOLD_MS } from '../facts.ts';

/** A spinner or a timer changes no more rows than this; scrolling a document changes them all. */
const MAX_TICK_ROWS = 3;

/** Changes further apart than this are lone redraws. */
const MAX_GAP_MS = 1600;

/** An animation counts as stopped after this many of its usual intervals without a change. */
const MISSED_BEATS = 2.5;

const TIME_OF_DAY = /\b([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)(?!\d)/g;
const ANIMATED = /[\d\s.…|/\\\-#=*·•●○✢-✽⠀-⣿◐-◓◴-◷◰-◳▀-▟■□⬝━─╸]+/gu;

/** Follows how a screen changes between samples, to tell work from typing, redraws and clocks. */
export class Motion {
  changedAt = Number.NEGATIVE_INFINITY;
  #rows: readonly string[] | undefined;
  #cursor = '';
  #ticks = 0;
  #scrolls = 0;
  #gapMs = 0;

  /** `outputAt` is when the screen last had output, and `date` the time of day. */
  compare(screen: ScreenText, outputAt: number, date: Date): void {
    const before = this.#rows;
    const rows = screen.rows.map((row) => withoutClock(row, date));
    // While a program works above its prompt, the cursor stays put. Typing moves it.
    const cursor = `${screen.cursor.x} ${screen.beforeCursor.replace(ANIMATED, '')}`;
    const cursorStayed = cursor === this.#cursor;
    this.#rows = rows;
    this.#cursor = cursor;
    const changed = before ? rows.flatMap((row, y) => (row === before[y] ? [] : [y])) : [];
    if (!before || changed.length === 0) return;

    const gapMs = outputAt - this.changedAt;
    if (gapMs > MAX_GAP_MS || !cursorStayed) this.interrupt();
    this.#gapMs = Math.max(gapMs > MAX_GAP_MS ? 0 : gapMs, this.#gapMs / 2);
    this.changedAt = outputAt;
    if (!cursorStayed) return;
    const isTick = (y: number): boolean =>
      rows[y]?.replace(ANIMATED, '') === before[y]?.replace(ANIMATED, '');
    if (changed.length <= MAX_TICK_ROWS && changed.every(isTick)) this.#ticks++;
    else this.#scrolls++;
  }

  /** Call after input or a resize: the change that follows is no animation. */
  interrupt(): void {
    this.#ticks = 0;
    this.#scrolls = 0;
  }

  /** Whether the screen keeps changing by itself. Whole lines only count if the program could be printing them. */
  isAnimated(countLines: boolean): boolean {
    return this.#ticks >= 2 || (countLines && this.#ticks + this.#scrolls >= 3);
  }

  /** How long the screen must be still for an animation to count as over. */
  get pauseMs(): number {
    return Math.min(Math.max(this.#gapMs * MISSED_BEATS, 2 * HOLD_MS.redraw), MAX_GAP_MS);
  }
}

/** Removes times of day from a row. `00:07:01` may be an elapsed time, so it goes only if it is now in some time zone. */
function withoutClock(row: string, date: Date): string {
  if (!row.includes(':')) return row;
  return row.replace(TIME_OF_DAY, (time, hours, minutes, seconds) => {
    const quarterHour = 15 * 60;
    const behind = (date.getTime() / 1000 - (Number(minutes) * 60 + Number(seconds))) % quarterHour;
    return Number(hours) > 0 || behind < 3 || behind > quarterHour - 3 ? '' : time;
  });
}
