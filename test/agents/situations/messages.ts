import { expect } from 'vitest';
import {
  expectDelivered,
  expectEnded,
  expectExactReply,
  expectToStay,
  limit,
  type Situation,
  script,
  words,
} from './checks.ts';

export const longLine = (tag: string): string => `${tag} ${'a long line of words, '.repeat(30)}and its end`;
export const manyLines = (tag: string): string =>
  [tag, ...Array.from({ length: 60 }, (_, index) => `line ${index + 1} of the message`)].join('\n');

export const MESSAGES: Situation[] = [
  { name: 'short message', run: (trial) => expectExactReply(trial, script(trial)) },
  {
    name: 'long message',
    run(trial) {
      const scripted = script(trial);
      return expectExactReply(trial, scripted, longLine(scripted.turn.tag));
    },
  },
  {
    name: 'many-line message',
    run(trial) {
      const scripted = script(trial);
      return expectExactReply(trial, scripted, manyLines(scripted.turn.tag));
    },
  },
  {
    name: 'message ending in @file',
    async run(trial) {
      const scripted = script(trial);
      const message = `${scripted.turn.tag} read @notes.md`;
      const result = await trial.agent.pane.ask(message);
      expectDelivered(scripted.turn, message);
      await expectEnded(trial, result, scripted);
      // Some agents show that they read the file.
      expect(words(result.reply)).toContain(scripted.ending);
      expect(result.reply).not.toContain(scripted.turn.tag);
    },
  },
  {
    name: 'half-typed draft',
    async run(trial) {
      const { pane, stage } = trial.agent;
      const scripted = script(trial);
      const pieces = [scripted.turn.tag, ' do you want to proceed? [y/N]'];
      const draft = pieces.join('');
      // As a person types it, unknown to panewire. Gemini takes `?` for a key while its box still looks empty.
      for (const piece of pieces) {
        stage.tmux('send-keys', '-t', pane.id, '-l', piece);
        await pane.waitForText(piece);
      }
      await expectToStay(trial, 'idle');

      // Another message goes alone, and the draft is still there afterwards.
      await expectExactReply(trial, script(trial));
      expect(scripted.turn.requests).toEqual([]);
      await pane.press('Enter');
      await scripted.turn.ended(limit());
      await pane.waitForText(scripted.ending);
      await expectEnded(trial, await pane.waitForIdle(), scripted);
      expectDelivered(scripted.turn, draft);
    },
  },
  {
    name: 'message while it works',
    async run(trial) {
      const { pane } = trial.agent;
      const first = script(trial, { think: 'until released' });
      const second = script(trial, { think: 1000 });
      await pane.submit(first.message);
      await first.turn.requested(1, limit());
      expect(await pane.submit(second.message)).toMatchObject({ confirmed: true });
      first.turn.release();
      await second.turn.ended(limit());
      await pane.waitForText(second.ending);
      await expectEnded(trial, await pane.waitForIdle(), second);
      expectDelivered(first.turn, first.message);
      expectDelivered(second.turn, second.message);
    },
  },
  {
    name: 'message held until idle',
    async run(trial) {
      const { pane } = trial.agent;
      const first = script(trial, { think: 1500 });
      const second = script(trial);
      await pane.submit(first.message);
      const held = pane.submit(second.message, { when: 'idle' });
      await first.turn.ended(limit());
      expect(trial.agent.screen()).not.toContain(second.turn.tag);
      expect(await held).toMatchObject({ confirmed: true });
      await expectEnded(trial, await pane.waitForIdle(), second);
      expectDelivered(second.turn, second.message);
    },
  },
];
