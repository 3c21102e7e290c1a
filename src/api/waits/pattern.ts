import { types } from 'node:util';
import { BudgetedPattern } from '../../common/budgeted-pattern.ts';
import { PanewireError } from '../../common/errors.ts';

export type Pattern = string | RegExp;

export function assertPattern(name: string, pattern: unknown): void {
  if (typeof pattern === 'string' || types.isRegExp(pattern)) return;
  throw new PanewireError(
    'INVALID_ARGUMENT',
    `${name} must be a string or a RegExp, not ${String(pattern)}.`,
  );
}

/** Whether the text holds a match at or after `from`. Throws `LIMIT` for a RegExp that takes too long. */
export type Matcher = (text: string, from?: number) => boolean;

export function matcherOf(pattern: Pattern): Matcher {
  assertPattern('The pattern', pattern);
  if (typeof pattern === 'string') return (text, from) => text.includes(pattern, from);
  const budgeted = new BudgetedPattern(pattern);
  return (text, from) => budgeted.test(text, from);
}

export function describePattern(pattern: Pattern): string {
  return typeof pattern === 'string' ? JSON.stringify(pattern) : String(pattern);
}
