import { expect, test } from 'vitest';
import { encodeKey, parseKey, requireKey } from '../../../src/api/input/keys.ts';
import { tokenize } from '../../../src/api/input/tokens.ts';

const encode = (name, modes = {}) =>
  encodeKey(requireKey(name), { applicationCursor: false, extendedKeys: 0, csiU: false, ...modes });

test.each([
  ['Enter', '\r'],
  ['Ctrl-c', '\x03'],
  ['ctrl+c', '\x03'],
  ['C-C', '\x03'],
  ['Ctrl-Space', '\0'],
  ['Ctrl--', '\x1f'],
  ['Ctrl-Alt-a', '\x1b\x01'],
  ['Shift-a', 'A'],
  ['Alt-é', '\x1bé'],
  ['Shift-Tab', '\x1b[Z'],
  ['BTab', '\x1b[Z'],
  ['Shift-Enter', '\r'],
  ['Up', '\x1b[A'],
  ['Ctrl-Shift-Up', '\x1b[1;6A'],
  ['Home', '\x1b[1~'],
  ['Alt-End', '\x1b[1;3F'],
  ['F1', '\x1bOP'],
  ['F5', '\x1b[15~'],
  ['Ctrl-Alt-Shift-PgDn', '\x1b[6;8~'],
])('%s', (name, bytes) => {
  expect(encode(name)).toBe(bytes);
});

test("follows the pane's modes", () => {
  expect(encode('Up', { applicationCursor: true })).toBe('\x1bOA');
  expect(encode('Shift-Enter', { extendedKeys: 1 })).toBe('\x1b[27;2;13~');
  expect(encode('Shift-Enter', { extendedKeys: 1, csiU: true })).toBe('\x1b[13;2u');
  expect(encode('Ctrl-a', { extendedKeys: 1 })).toBe('\x01');
  expect(encode('Ctrl-a', { extendedKeys: 2 })).toBe('\x1b[27;5;97~');
});

test.each(['Enter', 'Tab', 'Escape', 'Space', 'Backspace', 'Left', 'Delete', 'F3', 'F12', 'x'])(
  'extended keys tell every modifier combination of %s apart',
  (name) => {
    const held = ['', 'S-'].flatMap((shift) =>
      ['', 'M-'].flatMap((alt) => ['', 'C-'].map((ctrl) => shift + alt + ctrl)),
    );
    expect(new Set(held.map((prefix) => encode(prefix + name, { extendedKeys: 2 }))).size).toBe(8);
  },
);

test.each(['', 'Entr', 'Ctrl-', 'hello', 'F13', '0x41', 'constructor'])('%j is no key', (name) => {
  expect(() => requireKey(name)).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }));
});

test('send tells keys and escapes from text', () => {
  const text = 'echo ${HOME} ${end} {a} {a,b} {"k": 1} {nokey} \\d';
  expect(tokenize(text)).toEqual([Buffer.from(text)]);
  expect(tokenize('a\\t\\e\\xff\\\\n\\{Up}{down}${Enter}{Ctrl-\\}')).toEqual([
    Buffer.from('a\t\x1b\xff\\n{Up}', 'latin1'),
    parseKey('Down'),
    Buffer.from('$'),
    parseKey('Enter'),
    parseKey('C-\\'),
  ]);
});
