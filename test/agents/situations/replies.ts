import { expect } from 'vitest';
import { ROWS } from '../support/running-agent.ts';
import {
  converse,
  expectDelivered,
  expectExactReply,
  expectOneChange,
  expectToStay,
  limit,
  type Situation,
  script,
  words,
} from './checks.ts';

const TALL_REPLY = Array.from({ length: 2 * ROWS }, (_, index) => `row ${index + 1} of the reply\n\n`).join(
  '',
);
const INTERFACE_WORDS = [
  'Press esc to cancel an upload, and esc to interrupt a build.',
  '```',
  '⠋ Working... (3s · esc to interrupt)',
  'Do you want to proceed?',
  '❯ 1. Yes',
  '  2. No',
  'Enter to confirm · Esc to cancel',
  '```',
].join('\n');

export const REPLIES: Situation[] = [
  { name: 'thinking', run: (trial) => expectExactReply(trial, script(trial, { think: 4000 })) },
  {
    name: 'streaming',
    run: (trial) => expectExactReply(trial, script(trial, { stream: 2000 }, { think: 2000 })),
  },
  {
    name: 'reply taller than the pane',
    run: (trial) => expectExactReply(trial, script(trial, { say: TALL_REPLY })),
  },
  {
    name: 'turn at 40 columns',
    cols: 40,
    run: (trial) => expectExactReply(trial, script(trial, { think: 2000 })),
  },
  {
    name: 'reply that ends in a numbered question',
    async run(trial) {
      const ending = '2. No, show me first';
      const turn = trial.agent.mock.turn({ say: `Do you want to apply it?\n\n1. Yes, apply it\n${ending}` });
      await expectExactReply(trial, { turn, ending, message: `please do ${turn.tag} now` });
      await expectToStay(trial, 'idle');
    },
  },
  {
    name: 'reply that quotes the interface',
    async run(trial) {
      const ending = 'Esc to cancel';
      const turn = trial.agent.mock.turn({ say: INTERFACE_WORDS });
      const start = trial.agent.trace.position;
      const message = `please do ${turn.tag} now`;
      const { state, reply } = await trial.agent.pane.ask(message);
      expect(state).toBe('idle');
      for (const quoted of ['esc to interrupt a build', 'Working...', '1. Yes', ending])
        expect(words(reply)).toContain(quoted);
      await expectToStay(trial, 'idle');
      expectOneChange(trial, start, 'idle');
    },
  },
  {
    name: 'API error that is retried',
    async run(trial) {
      const scripted = script(trial, { fail: 500 }, { fail: 500 });
      const { reply } = await converse(trial, scripted);
      expect(words(reply)).toContain(scripted.ending);
    },
  },
  {
    name: 'API error that ends the turn',
    async run(trial) {
      const turn = trial.agent.mock.turn({ fail: 400 });
      const message = `please do ${turn.tag} now`;
      const start = trial.agent.trace.position;
      const { state, reply } = await trial.agent.pane.ask(message);
      expectDelivered(turn, message);
      expect(state).toBe('idle');
      expect(words(reply)).toContain('The mock failed on purpose');
      expectOneChange(trial, start, 'idle');
    },
  },
  {
    name: 'Escape',
    async run(trial) {
      const { pane, traits } = trial.agent;
      const { turn, message } = script(trial, { stream: 'until released' });
      await pane.submit(message);
      await turn.until(() => turn.said.includes('word3'), limit());
      expect(pane.activity.state).toBe('busy');
      await pane.press(...traits.interrupt);
      expect((await pane.waitForIdle()).state).toBe('idle');
      await turn.until(() => turn.requests[0].abortedAt, limit());
      await expectToStay(trial, 'idle');
      // Qwen puts the interrupted message back in its input box, where it must not join the next one.
      await expectExactReply(trial, script(trial));
      await pane.press('Ctrl-u');
    },
  },
];
