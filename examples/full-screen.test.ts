// Testing a full-screen program with vitest: real keys in, real cells out, and no sleeps.

import { connect } from 'panewire';
import { expect, onTestFinished, test } from 'vitest';

test('less finds a word and highlights it', async () => {
  const tmux = await connect({ private: true });
  onTestFinished(() => tmux.close());
  // A build of tmux may default to TERM=screen, whose highlight is italic.
  const pane = await tmux.spawn('seq -f "line %g" 500 | TERM=xterm less', {
    cols: 40,
    rows: 10,
    env: { LESS: '' },
  });
  expect((await pane.waitForText('line 9')).alternate).toBe(true);

  await pane.send('/250{Enter}');
  await pane.waitForText('line 258');
  const screen = await pane.waitForStable();
  expect(screen.lines[0]).toBe('line 250');
  expect([screen.cell(0, 0)?.inverse, screen.cell(5, 0)?.inverse]).toEqual([false, true]);

  await pane.press('q');
  expect(await pane.waitForExit()).toEqual({ exitCode: 0 });
});
