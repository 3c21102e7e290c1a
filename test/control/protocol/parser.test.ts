import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ControlParser } from '../../../src/control/index.ts';
import { fixture } from '../../support/processes.ts';

function parse(...chunks) {
  const messages = [];
  const parser = new ControlParser((message) => messages.push(message));
  for (const chunk of chunks) parser.push(Buffer.from(chunk));
  return messages;
}

function cut(bytes, places) {
  const edges = [0, ...places.map((place) => place % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return edges.slice(1).map((end, index) => bytes.subarray(edges[index], end));
}

const limit = expect.objectContaining({ code: 'LIMIT' });

describe.each(readdirSync(fixture('streams')))('the stream recorded in %s', (name) => {
  const stream = readFileSync(fixture(`streams/${name}`));
  const messages = parse(stream);

  test('has every line understood', () => {
    const output = messages.filter(({ type, paneId }) => type === 'output' && paneId === '%0');
    expect(messages.filter(({ type }) => type === 'unknown')).toEqual([]);
    expect(Buffer.concat(output.map(({ data }) => data)).toString()).toContain('é日本\\ %end 1 1 1\r\n');
    expect(messages).toContainEqual({ type: 'window-renamed', windowId: '@1', name: 'two words' });
    expect(messages).toContainEqual(expect.objectContaining({ type: 'output', ageMs: expect.any(Number) }));
    expect(messages).toContainEqual(
      expect.objectContaining({ paneId: '%0', windowIndex: 0, value: '40 : wide' }),
    );
    expect(messages).toContainEqual(expect.objectContaining({ type: 'block', ok: false, flags: 1 }));
  });

  test('reads the same however it is cut, and through a terminal', () => {
    const wrapped = Buffer.from(
      `\x1bP1000p${stream.toString('latin1').replaceAll('\n', '\r\n')}\x1b\\`,
      'latin1',
    );
    expect(parse(...Array.from(stream, (byte) => [byte]))).toEqual(messages);
    const property = fc.property(fc.constantFrom(stream, wrapped), fc.array(fc.nat()), (bytes, places) => {
      expect(parse(...cut(bytes, places))).toEqual(messages);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

test.each([
  ['%pause %1', { type: 'pause', paneId: '%1' }],
  ['%continue %1', { type: 'continue', paneId: '%1' }],
  ['%client-detached /dev/pts/1', { type: 'client-detached', client: '/dev/pts/1' }],
  [
    '%client-session-changed c $1 a b',
    { type: 'client-session-changed', client: 'c', sessionId: '$1', name: 'a b' },
  ],
  ['%unlinked-window-renamed @2 ', { type: 'unlinked-window-renamed', windowId: '@2', name: '' }],
  ['%paste-buffer-deleted clip', { type: 'paste-buffer-deleted', name: 'clip' }],
  ['%config-error x: bad', { type: 'config-error', text: 'x: bad' }],
  ['%message hello', { type: 'message', text: 'hello' }],
  ['%exit too far behind', { type: 'exit', reason: 'too far behind' }],
  [
    '%subscription-changed n $0 - - - : ',
    { type: 'subscription-changed', name: 'n', sessionId: '$0', value: '' },
  ],
  [
    '%extended-output %3 12 new : a:b',
    { type: 'output', paneId: '%3', ageMs: 12, data: Uint8Array.of(97, 58, 98) },
  ],
  ['%future x', { type: 'unknown', line: '%future x' }],
  ['%output nonsense', { type: 'unknown', line: '%output nonsense' }],
  ['', { type: 'unknown', line: '' }],
])('reads %j', (line, message) => {
  expect(parse(`${line}\n`)).toEqual([message]);
});

test('closes a block only on its own guard', () => {
  const lines = [
    '%end 1 1 1',
    '%error 5 7 0',
    '%end 5 7 1 ',
    '%end 05 7 1',
    '%end 9 5 7 1',
    '%end 7 1',
    '%exit',
    '%output %1 x',
    'ends in CR\r',
    '',
  ];
  expect(parse(`%begin 5 7 1\n${lines.join('\n')}\n%end 5 7 1\n`)).toEqual([
    { type: 'block', ok: true, time: 5, number: 7, flags: 1, lines },
  ]);
});

test('decodes any bytes of output at any chunk boundary', () => {
  const escaped = (byte) =>
    byte < 32 || byte === 92 ? [...Buffer.from(`\\${byte.toString(8).padStart(3, '0')}`)] : byte;
  const property = fc.property(fc.uint8Array({ maxLength: 300 }), fc.array(fc.nat()), (data, places) => {
    const line = Buffer.from([...Buffer.from('%output %12 '), ...[...data].flatMap(escaped), 10]);
    expect(parse(...cut(line, places))).toEqual([{ type: 'output', paneId: '%12', data }]);
  });
  fc.assert(property, { seed: 2 });
});

test('survives any mix of protocol fragments', () => {
  const words = [
    '%begin 1 2 1',
    '%end 1 2 1',
    '%output %',
    '%extended-output %1 ',
    '%layout-change @1',
    '\\',
    ': ',
  ];
  const fragment = fc.oneof(fc.constantFrom(...words, '\n', '\r', '1 '), fc.uint8Array({ maxLength: 4 }));
  const property = fc.property(fc.array(fragment, { size: 'medium' }), (fragments) => {
    expect(parse(...fragments)).toEqual(parse(Buffer.concat(fragments.map((part) => Buffer.from(part)))));
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});

test.each([
  ['an endless line', '%output %1 ', 'x'],
  ['an unclosed block', '%begin 1 1 1\n', `${'x'.repeat(1023)}\n`],
  ['an unclosed block of empty lines', '%begin 1 1 1\n', '\n'],
])('gives LIMIT for %s, and stays broken', (_, start, filler) => {
  const parser = new ControlParser(() => {});
  const megabyte = Buffer.alloc(2 ** 20, filler);
  parser.push(Buffer.from(start));
  expect(() => {
    for (let count = 0; count < 200; count++) parser.push(megabyte);
  }).toThrow(limit);
  expect(() => parser.push(Buffer.from('\n'))).toThrow(limit);
});
