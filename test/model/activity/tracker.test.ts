import { setImmediate as nextTurn } from 'node:timers/promises';
import { EventEmitter } from 'eventemitter3';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { compileRules } from '../../../src/model/activity/rules/index.ts';
import { ActivityTracker } from '../../../src/model/activity/tracker.ts';
import { jobOf, sampleOf } from './support.ts';

beforeEach(() => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] }));
afterEach(() => vi.useRealTimers());

function tracked(lines, probe) {
  const { screen, modes } = sampleOf(lines);
  const mirror = Object.assign(new EventEmitter(), {
    text: () => screen,
    beforeCursor: () => screen.beforeCursor,
    modes,
    catchUp: async () => false,
    snapshot: () => ({ cols: 80, cell: () => undefined }),
  });
  const pane = { pid: 100, tty: '/dev/pts/0', title: '', command: 'bash', dead: false };
  const [foreground, refresh] = [vi.fn(probe), vi.fn()];
  const rules = compileRules();
  const tracker = new ActivityTracker({ mirror, pane: () => pane, refresh, probe: { foreground }, rules });
  return { tracker, mirror, pane, foreground, refresh };
}

/** Lets time pass in steps, since a sample also takes a turn of the real event loop. */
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

test('input is not taken as dealt with while its answer is still in tmux', async () => {
  const { tracker, mirror } = tracked(['$ '], async () => jobOf('bash', 'listening'));
  const print = (lines) => {
    Object.assign(mirror.text(), sampleOf(lines).screen);
    mirror.emit('output', Buffer.from('\r\n'));
    return true;
  };
  await tracker.ready;
  tracker.noteInput(Buffer.from('echo a\necho b\r'));
  print(['$ echo a', '$ ']);
  mirror.catchUp = async () => print(['$ echo a', '$ echo b', 'a', 'b', '$ ']);
  const shownAtRest = [];
  tracker.on('sample', ({ settled }) => settled && shownAtRest.push(mirror.text().rows));
  await pass(200, 5);
  expect(shownAtRest[0]).toContain('b');
});

test('a question is not reported from a screen that is behind, even if no work was seen', async () => {
  let job = jobOf('bash', 'listening');
  const { tracker, mirror } = tracked(['$ '], async () => job);
  const print = (lines) => {
    Object.assign(mirror.text(), sampleOf(lines).screen);
    return mirror.emit('output', Buffer.from('x'));
  };
  await tracker.ready;
  const prompts = [];
  tracker.on('change', ({ state, prompt }) => state === 'waiting' && prompts.push(prompt));
  job = jobOf('python3', 'reading');
  print(['28824', '']);
  mirror.catchUp = vi.fn(async () => false).mockImplementationOnce(async () => print(['50000', 'More? ']));
  await pass(2000, 10);
  expect(prompts).toEqual(['More?']);
});

test("an animation's job is looked up once a second, and at once when a prompt appears", async () => {
  let job = jobOf('make', 'none');
  const { tracker, mirror, foreground } = tracked([''], async () => job);
  const frame = () => mirror.emit('output', Buffer.from('x'));
  await pass(2000, 50, frame);
  foreground.mockClear();
  await pass(5000, 50, frame);
  expect(foreground.mock.calls.length).toBeOneOf([4, 5]);

  job = jobOf('bash', 'listening');
  Object.assign(mirror.text(), sampleOf(['$ ']).screen);
  frame();
  await pass(30, 5);
  expect(tracker.activity.state).toBe('idle');
});

test('a silent busy pane is sampled less and less often, until it is disposed of', async () => {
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

test('a flood is sampled a few times a second, not once a chunk', async () => {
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

test('a probe that is slower than a hold time sets no negative timer, of which Node 22 warns', async () => {
  const timers = vi.spyOn(globalThis, 'setTimeout');
  const slowly = () => new Promise((resolve) => setTimeout(resolve, 900, jobOf('python3', 'reading')));
  const { tracker } = tracked(['Name: '], slowly);
  await pass(4000, 100);
  const delays = timers.mock.calls.map(([, ms]) => ms);
  timers.mockRestore();
  expect(tracker.activity.state).toBe('waiting');
  expect(Math.min(...delays)).toBe(0);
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
