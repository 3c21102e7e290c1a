import { setImmediate as nextTurn } from 'node:timers/promises';
import { EventEmitter } from 'eventemitter3';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { withBuiltInRules } from '../../../src/model/activity/rules/index.ts';
import { ActivityTracker } from '../../../src/model/activity/tracker.ts';
import { jobOf, sightOf } from './support.ts';

beforeEach(() => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] }));
afterEach(() => vi.useRealTimers());

function tracked(lines, look) {
  const { screen, modes } = sightOf(lines);
  const mirror = Object.assign(new EventEmitter(), { text: () => screen, modes });
  const pane = { pid: 100, tty: '/dev/pts/0', title: '', command: 'bash', dead: false };
  const [foreground, refresh] = [vi.fn(look), vi.fn()];
  const rules = withBuiltInRules();
  const tracker = new ActivityTracker({ mirror, pane: () => pane, refresh, probe: { foreground }, rules });
  return { tracker, mirror, pane, foreground, refresh };
}

/** Lets time pass in steps, since a look also takes a turn of the real event loop. */
async function pass(ms, step, each = () => undefined) {
  for (let passed = 0; passed < ms; passed += step) {
    each();
    await vi.advanceTimersByTimeAsync(step);
    await nextTurn();
  }
}

test('a prompt is seen at once, and then costs no timer and no command', async () => {
  const { tracker, refresh } = tracked(['$ '], async () => jobOf('bash', 'listening'));
  expect(await tracker.inspect()).toMatchObject({ settled: true, shell: { name: 'bash', pid: 100 } });
  expect(tracker.atShellPrompt()).toBe(true);
  expect(vi.getTimerCount()).toBe(0);
  expect(refresh).not.toHaveBeenCalled();
});

test('a silent busy pane is looked at less and less often, until it is disposed of', async () => {
  const { tracker, foreground } = tracked([''], async () => jobOf('sleep', 'none'));
  await pass(10_000, 100);
  foreground.mockClear();
  await pass(20_000, 100);
  expect(foreground.mock.calls.length).toBeGreaterThan(5);
  expect(foreground.mock.calls.length).toBeLessThan(12);
  tracker.dispose();
  await nextTurn();
  expect(vi.getTimerCount()).toBe(0);
});

test('a flood is looked at a few times a second, not once a chunk', async () => {
  const { tracker, mirror, foreground } = tracked([''], async () => jobOf('yes', 'none'));
  await pass(500, 0.5, () => mirror.emit('output', Buffer.from('y\n')));
  expect(tracker.activity.state).toBe('busy');
  expect(foreground.mock.calls.length).toBeLessThan(10);
});

test('a probe that never answers does not hang the first verdict', async () => {
  const { tracker } = tracked(['$ '], () => new Promise(() => undefined));
  await pass(11_000, 1000);
  await tracker.ready;
  expect(tracker.activity).toMatchObject({ state: 'idle', evidence: 'output' });
});

test('a title that was set before the stream began is taken from the listing', async () => {
  const { tracker, pane } = tracked(['', ''], async () => jobOf('node', 'listening'));
  pane.title = '⠂ Claude Code';
  tracker.paneChanged();
  expect((await tracker.inspect()).activity).toMatchObject({ state: 'busy', program: 'claude' });
});

test("a respawned pane keeps a title that its new program set, but not its old program's", async () => {
  const { tracker, pane } = tracked([''], async () => jobOf('node', 'none'));
  await tracker.ready;
  pane.title = '⠂ Claude Code';
  tracker.restarted();
  expect((await tracker.inspect()).activity.program).toBe('claude');
  tracker.restarted();
  expect((await tracker.inspect()).activity.program).toBeUndefined();
});

test('an exit is final until the pane is respawned', async () => {
  const { tracker } = tracked(['$ '], async () => jobOf('bash', 'listening'));
  await tracker.ready;
  tracker.exited();
  expect(await tracker.inspect()).toMatchObject({
    activity: { state: 'exited' },
    shell: undefined,
    settled: true,
  });
  tracker.restarted();
  expect(tracker.activity.state).toBe('busy');
  expect((await tracker.inspect()).activity).toMatchObject({ state: 'idle', unseen: false });
});
