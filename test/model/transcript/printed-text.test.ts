import { expect, test } from 'vitest';
import { PrintedText } from '../../../src/model/transcript/printed-text.ts';

function convert(printed, colors = false) {
  const text = new PrintedText(colors);
  return [...Buffer.from(printed)].map((byte) => text.convert(Uint8Array.of(byte))).join('');
}

test.each([
  ['lines', 'é\t日\r\n\r\nName? ', 'é\t日\n\nName? '],
  ['redraws', '\r1%\r2%\x1b[G3%\r\r\n', '1%\r2%\r3%\n'],
  ['moves', 'a\x1b[2Cb\x1b[5;1Hc', 'a  b\nc'],
  ['nothing of a full-screen program', 'a\r\n\x1b[?1049hvim\r\n\x1b[?1049lb', 'a\nb'],
  ['no sequences', '\x1b[31m\x1b]0;title\x07a\x1b[K\x1b[m', 'a'],
])('gives %s', (_name, printed, expected) => {
  expect(convert(printed)).toBe(expected);
});

test('with colours, keeps styles and erases for a terminal to follow', () => {
  expect(convert('\x1b[31mlong\r\x1b[Kok\x1b[m\r\n', true)).toBe('\x1b[31mlong\r\x1b[Kok\x1b[m\n');
});
