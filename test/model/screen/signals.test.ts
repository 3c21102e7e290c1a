import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { signalSink } from '../../../src/model/screen/signals.ts';
import { Tokenizer } from '../../../src/model/vt/tokenizer.ts';
import { scriptedMirror } from './scripted.ts';
import { cutInto, streams, styles, tabs, wide } from './streams.ts';

function filter(...chunks) {
  const drawn = [];
  const signals = [];
  const tokenizer = new Tokenizer({
    ...signalSink((signal) => signals.push(signal)),
    ascii: (bytes, start, end) => drawn.push(bytes.subarray(start, end)),
  });
  const push = (...more) => {
    for (const chunk of more) tokenizer.write(Buffer.from(chunk));
    return { text: Buffer.concat(drawn).toString(), signals };
  };
  return { ...push(...chunks), push };
}

const osc = (code, payload) => ({ type: 'osc', code, payload });

test.each([
  ['a bell', 'a\x07b', [{ type: 'bell' }]],
  ['an OSC ended by BEL', 'a\x1b]133;D;0\x07b', [osc(133, 'D;0')]],
  ['an OSC ended by ST', 'a\x1b]0;日本\x1b\\b', [osc(0, '日本')]],
  ['an OSC with no payload', 'a\x1b]104\x07b', [osc(104, '')]],
  ['an OSC with no number', 'a\x1b]Lname\x07b', []],
  ['an OSC in an envelope', 'a\x1bPtmux;\x1b\x1b]9;hi\x1b\x1b\\\x1b\\b', [osc(9, 'hi')]],
  ['another DCS', 'a\x1bPq\x1b\x1b]9;hi\x07\x1b\\b', []],
  ['a window title with a bell in it', 'a\x1bkti\x07tle\x1b\\b', []],
])('%s, whole or byte by byte', (_, input, signals) => {
  expect(filter(input)).toMatchObject({ text: 'ab', signals });
  expect(filter(...[...Buffer.from(input)].map((byte) => [byte]))).toMatchObject({ text: 'ab', signals });
});

test('an OSC over the limit is swallowed, and the next is heard', () => {
  const huge = Array(20).fill('x'.repeat(100_000));
  expect(filter('\x1b]52;', ...huge, '\x07ok\x1b]2;t\x07')).toMatchObject({
    text: 'ok',
    signals: [osc(2, 't')],
  });
});

test('a string that never ends is given up on, as in tmux', () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const { push } = filter('\x1bPq', 'lost');
  vi.advanceTimersByTime(5100);
  expect(push('shown').text).toBe('shown');
});

test('a signal finds the screen as it was at that byte', async () => {
  const { mirror, feed } = await scriptedMirror();
  const seen = [];
  mirror.on('signal', () => seen.push(mirror.text().beforeCursor));
  feed('$ \x1b]133;B\x07typed');
  expect(seen).toEqual(['$ ']);
});

test('chunk boundaries change neither the screen nor the signals', async () => {
  async function outcome(chunks) {
    const { mirror, feed } = await scriptedMirror({ version: '3.5a' });
    const signals = [];
    mirror.on('signal', (signal) => signals.push(signal));
    for (const chunk of chunks) feed(chunk);
    mirror.dispose();
    return { screen: mirror.snapshot().serialize(), signals };
  }
  const property = fc.asyncProperty(
    streams(wide, styles, tabs),
    fc.array(fc.nat(), { size: 'large' }),
    async (pieces, cuts) => {
      const bytes = Buffer.from(pieces.join(''));
      expect(await outcome(cutInto(bytes, cuts))).toEqual(await outcome([bytes]));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test('no bytes, at any size, can break a mirror', async () => {
  const garbage = fc.oneof(
    fc.uint8Array({ maxLength: 40 }),
    streams(wide, tabs).map((pieces) => pieces.join('')),
    fc.constant('\x1b[2147483647;99999999999'),
    fc.constantFrom(...'@ABCDLMPSTXZbdr'),
  );
  const size = fc.record({ cols: fc.integer({ min: 1, max: 9 }), rows: fc.integer({ min: 1, max: 5 }) });
  const property = fc.asyncProperty(
    fc.array(fc.tuple(garbage, size)),
    fc.constantFrom('3.3a', '3.7c'),
    async (steps, version) => {
      const { mirror, feed } = await scriptedMirror({ version });
      mirror.on('passed', () => {});
      for (const [bytes, { cols, rows }] of steps) {
        mirror.resized(cols, rows);
        feed(bytes);
        const screen = mirror.snapshot();
        expect(screen).toMatchObject({ cols, rows });
        expect(screen.cursor.x <= cols && screen.cursor.y < rows && screen.serialize().length > 0).toBe(true);
      }
      mirror.dispose();
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
