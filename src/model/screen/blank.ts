import type { ScreenText } from './types.ts';

/** A program that has drawn nothing yet is most likely still starting. */
export function isBlank({ rows }: ScreenText): boolean {
  return rows.every((row) => row === '');
}
