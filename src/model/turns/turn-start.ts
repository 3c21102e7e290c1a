// Finds where a turn begins in an agent's conversation: after the echo of its message, or after what stood there before.

import { indentOf, isBlank, keyOf, type Line, type Page } from './page.ts';

/** What an agent puts before the user's message when it repeats it. */
const SIGIL = /^\s*(?:[│|]\s*)?(?:[>›❯»→➜┃▌▎!$]|(?:you|user|human|me) ?[:>])/iu;
const BULLET = /^\s*[●•⏺✦◆◇■]/u;
/** A time or a label at the right margin. */
const MARGIN_NOTE = / \d{1,2}:\d\d(?::\d\d)?(?: [AP]M)?$| {2}\S+$/u;
/** What stands for the lines of a long message that the agent leaves out. */
const ABRIDGED = /^[\s┃▌│]*(?:(?:…|\.\.\.|[[(]).*\d|\+\d+ lines)/u;
const PASTE_LABEL = /\[[^\]]*past[^\]]*\]/iu;
/** An echo's first row holds at least this much of a longer message. */
const LEAST_ECHO = 4;
/** A line that changed after it was seen can push the next ones down by so many rows. */
const SLACK_ROWS = 3;
/** Fewer lines than this can be the same in two turns by chance. */
const FEWEST_SEEN = 6;

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** The rows in which the conversation last repeats the message. */
export function findEcho(lines: readonly Line[], message = ''): Span | undefined {
  if (message.trim() === '') return undefined;
  const hasWords = keyOf(message) !== '';
  const reduce = (text: string): string => (hasWords ? keyOf(text) : text.replace(/\s+/g, ''));
  const wanted = reduce(message);
  const isOpening = (key: string): boolean =>
    key.length >= Math.min(LEAST_ECHO, reduce(message.trim().split(/\s/, 1)[0] ?? '').length || 1) &&
    wanted.startsWith(key);
  const keysOf = ({ text }: Line): string[] => {
    const bare = text.replace(SIGIL, '');
    return [bare, bare.replace(MARGIN_NOTE, '')].map(reduce);
  };

  const spans = lines.flatMap((line, start) => {
    const first = keysOf(line).find(isOpening);
    const isLabel = SIGIL.test(line.text) && PASTE_LABEL.test(line.text) && message.length > line.text.length;
    if (isLabel && !first) return [{ start, end: start + 1, rank: 3 }];
    if (!first || (BULLET.test(line.text) && !BULLET.test(message))) return [];
    let [matched, end] = [first.length, start + 1];
    for (let y = end; y < lines.length && matched < wanted.length; y++) {
      const next = lines[y] as Line;
      const [key = ''] = keysOf(next);
      const at = wanted.indexOf(key, matched);
      if (at < 0 && !ABRIDGED.test(next.text)) break;
      if (at > matched && BULLET.test(next.text)) break;
      if (key !== '') [matched, end] = [at < 0 ? matched : at + key.length, y + 1];
    }
    // A reply can quote the message, or begin like it. The echo has a sigil or a band, and is whole.
    const isMarked = SIGIL.test(line.text) || line.banded;
    const isWhole = matched === wanted.length;
    return isMarked || isWhole ? [{ start, end, rank: (isMarked ? 2 : 0) + (isWhole ? 1 : 0) }] : [];
  });
  const indent = ({ start }: Span): number => indentOf(lines[start] as Line);
  return spans.reduce<(typeof spans)[number] | undefined>(
    (best, span) => (best && (span.rank - best.rank || indent(best) - indent(span)) < 0 ? best : span),
    undefined,
  );
}

/**
 * Where the lines of an earlier page end in the conversation, from row `from` on, and what share of them is there.
 * Some will have changed since, as a tool's call does when it has run.
 */
export function findSeen(lines: readonly Line[], seen: Page, from = 0): { end: number; share: number } {
  const old = seen.map(({ text }) => keyOf(text)).filter(Boolean);
  const now = lines.flatMap(({ text }, y) => (y >= from && keyOf(text) ? [{ y, key: keyOf(text) }] : []));
  let best = { offset: 0, count: 0 };
  for (let offset = 1 - old.length; offset < now.length; offset++) {
    const count = old.filter((key, index) => key === now[index + offset]?.key).length;
    if (count > best.count) best = { offset, count };
  }
  if (best.count === 0) return { end: from, share: 0 };

  const last = old.findLastIndex((key, index) => key === now[index + best.offset]?.key);
  let at = last + best.offset;
  for (const key of old.slice(last + 1))
    at += now.slice(at + 1, at + 1 + SLACK_ROWS).findIndex((next) => next.key === key) + 1;
  let end = (now[at]?.y ?? from) + 1;
  // Rows without words, such as a closing brace or frame, that were seen there too.
  const after = seen.slice(seen.findLastIndex(({ text }) => keyOf(text) === now[at]?.key) + 1);
  for (const line of after) {
    if (line.text !== lines[end]?.text || isBlank(line)) break;
    end++;
  }
  // A tall dialog leaves room for only part of the earlier page.
  return { end, share: best.count / Math.min(old.length, Math.max(now.length, FEWEST_SEEN)) };
}
