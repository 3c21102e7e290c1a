import type { Reporter, TestCase, TestModule } from 'vitest/node';

/** What a test puts in `task.meta.score`. */
export interface Score {
  /** The agent's name and version. */
  agent: string;
  /** For a situation. */
  rules?: 'on' | 'off';
  isRight?: boolean;
  /** Milliseconds from each dialog, or end of a turn, being drawn to its report. */
  lags?: number[];
  delivery?: { sent: number; lost: number; doubled: number; wronglyConfirmed: number };
}

function median(values: number[]): string {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted.length === 0 ? '-' : `${sorted[sorted.length >> 1]} ms`;
}

function rowOf(scores: Score[]): Record<string, string> {
  const row: Record<string, string> = {};
  for (const rules of ['on', 'off']) {
    const situations = scores.filter((score) => score.rules === rules);
    if (situations.length === 0) continue;
    row[`rules ${rules}`] = `${situations.filter(({ isRight }) => isRight).length} of ${situations.length}`;
    row[`lag, ${rules}`] = median(situations.flatMap(({ lags }) => lags));
  }
  const deliveries = scores.flatMap(({ delivery }) => delivery ?? []);
  const total = (key: keyof Score['delivery']) =>
    String(deliveries.reduce((sum, counts) => sum + counts[key], 0));
  if (deliveries.length === 0) return row;
  return {
    ...row,
    messages: total('sent'),
    lost: total('lost'),
    doubled: total('doubled'),
    'wrongly confirmed': total('wronglyConfirmed'),
  };
}

/** Prints each agent's score, median lag and delivery counts at the end of a run. */
export default class ScoreReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]): void {
    const tests: TestCase[] = modules.flatMap((module) => [...module.children.allTests()]);
    const scores: Score[] = tests.flatMap((test) => test.meta().score ?? []);
    if (scores.length === 0) return;
    const agents = [...new Set(scores.map(({ agent }) => agent))];
    const rows = agents.map((agent) => [agent, rowOf(scores.filter((score) => score.agent === agent))]);
    console.table(Object.fromEntries([...rows, ['all', rowOf(scores)]]));
  }
}
