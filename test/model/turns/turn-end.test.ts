import { expect, test } from 'vitest';
import { compileRules } from '../../../src/model/activity/rules/index.ts';
import { Observer } from '../../../src/model/activity/settle/observer.ts';
import { jobOf, sampleOf } from '../activity/support.ts';

const RULE = '─'.repeat(40);

/** Gemini CLI on a clock of the test's own. `draw` shows a screen for a time, and gives what was reported. */
function gemini() {
  const observer = new Observer(compileRules(), '');
  const options = { job: jobOf('gemini', 'listening'), modes: { cursorVisible: false } };
  let now = 0;
  const draw = (lines, forMs) => {
    const reported = [];
    observer.noteOutput(Buffer.from('x'), now);
    for (const end = now + forMs; now < end; now += 20)
      reported.push(...observer.settle(observer.judge(sampleOf(lines, options), now, new Date(0))).verdicts);
    return reported.filter(({ state }) => state !== 'busy');
  };
  draw(['⠋ Thinking... (esc to cancel, 1s)', RULE, '> ', RULE], 100);
  return {
    draw,
    enter: () => observer.noteInput(Buffer.from('\r'), now, { alternate: false }),
    title: (title) => observer.memory.noteSignal({ type: 'title', title }, now),
  };
}

const dialog = (...detail) => [RULE, ...detail, 'Run it?', '❯ 1. Yes', '  2. No'];

test('a dialog is not reported before its command has been drawn', () => {
  const { draw } = gemini();
  expect(draw(dialog(), 120)).toEqual([]);
  expect(draw(dialog('rm -r build'), 300)[0].dialog.detail).toBe('rm -r build');
});

test('a title that comes before its dialog, or outlasts it, is no question of its own', () => {
  const { draw, enter, title } = gemini();
  title('✋ Action Required');
  expect(draw(['? Shell make', '', '⠏ Thinking...'], 600)).toEqual([]);
  expect(draw(dialog(), 500)[0].state).toBe('waiting');
  enter();
  expect(draw(dialog(), 3000)).toEqual([]);
  expect(draw(['Running', RULE, '> Type your'], 400)).toEqual([]);
  expect(draw(['⠋ Thinking... (esc to cancel, 1s)', RULE, '> ', RULE], 400)).toEqual([]);
});
