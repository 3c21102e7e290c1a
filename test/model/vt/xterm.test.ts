import xterm from '@xterm/headless';
import { expect, test } from 'vitest';
import { Transcript } from '../../../src/model/transcript/transcript.ts';
import { sgrReaderOf } from '../../../src/model/vt/xterm.ts';

/** An xterm.js whose input handler has gone through `change`. */
function changed(change) {
  class Terminal extends xterm.Terminal {
    constructor(options) {
      super(options);
      change(Reflect.get(this, '_core')._inputHandler);
    }
  }
  return { ...xterm, default: xterm, Terminal };
}

test('the pinned xterm.js passes the check', () => {
  expect(sgrReaderOf(changed(() => {}))).toBeTypeOf('function');
});

test.each([
  ['a method is renamed', (handler) => Object.assign(handler, { charAttributes: undefined })],
  [
    'a second set of attributes is consulted instead',
    (handler) => {
      const second = Object.create(handler, { _curAttrData: { value: handler._curAttrData.clone() } });
      handler.charAttributes = handler.charAttributes.bind(second);
    },
  ],
  [
    'a flag has moved',
    (handler) => {
      const read = handler.charAttributes.bind(handler);
      handler.charAttributes = (params) => {
        read(params);
        handler._curAttrData.fg &= ~0x8000000;
      };
    },
  ],
])('it fails loudly if %s', (_, change) => {
  expect(() => sgrReaderOf(changed(change))).toThrow('The internals of @xterm/headless have changed');
});

test.each([
  ['4:3;58:2::1:2:3', '4:3;58;2;1;2;3'],
  ['4;58;5;1;59', '4'],
  ['53;38:5:200', '53;38;5;200'],
])('a transcript keeps the style of SGR %s', (printed, kept) => {
  const transcript = new Transcript({ cols: 20, rows: 5, colors: true });
  transcript.write(Buffer.from(`\x1b[${printed}ma`));
  expect(transcript.read().text).toBe(`\x1b[${kept}ma\x1b[0m`);
});
