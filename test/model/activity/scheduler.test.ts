import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { SampleScheduler } from '../../../src/model/activity/sample/scheduler.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** A scheduler whose pane has drawn a frame every 50 ms for two seconds. */
function animated() {
  const pane = { samples: 0, isUrgent: false };
  const scheduler = new SampleScheduler({
    sample() {
      pane.samples++;
      scheduler.begin();
      scheduler.spent(0);
    },
    isUrgent: () => pane.isUrgent,
  });
  /** Gives how many samples were taken meanwhile. */
  const draw = (frames, frameMs = 50) => {
    const before = pane.samples;
    for (let frame = 0; frame < frames; frame++) {
      scheduler.output(performance.now());
      vi.advanceTimersByTime(frameMs);
    }
    return pane.samples - before;
  };
  expect(draw(20)).toBe(20);
  draw(20);
  return { pane, scheduler, draw };
}

test('an animation is sampled five times a second, and its last frame is not missed', () => {
  const { pane, draw } = animated();
  expect(draw(40)).toBe(10);
  while (draw(1) > 0);
  const before = pane.samples;
  vi.advanceTimersByTime(200);
  expect(pane.samples).toBe(before + 1);
});

test('a frame that may show a prompt is sampled at once', () => {
  const { pane, draw } = animated();
  pane.isUrgent = true;
  expect(draw(8, 3)).toBe(8);
});

test('after input or a pause, each frame is sampled again', () => {
  const { scheduler, draw } = animated();
  scheduler.hurry();
  expect(draw(20)).toBe(20);
  draw(20);
  vi.advanceTimersByTime(400);
  expect(draw(10)).toBe(10);
});
