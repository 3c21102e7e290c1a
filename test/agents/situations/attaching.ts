// A second connection has seen none of the agent's output: it has only the screen and the process to go by.

import { expect } from 'vitest';
import type { Pane } from '../../../src/index.ts';
import { expectDelivered, expectDialog, limit, type Situation, script, type Trial, words } from './checks.ts';
import { askUntilPermission } from './dialogs.ts';

async function attachLate({ agent }: Trial, use: (pane: Pane) => Promise<void>): Promise<void> {
  const tmux = await agent.stage.connect(agent.connectOptions);
  await use(tmux.panes.find(({ id }) => id === agent.pane.id));
  await tmux.close();
  // The next situation begins from the first connection's view.
  await agent.pane.waitForIdle();
}

export const ATTACHING: Situation[] = [
  {
    name: 'attaching late at rest',
    run: (trial) =>
      attachLate(trial, async (pane) => {
        expect((await pane.waitForIdle()).state).toBe('idle');
        const { turn, message, ending } = script(trial);
        expect(words((await pane.ask(message)).reply)).toBe(ending);
        expectDelivered(turn, message);
      }),
  },
  {
    name: 'attaching late while it works',
    async run(trial) {
      const { turn, message } = script(trial, { think: 4000 });
      await trial.agent.pane.submit(message);
      await turn.requested(1, limit());
      await attachLate(trial, async (pane) => {
        expect((await pane.waitForIdle()).state).toBe('idle');
        expect(turn.endedAt, 'when the model finished').toBeDefined();
      });
    },
  },
  {
    name: 'attaching late at a dialog',
    appliesTo: (traits) => traits.permission,
    async run(trial) {
      const { approve, refuse } = trial.agent.traits.permission;
      const scripted = await askUntilPermission(trial);
      await attachLate(trial, async (pane) => {
        expectDialog(await pane.waitForIdle(), [approve, refuse]);
        const { state, reply } = await pane.choose(approve);
        expect(state).toBe('idle');
        expect(reply).toContain(scripted.ending);
        expect(scripted.hasRun()).toBe(true);
      });
    },
  },
];
