// usage: npm run corpus -- [--set quick,tuning,held-out] [--method proc,ps,ssh,no-probe,two-seconds]
//                          [--only PATTERN] [--misses | --screens]
// --misses shows each miss with its screen. --screens scores nothing, and shows each screen, to check new labels.

import { tmpdir } from 'node:os';
import { parseArgs } from 'node:util';
import type { Case } from '../../fixtures/corpus/case.ts';
import { CASES } from '../../fixtures/corpus/cases.ts';
import { HELD_OUT } from '../../fixtures/corpus/held-out.ts';
import { enterLines, ignoreTimeout, inParallel } from '../../fixtures/corpus/stage.ts';
import { TUNING } from '../../fixtures/corpus/tuning.ts';
import { connect, type Pane, type Tmux } from '../../src/index.ts';
import { METHODS, type Method, type Verdict } from './methods.ts';

const SETS: Record<string, readonly Case[]> = { quick: CASES, tuning: TUNING, 'held-out': HELD_OUT };

/** How long a program may take to reach its state. */
const START_MS = 120_000;
/** From then on, a busy program must not be called at rest for this long, and any other must be within this long. */
const WINDOW_MS = { busy: 5000, atRest: 15_000 };
const PANES_AT_ONCE = 8;

interface Result {
  readonly of: Case;
  /** Missing if the program never reached its state. */
  readonly verdict: Verdict | undefined;
  /** What a wait that began at the last Enter gave, if it ended before the program had reached its state. */
  readonly early: Verdict | undefined;
  readonly screen: string;
}

const { values } = parseArgs({
  options: {
    set: { type: 'string', default: Object.keys(SETS).join() },
    method: { type: 'string', default: 'proc,ps,ssh' },
    only: { type: 'string', default: '' },
    misses: { type: 'boolean' },
    screens: { type: 'boolean' },
  },
});

function chosen<T>(table: Record<string, T>, names: string): [string, T][] {
  return names.split(',').map((name) => {
    const found = table[name];
    if (found === undefined) throw new Error(`"${name}" is none of ${Object.keys(table).join(', ')}.`);
    return [name, found];
  });
}

const waitForIdle = (pane: Pane, signal: AbortSignal): Promise<Verdict> =>
  pane.waitForIdle({ timeout: 0, signal });

async function judge(tmux: Tmux, { wrap, untilAtRest = waitForIdle }: Method, each: Case): Promise<Result> {
  const env = [`NODE_PATH=${process.env.NODE_PATH}`, `CLASSPATH=${process.env.CLASSPATH}`];
  const pane = await enterLines(tmux, tmpdir(), each, { env, wrap, timeout: 60_000 });
  const within = (signal: AbortSignal): Promise<Verdict | undefined> =>
    untilAtRest(pane, signal).catch((error: unknown) => {
      if (!signal.aborted) throw error;
      return undefined;
    });

  const reached = new AbortController();
  const first = within(reached.signal).then(async (verdict) =>
    verdict && each.shows?.test((await pane.screen()).text) === false ? verdict : undefined,
  );
  const isStaged =
    !each.shows || (await pane.waitForText(each.shows, { timeout: START_MS }).catch(ignoreTimeout));
  reached.abort();
  const early = await first;

  const windowMs = values.screens ? 1000 : WINDOW_MS[each.state === 'busy' ? 'busy' : 'atRest'];
  const verdict = isStaged ? ((await within(AbortSignal.timeout(windowMs))) ?? { state: 'busy' }) : undefined;
  const screen = (await pane.screen()).text.replace(/\n[\s~│x]*\n/g, '\n').replace(/ {8,}/g, '    ');
  await pane.press('Ctrl-c');
  await pane.kill();
  return { of: each, verdict, early, screen };
}

/** Each labelled word of a case: its name, what it should be, and what it was. */
function wordsOf({
  of,
  verdict,
}: Result): { name: string; isRight: boolean; wanted: unknown; got: unknown }[] {
  const labels = { prompt: of.prompt, promptKind: of.kind, waitingIn: of.waitingIn };
  return Object.entries(labels).flatMap(([name, wanted]) => {
    const got = verdict?.[name as keyof typeof labels];
    const isRight = wanted instanceof RegExp ? wanted.test(got ?? '') : wanted === got;
    return wanted === undefined ? [] : [{ name, isRight, wanted, got }];
  });
}

function faultsOf(result: Result): string[] {
  const { of, verdict, early } = result;
  if (!verdict) return ['never reached its state'];
  if (values.screens) return [`labelled ${of.state}`];
  const faults = early ? [`early, as ${early.state} ${JSON.stringify(early.prompt ?? '')}`] : [];
  if (verdict.state !== of.state) return [...faults, `${verdict.state}, not ${of.state}`];
  const words = wordsOf(result).filter(({ isRight }) => !isRight);
  return [
    ...faults,
    ...words.map(({ name, got, wanted }) => `${name} ${JSON.stringify(got)}, not ${wanted}`),
  ];
}

function summary(results: readonly Result[]): string {
  const share = <T>(all: readonly T[], isRight: (each: T) => boolean): string => {
    const right = all.filter(isRight).length;
    return `${right}/${all.length} (${((100 * right) / Math.max(all.length, 1)).toFixed(1)}%)`;
  };
  const isBusy = ({ state }: Pick<Verdict, 'state'>): boolean => state === 'busy';
  const unstaged = results.filter(({ verdict }) => !verdict).length;
  return [
    `state ${share(results, ({ of, verdict }) => verdict?.state === of.state)}`,
    `busy or not ${share(results, ({ of, verdict }) => !!verdict && isBusy(verdict) === isBusy(of))}`,
    `words ${share(results.flatMap(wordsOf), ({ isRight }) => isRight)}`,
    `early ${results.filter(({ early }) => early).length}`,
    ...(unstaged > 0 ? [`never reached their state, and count as wrong: ${unstaged}`] : []),
  ].join('   ');
}

for (const [methodName, prepare] of chosen(METHODS, values.method)) {
  const method = await prepare(tmpdir());
  const tmux = await connect({ private: true, ...method.options });
  for (const [setName, cases] of chosen(SETS, values.set)) {
    const wanted = cases.filter(({ name }) => new RegExp(values.only).test(name));
    const results = await inParallel(wanted, PANES_AT_ONCE, (each) => judge(tmux, method, each));
    if (!values.screens) console.log(`${setName.padEnd(9)}${methodName.padEnd(12)}${summary(results)}`);
    for (const result of values.misses || values.screens ? results : []) {
      const faults = faultsOf(result);
      if (faults.length > 0)
        console.log(`  ${result.of.name}: ${faults.join('; ')}\n${result.screen.replace(/^/gm, '    | ')}`);
    }
  }
  await tmux.close();
}
// The sshd and the side shell end with the namespace.
process.exit();
