import { EventEmitter, once } from 'node:events';
import { expect, test } from 'vitest';
import { connected, nextEvent } from '../../support/connected.ts';

test('a listener that throws or rejects breaks nothing, and is reported', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn('cat');
  const warnings = new Set();
  tmux.on('warning', ({ error }) => warnings.add(error.message));
  pane.on('output', () => {
    throw new Error('thrown');
  });
  tmux.on('output', () => Promise.reject(new Error('rejected')));
  await pane.type('still here');
  await pane.waitForText('still here');
  await tmux.sync();
  expect(warnings).toEqual(new Set(['thrown', 'rejected']));
});

test('once and off', async () => {
  const { tmux } = await connected();
  const calls = [];
  const always = () => calls.push('always');
  tmux.on('window-added', always).once('window-added', () => calls.push('once'));
  await tmux.spawn('cat');
  await tmux.spawn('cat');
  tmux.off('window-added', always);
  await tmux.spawn('cat');
  expect(calls).toEqual(['always', 'once', 'always']);
});

test('watch covers panes that come later, in any session', async () => {
  const { server, tmux } = await connected();
  await tmux.watch();
  const waiting = nextEvent(tmux, 'activity', ({ state }) => state === 'waiting');
  server.run('new-session', '-d', 'read -p "Ring? " x; printf "\\a"; cat');
  const { pane, prompt } = await waiting;
  expect(prompt).toBe('Ring?');
  const bell = nextEvent(tmux, 'bell');
  await pane.press('Enter');
  expect(await bell).toEqual({ pane });
});

test('the iterator ends with its signal, and with close', async () => {
  const { tmux } = await connected();
  const controller = new AbortController();
  const aborted = tmux.events({ signal: controller.signal, types: ['bell'] }).next();
  controller.abort('enough');
  await expect(aborted).rejects.toBe('enough');

  const events = tmux.events({ types: ['pane-added'] });
  const pane = await tmux.spawn('cat');
  await tmux.close();
  expect([await events.next(), await events.next()]).toEqual([
    { done: false, value: { type: 'pane-added', pane } },
    { done: true, value: undefined },
  ]);
});

test.each([true, false])('subscribes to a format in any session (guard: %s)', async (guard) => {
  const { server, tmux } = await connected({}, { guard });
  server.run('new-session', '-d', ';', 'set', '-g', '@state', 'one');
  await tmux.sync();
  const heard = [];
  const news = new EventEmitter();
  const hear = ({ value, pane }) => {
    heard.push(`${pane?.id ?? 'all'} ${value}`);
    news.emit('heard');
  };
  const untilHeard = async (count) => {
    while (heard.length < count) await once(news, 'heard');
    return heard.splice(0).sort();
  };

  const end = await tmux.subscribe('#{@state}', hear);
  await tmux.subscribe('#{@state}, 100% }', hear, { scope: '%*' });
  expect(await untilHeard(3)).toEqual(['%0 one, 100% }', '%1 one, 100% }', 'all one']);
  end();
  server.run('set', '-p', '-t', '%0', '@state', 'kept', ';', 'set', '-g', '@state', 'two\n%exit');
  expect(await untilHeard(2)).toEqual(['%0 kept, 100% }', '%1 two\n%exit, 100% }']);
  await expect(tmux.subscribe('x', hear, { scope: '%99' })).rejects.toMatchObject({ code: 'NOT_FOUND' });
});
