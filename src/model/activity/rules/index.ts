import { messageOf, PanewireError } from '../../../common/errors.ts';
import { ignore } from '../../../common/timing.ts';
import { BUILT_IN_RULES } from './built-in.ts';
import { compile } from './pattern.ts';
import type { ActivityRule, ActivitySign } from './types.ts';

export type { ActivityRule, ActivitySign } from './types.ts';

type Fields = Readonly<Record<string, unknown>>;

type Warn = (message: string, error: Error) => void;

interface RuleOptions {
  /** False leaves the built-in rules out. */
  readonly builtIn?: boolean;
  /** Told when a pattern is dropped for taking too long. */
  readonly warn?: Warn;
}

/** Checks and compiles the user's rules, and puts them before the built-in ones. */
export function compileRules(
  userRules: readonly ActivityRule[] = [],
  { builtIn = true, warn = ignore }: RuleOptions = {},
): readonly ActivityRule[] {
  const rules = listAt('rules', userRules, (path, value) => ruleAt(path, value, warn));
  return builtIn ? [...rules, ...BUILT_IN_RULES] : rules;
}

function ruleAt(path: string, value: unknown, warn: Warn): ActivityRule {
  const fields = fieldsAt(path, value, ['program', 'match', 'waiting', 'busy', 'idle', 'chat', 'atRest']);
  const { program, chat, atRest } = fields;
  if (typeof program !== 'string' || program === '') throw invalid(`${path}.program`, 'must be a name');
  if (chat !== undefined && typeof chat !== 'boolean') throw invalid(`${path}.chat`, 'must be true or false');
  if (atRest !== undefined && atRest !== 'idle' && atRest !== 'waiting')
    throw invalid(`${path}.atRest`, 'must be "idle" or "waiting"');
  const signs = (state: string): ActivitySign[] =>
    listAt(`${path}.${state}`, fields[state] ?? [], (at, sign) => signAt(at, sign, warn));
  const matchKeys = ['command', 'title', 'screen'];
  const match = patternsAt(
    `${path}.match`,
    fieldsAt(`${path}.match`, fields.match, matchKeys),
    matchKeys,
    warn,
  );
  return {
    program,
    match,
    waiting: signs('waiting'),
    busy: signs('busy'),
    idle: signs('idle'),
    chat,
    atRest,
  };
}

function signAt(path: string, value: unknown, warn: Warn): ActivitySign {
  const fields = fieldsAt(path, value, ['title', 'screen', 'lines']);
  const { lines } = fields;
  if (lines !== undefined && !(typeof lines === 'number' && Number.isInteger(lines) && lines > 0))
    throw invalid(`${path}.lines`, 'must be a whole number above 0');
  return { ...patternsAt(path, fields, ['title', 'screen'], warn), lines };
}

function patternsAt(
  path: string,
  fields: Fields,
  keys: readonly string[],
  warn: Warn,
): Record<string, RegExp> {
  const given = keys.filter((key) => fields[key] !== undefined);
  if (given.length === 0) throw invalid(path, `needs at least one of: ${keys.join(', ')}`);
  return Object.fromEntries(given.map((key) => [key, patternAt(`${path}.${key}`, fields[key], warn)]));
}

function patternAt(path: string, value: unknown, warn: Warn): RegExp {
  if (typeof value !== 'string' && !(value instanceof RegExp))
    throw invalid(path, 'must be a string or a RegExp');
  try {
    return compile(value, (error) => warn(`${path} is ignored from now on. ${error.message}`, error));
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
