import { type ActivityRule, compileRules } from './index.ts';

/** Checks data from outside, as `connect` would. A message starts with the place, such as `rules[0].match`. */
export function assertRules(rules: unknown): asserts rules is ActivityRule[] {
  compileRules(rules as ActivityRule[]);
}
