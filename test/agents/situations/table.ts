import { inspect } from 'node:util';
import { afterAll, describe, expect, test } from 'vitest';
import { COLS, RunningAgent } from '../support/running-agent.ts';
import type { Score } from '../support/score-reporter.ts';
import { settings } from '../support/settings.ts';
import { TRAITS } from '../support/traits.ts';
import { ATTACHING } from './attaching.ts';
import type { Situation } from './checks.ts';
import { DIALOGS } from './dialogs.ts';
import { MESSAGES } from './messages.ts';
import { REPLIES } from './replies.ts';
import { STARTING } from './starting.ts';

export const SITUATIONS = [...STARTING, ...MESSAGES, ...REPLIES, ...DIALOGS, ...ATTACHING];

/**
 * A run fails below this share of right situations. The agents have races of their own, so a few misses are chance.
 * A regression takes out more: most situations of one agent, or one situation of most agents.
 */
const FLOORS = { on: 0.95, off: 0.85 };
const MOST_AGENTS = 4;

/** Defines a test for each agent in each of the situations that it has. */
export function testTable(rules: 'on' | 'off', situations: Situation[]): void {
  const misses: { agent: string; situation: string }[] = [];
  let tried = 0;

  afterAll(() => {
    const missed = `missed: ${misses.map(({ agent, situation }) => `${agent}, ${situation}`).join('; ')}`;
    expect(1 - misses.length / tried, missed).toBeGreaterThanOrEqual(FLOORS[rules]);
    for (const { name } of situations)
      expect(misses.filter(({ situation }) => situation === name).length, missed).toBeLessThan(MOST_AGENTS);
  });

  describe.for(settings.agents)('$name', ({ name, version }) => {
    /** Starting an agent costs more than most situations, so it serves until one of them goes wrong. */
    let agent: RunningAgent | undefined;

    async function closeAgent(): Promise<void> {
      await agent?.close();
      agent = undefined;
    }

    afterAll(closeAgent);

    for (const situation of situations.filter(({ appliesTo }) => !appliesTo || appliesTo(TRAITS[name]))) {
      test(situation.name, async ({ task, skip }) => {
        const score: Score = { agent: `${name} ${version}`, rules, isRight: false, lags: [] };
        task.meta.score = score;
        tried++;
        if (situation.start) await closeAgent();
        const needsWarmUp = !agent && !situation.start;
        agent ??= await RunningAgent.spawn(name, { rules, firstRun: situation.start === 'first run' });
        const start = Date.now();
        try {
          if (needsWarmUp) await agent.warmUp();
          await agent.resize(situation.cols ?? COLS);
          await situation.run({ agent, lags: score.lags });
          score.isRight = true;
        } catch (error) {
          const description = `${inspect(error)}\n${agent.describe(start)}`;
          console.log(description);
          agent.keep(`${name}/${rules}/${situation.name}`, description);
          await closeAgent();
          misses.push({ agent: name, situation: situation.name });
          // A miss counts against the floor, which is what passes or fails.
          skip('MISSED');
        }
      });
    }
  });
}
