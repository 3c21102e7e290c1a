import { PanewireError } from '../../common/errors.ts';

/** A tmux command's name, then its arguments. */
export type Command = readonly [name: string, ...args: string[]];

const PLAIN_IN_QUOTES = /^[ !#%-[\]-}]*$/;
const RARE_IN_QUOTES = /[^ -}]+/g;

/** Writes any string so that tmux's parser reads it back as one argument. Formats still expand. */
export function quoteArgument(text: string): string {
  if (PLAIN_IN_QUOTES.test(text)) return `"${text}"`;
  // A nested command is full of these three, and a callback for each would be most of the cost of typing.
  const common = text.replaceAll('\\', '\\134').replaceAll('"', '\\042').replaceAll('$', '\\044');
  return `"${common.replace(RARE_IN_QUOTES, toOctal)}"`;
}

function toOctal(text: string): string {
  let escaped = '';
  for (const byte of Buffer.from(text)) {
    if (byte === 0)
      throw new PanewireError('INVALID_ARGUMENT', 'A tmux argument cannot hold a NUL character.');
    escaped += `\\${byte >> 6}${(byte >> 3) & 7}${byte & 7}`;
  }
  return escaped;
}

/** Keeps text literal in an argument that tmux expands as a format, such as a name or a directory. */
export function escapeFormat(text: string): string {
  // Doubling is not enough: tmux leaves `##[` doubled.
  return text.replaceAll('#', '#{a:35}');
}
