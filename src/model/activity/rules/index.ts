import { messageOf, PanewireError } from '../../../control/errors.ts';
import { BUILT_IN_RULES } from './built-in.ts';
import { toRegExp } from './pattern.ts';
import type { ActivityRule, ActivitySign } from './types.ts';

export type { ActivityRule, ActivitySign } from './types.ts';

type Fields = Readonly<Record<string, unknown>>;

/** Checks and compiles the user's rules, and puts them before the built-in ones. */
export function withBuiltInRules(userRules: readonly ActivityRule[] = []): readonly ActivityRule[] {
  return [...listAt('rules', userRules, ruleAt), ...BUILT_IN_RULES];
}

function ruleAt(path: string, value: unknown): ActivityRule {
  const fields = fieldsAt(path, value, ['program', 'match', 'waiting', 'busy', 'idle', 'atRest']);
  const { program, atRest } = fields;
  if (typeof program !== 'string' || program === '') throw invalid(`${path}.program`, 'must be a name');
  if (atRest !== undefined && atRest !== 'idle' && atRest !== 'waiting')
    throw invalid(`${path}.atRest`, 'must be "idle" or "waiting"');
  const signs = (state: string): ActivitySign[] => listAt(`${path}.${state}`, fields[state] ?? [], signAt);
  const matchKeys = ['command', 'title', 'screen'];
  const match = patternsAt(`${path}.match`, fieldsAt(`${path}.match`, fields.match, matchKeys), matchKeys);
  return { program, match, waiting: signs('waiting'), busy: signs('busy'), idle: signs('idle'), atRest };
}

function signAt(path: string, value: unknown): ActivitySign {
  const fields = fieldsAt(path, value, ['title', 'screen', 'lines']);
  const { lines } = fields;
  if (lines !== undefined && !(typeof lines === 'number' && Number.isInteger(lines) && lines > 0))
    throw invalid(`${path}.lines`, 'must be a whole number above 0');
  return { ...patternsAt(path, fields, ['title', 'screen']), lines };
}

function patternsAt(path: string, fields: Fields, keys: readonly string[]): Record<string, RegExp> {
  const given = keys.filter((key) => fields[key] !== undefined);
  if (given.length === 0) throw invalid(path, `needs at least one of: ${keys.join(', ')}`);
  return Object.fromEntries(given.map((key) => [key, patternAt(`${path}.${key}`, fields[key])]));
}

function patternAt(path: string, value: unknown): RegExp {
  if (typeof value !== 'string' && !(value instanceof RegExp))
    throw invalid(path, 'must be a string or a RegExp');
  try {
    return toRegExp(value);
  } catch (error) {
    throw invalid(path, `is not a valid pattern (${messageOf(error)})`);
  }
}

function listAt<T>(path: string, value: unknown, itemAt: (path: string, value: unknown) => T): T[] {
  if (!Array.isArray(value)) throw invalid(path, 'must be a list');
  return value.map((item, index) => itemAt(`${path}[${index}]`, item));
}

function fieldsAt(path: string, value: unknown, keys: readonly string[]): Fields {
  if (typeof value !== 'object' || value === null || Array.isArray(value) || value instanceof RegExp)
    throw invalid(path, `must be an object with some of: ${keys.join(', ')}`);
  const unknown = Object.keys(value).find((key) => !keys.includes(key));
  if (unknown !== undefined) throw invalid(`${path}.${unknown}`, `is not one of: ${keys.join(', ')}`);
  return value as Fields;
}

function invalid(path: string, problem: string): PanewireError {
  return new PanewireError('INVALID_ARGUMENT', `${path} ${problem}.`);
}
