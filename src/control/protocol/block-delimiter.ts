/** The three numbers that a block's `%begin` and its `%end` or `%error` share. */
export interface Delimiter {
  readonly time: number;
  readonly number: number;
  readonly flags: number;
}

export const BEGIN = Buffer.from('%begin ');
export const END = Buffer.from('%end ');
export const ERROR = Buffer.from('%error ');

const SPACE = 0x20;
const ZERO = 0x30;

/** The line's numbers, if it is just this keyword and three numbers. Every reply passes here, so it makes no strings. */
export function readDelimiter(
  keyword: Uint8Array,
  bytes: Uint8Array,
  start: number,
  end: number,
): Delimiter | undefined {
  if (!startsWith(bytes, start, keyword)) return undefined;
  let time = -1;
  let number = -1;
  let current = -1;
  for (let at = start + keyword.length; at < end; at++) {
    const digit = digitAt(bytes, at);
    // tmux writes no leading zero.
    if (digit >= 0 && digit <= 9 && current !== 0) current = Math.max(current, 0) * 10 + digit;
    else if (bytes[at] !== SPACE || current < 0 || time >= 0) return undefined;
    else {
      time = number;
      number = current;
      current = -1;
    }
  }
  return time < 0 || current < 0 ? undefined : { time, number, flags: current };
}

export function digitAt(bytes: Uint8Array, at: number): number {
  return (bytes[at] as number) - ZERO;
}

export function startsWith(bytes: Uint8Array, start: number, prefix: Uint8Array): boolean {
  for (let at = 0; at < prefix.length; at++) {
    if (bytes[start + at] !== prefix[at]) return false;
  }
  return true;
}
