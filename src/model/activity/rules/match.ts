import { matches } from './pattern.ts';
import type { ActivityRule, ActivitySign } from './types.ts';

/** Dialogs and spinners are near the bottom; the same words further up are only history. */
const DEFAULT_LINES = 15;

const STATES = ['waiting', 'busy', 'idle'] as const;

interface Shown {
  readonly title: string;
  readonly rows: readonly string[];
}

/** The rule for the program in front. Its name is surer than its title, and its title than its screen. */
export function recognise(
  rules: readonly ActivityRule[],
  names: readonly string[],
  { title, rows }: Shown,
  known: ActivityRule | undefined,
): ActivityRule | undefined {
  const named = rules.find(({ match }) => names.some((name) => matches(match.command, name)));
  if (named ?? known) return named ?? known;
  const screen = rows.join('\n');
  const byTitle = rules.filter(({ match }) => matches(match.title, title));
  const byScreen = (among: readonly ActivityRule[]): ActivityRule | undefined =>
    among.find(({ match }) => matches(match.screen, screen));
  return byScreen(byTitle) ?? byTitle[0] ?? byScreen(rules);
}

interface HeldSign {
  readonly state: (typeof STATES)[number];
  /** Its place in the rule and its patterns, such as `busy[1] screen /esc to stop/`. */
  readonly description: string;
}

export function signThatHolds(rule: ActivityRule, { title, rows }: Shown): HeldSign | undefined {
  const filled = rows.filter((row) => row !== '');
  const holds = (sign: ActivitySign): boolean =>
    (sign.title === undefined || matches(sign.title, title)) &&
    (sign.screen === undefined ||
      matches(sign.screen, filled.slice(-(sign.lines ?? DEFAULT_LINES)).join('\n')));
  for (const state of STATES) {
    const index = rule[state]?.findIndex(holds) ?? -1;
    const sign = rule[state]?.[index];
    if (!sign) continue;
    const patterns = (['title', 'screen'] as const).flatMap((part) => (sign[part] ? [part, sign[part]] : []));
    return { state, description: [`${state}[${index}]`, ...patterns].join(' ') };
  }
  return undefined;
}
