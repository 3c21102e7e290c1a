// What a tab can ask to read, beside screens. None of it changes anything in tmux.

import { ignore } from '../common/timing.ts';
import { PanewireError } from '../index.ts';
import type { Board } from './board.ts';
import { HISTORY_LINES, type Hit, type Lookup, type Results } from './protocol.ts';
import type { TrackedPane } from './tracked-pane.ts';

const MAX_HISTORY_CHARS = 2 * 1024 * 1024;
const MAX_HITS = 200;
const MAX_HITS_IN_PANE = 20;
/** A hit shows this much of its line on each side of the match. */
const CONTEXT_CHARS = 100;

/** `signal` ends a search early, once its tab has gone. */
export async function lookUp(
  board: Board,
  lookup: Lookup,
  signal: AbortSignal,
): Promise<Results[Lookup['type']]> {
  if (lookup.type === 'find') return findOnScreens(board, lookup.words);
  if (lookup.type === 'search') return searchHistory(board, lookup.text, signal);
  const tracked = board.pane(lookup.key);
  if (!tracked) throw new PanewireError('PANE_GONE', 'That pane no longer exists.');
  const text = await historyOf(tracked, true);
  if (text.length <= MAX_HISTORY_CHARS) return { text };
  return {
    text: text.slice(text.indexOf('\n', text.length - MAX_HISTORY_CHARS) + 1).slice(-MAX_HISTORY_CHARS),
  };
}

async function historyOf({ closed, screen, pane }: TrackedPane, ansi: boolean): Promise<string> {
  if (closed && screen) return ansi ? screen.toAnsi() : screen.text;
  return pane.history({ lines: HISTORY_LINES, ansi });
}

function findOnScreens(board: Board, words: readonly string[]): Results['find'] {
  const patterns = words.map(literally);
  const found = board.panes.flatMap(({ key, screen }) => {
    const shown = words.filter((_, index) => screen?.find(patterns[index] as RegExp));
    return shown.length > 0 ? [{ key, words: shown }] : [];
  });
  return { found };
}

/** Panes are read one at a time, so that tmux stays free for everything else. */
async function searchHistory(board: Board, text: string, signal: AbortSignal): Promise<Results['search']> {
  const pattern = literally(text);
  const hits: Hit[] = [];
  let [more, unread] = [false, 0];
  for (const tracked of board.panes) {
    signal.throwIfAborted();
    if (hits.length >= MAX_HITS) return { hits, more: true, unread };
    const isReachable = tracked.closed || tracked.host.status === 'up';
    const history = isReachable ? await historyOf(tracked, false).catch(ignore) : undefined;
    if (history === undefined) unread++;
    const lines = history?.split('\n') ?? [];
    const matches = [...lines.keys()].filter((index) => pattern.test(lines[index] as string));
    const shown = matches.slice(-Math.min(MAX_HITS_IN_PANE, MAX_HITS - hits.length));
    more ||= shown.length < matches.length;
    for (const index of shown) {
      const line = lines[index] as string;
      const at = line.search(pattern);
      const excerpt = line.slice(Math.max(0, at - CONTEXT_CHARS), at + text.length + CONTEXT_CHARS).trim();
      hits.push({ key: tracked.key, line: index, excerpt });
    }
  }
  return { hits, more, unread };
}

function literally(text: string): RegExp {
  return new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'i');
}
