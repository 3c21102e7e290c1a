import { BudgetedPattern } from '../../../common/budgeted-pattern.ts';
import { hasCode } from '../../../common/errors.ts';
import type { Pattern } from './types.ts';

const IGNORE_CASE = '(?i)';

/** The patterns of users' rules, which run under a time budget. A built-in pattern is known to be quick. */
const budgeted = new WeakMap<RegExp, (text: string) => boolean>();

/** Throws a SyntaxError for a bad source. A pattern that outruns its budget goes to `onDropped`, and never matches again. */
export function compile(pattern: Pattern, onDropped: (error: Error) => void): RegExp {
  const regExp = toRegExp(pattern);
  const matcher = new BudgetedPattern(regExp);
  budgeted.set(regExp, (text) => {
    try {
      return matcher.test(text);
    } catch (error) {
      if (!hasCode(error, 'LIMIT')) throw error;
      budgeted.set(regExp, () => false);
      onDropped(error);
      return false;
    }
  });
  return regExp;
}

export function matches(pattern: Pattern | undefined, text: string): boolean {
  if (pattern === undefined) return false;
  const regExp = typeof pattern === 'string' ? toRegExp(pattern) : pattern;
  return budgeted.get(regExp)?.(text) ?? regExp.test(text);
}

function toRegExp(pattern: Pattern): RegExp {
  // The global and sticky flags would make each test start where the last one ended.
  if (typeof pattern !== 'string') return new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, ''));
  if (pattern.startsWith(IGNORE_CASE)) return new RegExp(pattern.slice(IGNORE_CASE.length), 'imu');
  return new RegExp(pattern, 'mu');
}
