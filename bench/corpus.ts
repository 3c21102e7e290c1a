// Scores panewire with and without the process probe, and the two-second rule, on real programs in known states.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CASES, type Case } from '../fixtures/corpus/cases.ts';
import { inParallel, stage, verdictOn } from '../fixtures/corpus/stage.ts';
import { connect, type Pane } from '../src/index.ts';

/** A method that has not called a pane done by now calls it busy. */
const WINDOW_MS = 4000;
const PANES_AT_ONCE = 12;

type Judge = (pane: Pane) => Promise<string>;

const byPanewire: Judge = async (pane) => (await verdictOn(pane, WINDOW_MS)).state;

/** Captures every half second, and calls the pane idle once four captures in a row show no change. */
const byTwoSecondRule: Judge = async (pane) => {
  let last = (await pane.screen()).text;
  for (let waited = 0, unchanged = 0; waited < WINDOW_MS; waited += 500) {
    await sleep(500);
    const { text } = await pane.screen();
    unchanged = text === last ? unchanged + 1 : 0;
    last = text;
    if (unchanged === 4) return 'idle';
  }
  return 'busy';
};

async function score(label: string, options: object, judge: Judge): Promise<void> {
  const dir = mkdtempSync(join(tmpdir(), 'pw-corpus-'));
  const tmux = await connect({ private: true, ...options });
  const judgeOne = async (each: Case): Promise<Case & { got: string }> => {
    const pane = await stage(tmux, dir, each, WINDOW_MS);
    const got = await judge(pane);
    await pane.kill();
    return { ...each, got };
  };
  try {
    const results = await inParallel(CASES, PANES_AT_ONCE, judgeOne);
    const wrong = results.filter(({ state, got }) => state !== got);
    const wrongOnBusy = wrong.filter(({ state, got }) => state === 'busy' || got === 'busy');
    const of = (misses: unknown[]): string => `${results.length - misses.length}/${results.length}`;
    console.log(`${label.padEnd(20)} state right: ${of(wrong)}   busy or not right: ${of(wrongOnBusy)}`);
    if (process.argv.includes('--misses'))
      for (const { name, state, got } of wrong) console.log(`    ${name}: ${got}, not ${state}`);
  } finally {
    await tmux.close();
    rmSync(dir, { recursive: true, force: true, maxRetries: 10 });
  }
}

await score('panewire', {}, byPanewire);
await score('panewire, no probe', { probe: false }, byPanewire);
await score('two-second rule', {}, byTwoSecondRule);
