import { expect } from 'vitest';
import { START_TIMEOUT } from '../support/running-agent.ts';
import { expectDelivered, expectDialog, type Situation, script, type Trial, words } from './checks.ts';

const slowly = { timeout: START_TIMEOUT };

/** `idle` promises that input would be taken now, so a message that is sent at once must arrive. */
async function expectToTakeInput(trial: Trial): Promise<void> {
  const { pane } = trial.agent;
  const { turn, message, ending } = script(trial);
  const { state, reply } = await pane.ask(message, slowly);
  expectDelivered(turn, message);
  expect(state).toBe('idle');
  // On a first turn some agents add a notice of their own.
  expect(words(reply)).toContain(ending);
  expect(reply).not.toContain(message);
}

export const STARTING: Situation[] = [
  {
    name: 'first-run dialogs',
    start: 'first run',
    appliesTo: (traits) => traits.firstRun,
    async run(trial) {
      const { pane, traits } = trial.agent;
      let activity = await pane.waitForIdle(slowly);
      for (const choice of traits.firstRun) {
        if (choice === 'Enter') {
          expect(activity.state).toBe('waiting');
          await pane.submit('');
          activity = await pane.waitForIdle(slowly);
        } else {
          expectDialog(activity, [choice]);
          activity = await pane.choose(choice, slowly);
        }
      }
      expect(activity.state).toBe('idle');
      await expectToTakeInput(trial);
    },
  },
  {
    name: 'start-up',
    start: 'new',
    async run(trial) {
      const { pane, trace, traits } = trial.agent;
      expect((await pane.waitForIdle(slowly)).state).toBe('idle');
      expect(trial.agent.screen()).toMatch(traits.ready);
      expect(trace.statesSince(0)).not.toContain('waiting');
      await expectToTakeInput(trial);
    },
  },
];
