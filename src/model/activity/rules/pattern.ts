import type { Pattern } from './types.ts';

const IGNORE_CASE = '(?i)';

/** Throws a SyntaxError for a bad source. */
export function toRegExp(pattern: Pattern): RegExp {
  // The global and sticky flags would make each test start where the last one ended.
  if (typeof pattern !== 'string') return new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, ''));
  if (pattern.startsWith(IGNORE_CASE)) return new RegExp(pattern.slice(IGNORE_CASE.length), 'imu');
  return new RegExp(pattern, 'mu');
}

export function matches(pattern: Pattern | undefined, text: string): boolean {
  if (pattern === undefined) return false;
  return text.search(typeof pattern === 'string' ? toRegExp(pattern) : pattern) >= 0;
}
