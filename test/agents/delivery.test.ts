import { expect, onTestFinished, test } from 'vitest';
import { longLine, manyLines } from './situations/messages.ts';
import { RunningAgent, TIMEOUT } from './support/running-agent.ts';
import type { Score } from './support/score-reporter.ts';
import { settings } from './support/settings.ts';

const SHAPES: ((tag: string) => string)[] = [
  (tag) => `please do ${tag} now`,
  longLine,
  manyLines,
  (tag) => `${tag} read @notes.md`,
  (tag) => `${tag} naïve 日本語 🙂 "double" 'single' $HOME #{pane_id} a\\b;`,
  (tag) => `yes\n${tag}\n\n  indented, after a blank line`,
  (tag) => `1. ${tag} is it done?`,
];

for (const { name, version } of settings.agents) {
  const timeout = (settings.messages + 10) * TIMEOUT;

  test(`${name}: delivery of ${settings.messages} messages`, { timeout }, async ({ task }) => {
    const agent = await RunningAgent.spawn(name, { rules: settings.rules === 'off' ? 'off' : 'on' });
    onTestFinished(() => agent.close());
    await agent.warmUp();

    const sent = [];
    while (sent.length < settings.messages) {
      const turn = agent.mock.turn({ say: 'Noted.' });
      const message = SHAPES[sent.length % SHAPES.length](turn.tag);
      const start = Date.now();
      const { confirmed } = await agent.pane.submit(message, { when: 'idle' });
      sent.push({ turn, message, confirmed });
      await turn.ended(AbortSignal.timeout(TIMEOUT)).catch(() => {
        agent.keep(`${name}/delivery/${turn.tag}`, agent.describe(start));
      });
    }
    await agent.pane.waitForIdle();

    // Counted last, because a second copy can arrive after the next message.
    const outcomes = sent.map(({ turn, message, confirmed }) => {
      const copies = turn.messages.join('\n').split(message).length - 1;
      return { message, confirmed, copies, received: turn.messages };
    });
    const lost = outcomes.filter(({ copies }) => copies === 0);
    const delivery: Score['delivery'] = {
      sent: sent.length,
      lost: lost.length,
      doubled: outcomes.filter(({ copies }) => copies > 1).length,
      wronglyConfirmed: lost.filter(({ confirmed }) => confirmed).length,
    };
    task.meta.score = { agent: `${name} ${version}`, delivery };
    expect(outcomes.filter(({ copies, confirmed }) => copies !== 1 || !confirmed)).toEqual([]);
  });
}
