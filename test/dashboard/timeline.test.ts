import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TIMELINE_MS } from '../../src/dashboard/protocol.ts';
import { extend } from '../../src/dashboard/timeline.ts';

test('the span that reaches into the shown time is kept, and older ones go', () => {
  const spans = [
    { state: 'idle', at: 0 },
    { state: 'busy', at: 10 },
    { state: 'waiting', at: TIMELINE_MS + 20 },
  ];
  expect(spans.reduce(extend, [])).toEqual(spans.slice(1));
});

test('any history gives a short timeline that ends in the present state and repeats none', () => {
  const report = fc.record({ state: fc.constantFrom('busy', 'idle', 'waiting'), after: fc.nat(5000) });
  const holds = (reports) => {
    let at = 0;
    let timeline = [];
    for (const { state, after } of reports) {
      at += after;
      timeline = extend(timeline, { state, at });
    }
    expect(timeline.length).toBeLessThanOrEqual(60);
    expect(timeline.at(-1).state).toBe(reports.at(-1).state);
    expect(timeline.some(({ state }, index) => state === timeline[index + 1]?.state)).toBe(false);
  };
  fc.assert(fc.property(fc.array(report, { minLength: 1, maxLength: 300, size: 'max' }), holds), { seed: 1 });
});
