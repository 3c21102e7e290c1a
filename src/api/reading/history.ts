import { PanewireError } from '../../common/errors.ts';
import { plainLines, styledLines, withoutStyles } from '../../model/screen/captured-text.ts';
import type { PaneContext } from '../context.ts';

export interface HistoryOptions {
  /** Only the last so many lines. */
  lines?: number;
  /** Keep colours and styles, as escape sequences. */
  ansi?: boolean;
  /** Only the rows that a person sees: after `scroll`, that part of the scrollback. */
  inView?: boolean;
}

/** tmux reads a start line as a 32-bit number. */
const DEEPEST_ROW = 2 ** 31 - 1;
/** How much further back to go when wrapped lines took up more rows than were fetched. */
const GROWTH = 4;
const SGR = /\x1b\[[\d;:]*m/g;
const RESET = '\x1b[0m';

/** The scrollback and the screen, with wrapped lines joined. */
export async function history(pane: PaneContext, options: HistoryOptions = {}): Promise<string> {
  const { lines = Number.POSITIVE_INFINITY, ansi = false } = options;
  if (!(lines >= 0 && (Number.isInteger(lines) || lines === Number.POSITIVE_INFINITY)))
    throw new PanewireError(
      'INVALID_ARGUMENT',
      `lines must be a whole number, 0 or more, not ${String(lines)}.`,
    );
  if (lines === 0) return '';

  const captured = pane.gone
    ? lastScreen(pane, ansi)
    : await (options.inView ? captureView(pane) : captureAtLeast(pane, lines));
  const plain = plainLines(captured);
  const end = plain.findLastIndex((line) => line !== '') + 1;
  const start = Math.max(0, end - lines);
  return ansi ? styledSlice(styledLines(captured), start, end) : plain.slice(start, end).join('\n');
}

/** tmux's history went with the pane, but a watched pane's screen is still here. */
function lastScreen(pane: PaneContext, ansi: boolean): readonly string[] {
  const mirror = pane.live?.mirror;
  if (!mirror) throw pane.gone;
  const { main, alternate } = mirror.lines();
  return ansi ? mirror.snapshot().toAnsi().split('\n') : (alternate ?? main);
}

async function captureView(pane: PaneContext): Promise<string[]> {
  const format = '#{scroll_position} #{copy_cursor_y} #{pane_height}\n#{copy_cursor_line}';
  const [[numbers = '', cursorLine = ''] = []] = await pane.request([
    'display-message',
    '-p',
    '-t',
    pane.id,
    format,
  ]);
  const [scrolled = 0, cursorY = 0, height = 0] = numbers.split(' ').map(Number);
  const capture = async (...flags: string[]): Promise<string[]> =>
    (await pane.request(['capture-pane', ...flags, '-t', pane.id]))[0] ?? [];
  if (scrolled === 0) return capture('-peJ');

  // Copy mode shows a copy of the pane, which later output does not move. The line under its cursor tells how far it has.
  const rows = await capture('-p', '-S', '-', '-E', `${cursorY - scrolled}`);
  const found = rows.findLastIndex((row) => row.trim() === cursorLine.trim());
  const top = -scrolled - (found < 0 ? 0 : rows.length - 1 - found);
  return capture('-peJ', '-S', `${top}`, '-E', `${top + height - 1}`);
}

/** Fetches little more than is needed, as a history can run to many megabytes. */
async function captureAtLeast(pane: PaneContext, lines: number): Promise<string[]> {
  for (let rows = lines; ; rows *= GROWTH) {
    const [captured = [], [size] = []] = await pane.request(
      ['capture-pane', '-peJ', '-S', rows > DEEPEST_ROW ? '-' : `-${rows}`, '-t', pane.id],
      ['display-message', '-p', '-t', pane.id, '#{history_size}'],
    );
    if (!(rows < Number(size))) return captured;
    // One more than is wanted, as the first may have lost its start.
    if (captured.findLastIndex((line) => withoutStyles(line).trim() !== '') >= lines) return captured;
  }
}

/** Styles carry from line to line, so those set before `start` come along, and none outlasts the text. */
function styledSlice(lines: string[], start: number, end: number): string {
  const earlier = lines.slice(0, start).join('').match(SGR) ?? [];
  const inForce = earlier.slice(
    Math.max(
      0,
      earlier.findLastIndex((sgr) => /^\x1b\[0[;m]/.test(sgr)),
    ),
  );
  const kept = lines.slice(start, end).map((line) => line.replace(/(?<! ) +$/, ''));
  const text = inForce.join('') + kept.join('\n');
  return text.includes('\x1b[') ? text + RESET : text;
}
