import { BudgetedPattern } from '../../common/budgeted-pattern.ts';
import { LONGEST_TIMER_MS } from '../../common/timing.ts';
import type { Mirror } from '../../model/screen/mirror.ts';
import type { Passage, Screen } from '../../model/screen/types.ts';
import type { PaneContext } from '../context.ts';
import { warnOfMistakes } from './option-mistakes.ts';
import { assertPattern, describePattern, matcherOf, type Pattern } from './pattern.ts';
import { assertDuration, failing, failOnExit, listen, type WaitOptions, waitOn } from './wait.ts';

export interface StableOptions extends WaitOptions {
  /** How long the screen must stay the same; 300 by default. */
  quietMs?: number;
  /** Text whose changes do not count, such as a spinner or a clock. */
  ignore?: Pattern | readonly Pattern[];
}

const DEFAULT_QUIET_MS = 300;

/** Resolves to the screen as it is then, which no longer shows text that came only in passing. */
export function waitForText(pane: PaneContext, pattern: Pattern, options: WaitOptions = {}): Promise<Screen> {
  warnOfMistakes(pane, 'waitForText', options);
  const goal = `the text ${describePattern(pattern)}`;
  return waitOn(pane, goal, options, async (waiting) => {
    const matches = matcherOf(pattern);
    const { mirror } = pane.live ?? (await pane.watch());
    const checkScreen = (): void => {
      if (readingsOf(mirror).some((text) => matches(text))) waiting.resolve(mirror.snapshot());
    };
    const checkPassage = ({ left, overwritten }: Passage): void => {
      const scrolled = left !== '' && matches(withScreen(left, mirror));
      if (scrolled || overwritten.some((text) => matches(text))) waiting.resolve(mirror.snapshot());
    };
    checkScreen();
    if (waiting.ended) return;
    waiting.defer(mirror.hold());
    listen(waiting, mirror, 'passed', failing(waiting, checkPassage));
    listen(waiting, mirror, 'output', failing(waiting, checkScreen));
    listen(waiting, mirror, 'seeded', failing(waiting, checkScreen));
    failOnExit(waiting, pane, goal);
  });
}

/** Only text counts: a blinking cursor, a pulsing colour or the same text drawn again is no change. */
export function waitForStable(pane: PaneContext, options: StableOptions = {}): Promise<Screen> {
  warnOfMistakes(pane, 'waitForStable', options, ['quietMs', 'ignore']);
  return waitOn(pane, 'the screen to stop changing', options, async (waiting) => {
    const { quietMs = DEFAULT_QUIET_MS, ignore = [] } = options;
    assertDuration('quietMs', quietMs);
    const mask = maskOf([ignore].flat());
    const { mirror } = pane.live ?? (await pane.watch());
    // A program that has ended draws no more, and its pane may be about to go.
    const resolveNow = (): void => waiting.resolve(mirror.snapshot());
    if (pane.exit) return resolveNow();
    listen(waiting, pane.events, 'exit', resolveNow);
    await pane.inputSent();

    let shown = mask(mirror.text().rows);
    let changes = 0;
    const settle = async (): Promise<void> => {
      const before = changes;
      // The round trip also brings in output that a stalled process has not yet read.
      const screen = await mirror.verified();
      if (changes === before) waiting.resolve(screen);
    };
    const timer = setTimeout(() => settle().catch(waiting.reject), Math.min(quietMs, LONGEST_TIMER_MS));
    waiting.defer(() => clearTimeout(timer));
    const restart = (): void => {
      changes++;
      timer.refresh();
    };
    const compare = (): void => {
      const before = shown;
      shown = mask(mirror.text().rows);
      if (shown !== before) restart();
    };
    listen(waiting, mirror, 'output', failing(waiting, compare));
    listen(waiting, mirror, 'seeded', failing(waiting, compare));
    listen(waiting, pane.events, 'input', restart);
  });
}

/** The ways in which someone might write down this screen. */
function readingsOf(mirror: Mirror): string[] {
  const { rows, wrapped, beforeCursor } = mirror.text();
  const { main, alternate } = mirror.lines();
  const readings = [(alternate ?? main).join('\n')];
  if (wrapped.includes(true)) readings.push(rows.join('\n').trimEnd());
  if (beforeCursor.endsWith(' ')) readings.push(upToCursor(mirror));
  return readings;
}

/** Lines that have left the screen, and those that it shows now. */
function withScreen(left: string, mirror: Mirror): string {
  const { main } = mirror.lines();
  return main.length > 0 ? left + main.join('\n') : left.slice(0, -1);
}

/** Keeps the blanks at the end of a prompt, so that `'>>> '` matches. */
function upToCursor(mirror: Mirror): string {
  const { rows, wrapped, cursor, beforeCursor } = mirror.text();
  return [...rows.slice(0, wrapped.lastIndexOf(false, cursor.y)), beforeCursor].join('\n');
}

function maskOf(patterns: Pattern[]): (rows: readonly string[]) => string {
  for (const pattern of patterns) assertPattern('ignore', pattern);
  const everywhere = patterns.map((pattern) =>
    typeof pattern === 'string' ? pattern : new BudgetedPattern(pattern, 'm'),
  );
  if (everywhere.length === 0) return (rows) => rows.join('\n');
  // Ignored text may change its length, or come and go, and take the blanks around it along.
  return (rows) =>
    everywhere
      .reduce<string>(
        (text, pattern) =>
          typeof pattern === 'string' ? text.replaceAll(pattern, '') : pattern.remove(text),
        rows.join('\n'),
      )
      .replace(/\s+/g, ' ')
      .trim();
}
