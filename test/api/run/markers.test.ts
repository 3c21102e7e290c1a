import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MarkerScanner } from '../../../src/api/run/markers.ts';

const END = '\x1b]7771;abc;end;12;130\x07';

function scan(chunks) {
  let seen = '';
  const scanner = new MarkerScanner({
    text: (bytes) => {
      seen += bytes.toString('latin1');
    },
    marker: ({ nonce, event, pid, value }) => {
      seen += `<${nonce} ${event} ${pid} ${value}>`;
    },
  });
  for (const chunk of chunks) scanner.write(Buffer.from(chunk, 'latin1'));
  return seen;
}

test('finds each marker and passes on every other byte, however the stream is cut', () => {
  const piece = fc.constantFrom(
    END,
    'text',
    '\x1b',
    '\x1b]777',
    '\x1b]7771;',
    '\x1b]7771;\x07',
    '\x1bP',
    '\x07',
  );
  const property = fc.property(fc.array(piece), fc.integer({ min: 1, max: 30 }), (pieces, size) => {
    const stream = pieces.join('') + '.'.repeat(80);
    const chunks = stream.match(new RegExp(`[^]{1,${size}}`, 'g'));
    expect(scan(chunks)).toBe(stream.replaceAll(END, '<abc end 12 130>'));
  });
  fc.assert(property, { seed: 7, numRuns: 1000 });
});

test('reports a marker at once, even after one that was never finished', () => {
  expect(scan([`\x1b]7771;${END}`])).toBe('\x1b]7771;<abc end 12 130>');
});
