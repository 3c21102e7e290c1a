// A result goes into a model's context, so none may be long, and each that is cut says how to get the rest.

/** How much of a terminal's text, or of a list, one result holds. */
export interface Limit {
  readonly size: number;
  readonly unit: 'characters' | 'bytes';
  readonly lines: number;
  /** Of a list's items, as JSON. */
  readonly listSize: number;
}

/** About 4,000 tokens. */
export const MOST_CHARACTERS = 16_000;
export const USUAL_LIMIT: Limit = {
  size: MOST_CHARACTERS,
  unit: 'characters',
  lines: Infinity,
  listSize: Infinity,
};
/**
 * Coding agents cut a long result themselves, and lose our note of how to read the rest: Codex at about 12,000
 * bytes, and Qwen Code at 1,000 lines. This leaves room for the fields beside the text.
 */
export const AGENT_LIMIT: Limit = { size: 8000, unit: 'bytes', lines: 900, listSize: 8000 };

const MOST_ITEMS = 50;
/** A failure is usually explained at the end, so the head gets less than the tail. */
const HEAD_SHARE = 1 / 4;
const LONGEST_FIELD = 500;

interface Bounded {
  text: string;
  truncated?: true;
}

/** The head and the tail. `rest` gives the call that reads on from an offset. */
export function headAndTail(text: string, limit: Limit, rest?: (offset: number) => string): Bounded {
  if (reach(text, 0, 1, limit) === text.length) return { text };
  const headEnd = boundary(text, reach(text, 0, 1, limit, HEAD_SHARE));
  const tailStart = Math.max(
    headEnd,
    boundary(text, reach(text, text.length - 1, -1, limit, 1 - HEAD_SHARE) + 1),
  );
  const note = `[... ${tailStart - headEnd} characters left out${rest ? `; for them, call ${rest(headEnd)}` : ''} ...]`;
  return { text: `${text.slice(0, headEnd)}\n${note}\n${text.slice(tailStart)}`, truncated: true };
}

/** One page of the text. Pages put together in order are exactly the text. */
export function page(
  text: string,
  offset = 0,
  limit = USUAL_LIMIT,
): Bounded & { nextOffset?: number; next?: string } {
  const end = reach(text, offset, 1, limit);
  if (end >= text.length) return { text: text.slice(offset) };
  const nextOffset = boundary(text, end);
  const next = `${text.length - nextOffset} more characters: call again with offset ${nextOffset}.`;
  return { text: text.slice(offset, nextOffset), truncated: true, nextOffset, next };
}

/** One page of a list, which holds at least one item. */
export function pageOfItems<Item>(
  all: Item[],
  offset: number,
  limit: Limit,
): { items: Item[]; next?: string } {
  const items = all.slice(offset, offset + MOST_ITEMS);
  while (items.length > 1 && Buffer.byteLength(JSON.stringify(items)) > limit.listSize) items.pop();
  const end = offset + items.length;
  return {
    items,
    next: all.length > end ? `${all.length - end} more: call again with offset ${end}.` : undefined,
  };
}

/** For a name, a question or a command, which a program can make as long as it likes. */
export function shorten(text: string | undefined, longest = LONGEST_FIELD): string | undefined {
  return text && text.length > longest ? `${text.slice(0, characterStart(text, longest))}...` : text;
}

/** Going from `start` by `step`, the first index that does not fit into this share of the limit. */
function reach(text: string, start: number, step: 1 | -1, limit: Limit, share = 1): number {
  let size = limit.size * share;
  let lines = limit.lines * share;
  let index = start;
  for (; index >= 0 && index < text.length; index += step) {
    const code = text.charCodeAt(index);
    size -= limit.unit === 'characters' || code < 0x80 ? 1 : code < 0x800 ? 2 : 3;
    if (size < 0 || (code === 0x0a && --lines < 0)) break;
  }
  return index;
}

/** The start of the line at `index` if that is near, and never the middle of a character. */
function boundary(text: string, index: number): number {
  const lineStart = text.lastIndexOf('\n', index - 1) + 1;
  return index - lineStart <= LONGEST_FIELD ? lineStart : characterStart(text, index);
}

function characterStart(text: string, index: number): number {
  return /[\udc00-\udfff]/.test(text[index] ?? '') ? index - 1 : index;
}
