import { types } from 'node:util';
import { PanewireError } from '../control/errors.ts';

export type Pattern = string | RegExp;

/** Without `g` and `y`, unless wanted: they make a match depend on the one before. */
export function withFlags(pattern: RegExp, wanted: string): RegExp {
  return new RegExp(pattern.source, [...new Set(pattern.flags.replace(/[gy]/g, '') + wanted)].join(''));
}

export function assertPattern(name: string, pattern: unknown): void {
  if (typeof pattern === 'string' || types.isRegExp(pattern)) return;
  throw new PanewireError(
    'INVALID_ARGUMENT',
    `${name} must be a string or a RegExp, not ${String(pattern)}.`,
  );
}

export function describePattern(pattern: Pattern): string {
  return typeof pattern === 'string' ? JSON.stringify(pattern) : String(pattern);
}
