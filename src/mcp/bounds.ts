// A result goes into a model's context, so none may be long, and each that is cut says how to get the rest.

/** About 4,000 tokens. */
export const MOST_CHARACTERS = 16_000;
export const MOST_ITEMS = 50;
/** A failure is usually explained at the end. */
const HEAD_CHARACTERS = MOST_CHARACTERS / 4;
const LONGEST_FIELD = 500;

interface Bounded {
  text: string;
  truncated?: true;
}

/** The head and the tail. `rest` gives the call that reads on from an offset. */
export function ends(text: string, rest?: (offset: number) => string): Bounded {
  if (text.length <= MOST_CHARACTERS) return { text };
  const headEnd = boundary(text, HEAD_CHARACTERS);
  const tailStart = boundary(text, text.length - (MOST_CHARACTERS - HEAD_CHARACTERS));
  const note = `[... ${tailStart - headEnd} characters left out${rest ? `; for them, call ${rest(headEnd)}` : ''} ...]`;
  return { text: `${text.slice(0, headEnd)}\n${note}\n${text.slice(tailStart)}`, truncated: true };
}

/** One page of the text. Pages put together in order are exactly the text. */
export function page(text: string, offset = 0): Bounded & { nextOffset?: number; next?: string } {
  const end = offset + MOST_CHARACTERS;
  if (end >= text.length) return { text: text.slice(offset) };
  const nextOffset = boundary(text, end);
  const next = `${text.length - nextOffset} more characters: call again with offset ${nextOffset}.`;
  return { text: text.slice(offset, nextOffset), truncated: true, nextOffset, next };
}

/** For a name, a question or a command, which a program can make as long as it likes. */
export function short(text: string | undefined): string | undefined {
  return text && text.length > LONGEST_FIELD ? `${text.slice(0, whole(text, LONGEST_FIELD))}...` : text;
}

/** The start of the line at `index` if that is near, and never the middle of a character. */
function boundary(text: string, index: number): number {
  const lineStart = text.lastIndexOf('\n', index - 1) + 1;
  return index - lineStart <= LONGEST_FIELD ? lineStart : whole(text, index);
}

function whole(text: string, index: number): number {
  return /[\udc00-\udfff]/.test(text[index] ?? '') ? index - 1 : index;
}
