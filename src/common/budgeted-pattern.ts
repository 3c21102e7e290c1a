// A RegExp such as /^(\w+\s?)+ready$/ can take years over one ordinary sentence, and nothing else in the process
// runs meanwhile. Only `vm` can interrupt a match, but that costs a thread and about 0.2 ms each time. So a match
// runs directly whenever its worst case over this very text is short, as it is for nearly every pattern.

import { type Context, createContext, Script } from 'node:vm';
import { PanewireError } from './errors.ts';

/** The longest that one pattern may hold up the process at a stretch. */
const BUDGET_MS = 250;

/** A pattern earns its budget back at this rate, so slow matches take at most this share of the time. */
const SHARE_OF_TIME = 0.25;

/** Quicker matches are free, however many a flood of output asks for. */
const FREE_MS = 10;

/** A match that cannot take more steps than this ends within some tens of milliseconds. */
const MOST_DIRECT_STEPS = 2e7;

/** An escape, a class, a group's opening, a quantifier, or one character. */
const TOKEN =
  /\\(?:[pPu]\{\w[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|0[0-7]*|.)|\[(?:\\.|[^\]\\])*\]|\((?:\?(?:<\w[^>]*>|<?[=!]|[a-z-]*:))?|(?:[*+?]|\{\d+(?:,\d*)?\})\??|./gsu;
const QUANTIFIER = /^[*+?]|^\{\d/;

/** A back-reference or a group with flags of its own, whose cost is not worked out. */
const UNPREDICTABLE = /^\\[1-9k]|^\(\?[a-z-]/;

/** An upper bound on the ways in which part of a pattern can match at one place in a text. */
type Ways = (text: string) => number;

const ONE_WAY: Ways = () => 1;
const ANY_NUMBER: Ways = () => Number.POSITIVE_INFINITY;

let sandbox: { script: Script; context: Context } | undefined;

/** A caller's RegExp, whose matches throw `LIMIT` rather than freeze the process. Keep one for repeated use. */
export class BudgetedPattern {
  readonly #regExp: RegExp;
  readonly #name: string;
  readonly #ways: Ways;
  #leftMs = BUDGET_MS;
  #chargedAt = performance.now();

  /** The flags `g` and `y` are ignored, so no match depends on the one before. */
  constructor(pattern: RegExp, moreFlags = '') {
    const flags = [...new Set(pattern.flags.replace(/[gy]/g, '') + moreFlags)].join('');
    this.#regExp = new RegExp(pattern.source, `${flags}g`);
    this.#name = String(pattern);
    const tokens = pattern.source.match(TOKEN) ?? [];
    // Under the `v` flag classes nest, which TOKEN does not follow.
    const predictable = !flags.includes('v') && !tokens.some((token) => UNPREDICTABLE.test(token));
    this.#ways = predictable ? waysOfChoice(tokens.reverse(), `${flags}g`) : ANY_NUMBER;
  }

  test(text: string, from = 0): boolean {
    return this.exec(text, from) !== null;
  }

  /** The first match at or after `from`. */
  exec(text: string, from = 0): RegExpExecArray | null {
    return this.#withinBudget(text, () => {
      this.#regExp.lastIndex = from;
      return this.#regExp.exec(text);
    });
  }

  /** The text without any of its matches. */
  remove(text: string): string {
    return this.#withinBudget(text, () => text.replace(this.#regExp, ''));
  }

  #withinBudget<T>(text: string, match: () => T): T {
    const steps = (text.length + 1) * this.#ways(text);
    if (steps <= MOST_DIRECT_STEPS) return match();

    const now = performance.now();
    this.#leftMs = Math.min(BUDGET_MS, this.#leftMs + (now - this.#chargedAt) * SHARE_OF_TIME);
    // The timer runs on while a loaded machine holds this process back, so only processor time is charged.
    while (this.#leftMs > 0) {
      const before = process.cpuUsage();
      const outcome = runFor(Math.ceil(Math.max(this.#leftMs, FREE_MS)), match);
      const { user, system } = process.cpuUsage(before);
      const spentMs = (user + system) / 1000;
      if (!outcome || spentMs > FREE_MS) this.#leftMs -= Math.max(spentMs, FREE_MS);
      this.#chargedAt = performance.now();
      if (outcome) return outcome.value;
    }
    const advice = 'Simplify it: a repeat inside a repeat, as in (\\w+\\s?)+, is the usual cause.';
    throw new PanewireError('LIMIT', `The pattern ${this.#name} takes too long to match. ${advice}`);
  }
}

/** Gives nothing if the time ran out. */
function runFor<T>(timeout: number, task: () => T): { value: T } | undefined {
  sandbox ??= { script: new Script('task()'), context: createContext() };
  sandbox.context.task = task;
  try {
    return { value: sandbox.script.runInContext(sandbox.context, { timeout }) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  } finally {
    sandbox.context.task = undefined;
  }
}

/** Takes alternatives off the end of `tokens`, up to the `)` that closes them. Their ways add up. */
function waysOfChoice(tokens: string[], flags: string): Ways {
  const choices: Ways[][] = [[]];
  for (let token = tokens.pop(); token !== undefined && token !== ')'; token = tokens.pop()) {
    const ways = token === '|' ? undefined : waysOfTerm(token, tokens, flags);
    if (!ways) choices.push([]);
    else if (ways !== ONE_WAY) choices.at(-1)?.push(ways);
  }
  return (text) => choices.reduce((sum, terms) => sum + terms.reduce((all, ways) => all * ways(text), 1), 0);
}

/** One character or one group, with its quantifier if it has one. */
function waysOfTerm(token: string, tokens: string[], flags: string): Ways {
  const group = token[0] === '(' ? waysOfChoice(tokens, flags) : undefined;
  if (!QUANTIFIER.test(tokens.at(-1) ?? '')) return group ?? ONE_WAY;
  if (tokens.pop()?.[0] === '?') return (text) => (group?.(text) ?? 1) + 1;
  if (group) return (text) => (group(text) > 1 ? Number.POSITIVE_INFINITY : text.length + 1);
  const run = new RegExp(`${token}+`, flags);
  return (text) => (text.match(run) ?? []).reduce((longest, { length }) => Math.max(longest, length), 0) + 1;
}
