import xterm from '@xterm/headless';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Transcript } from '../../../src/model/transcript/transcript.ts';

const SEED = { seed: 7, numRuns: 300 };

function read(pieces, options = {}) {
  const transcript = new Transcript({ cols: 20, rows: 5, ...options });
  for (const piece of pieces) transcript.write(Buffer.from(piece));
  return transcript.read();
}

/** As a terminal driver passes it on. */
const render = (printed, options = {}) => read([printed.replaceAll('\n', '\r\n')], options).text;

const long = (character) => character.repeat(50);

test.each([
  ['nothing', '', ''],
  ['no last newline', 'a\nb\n', 'a\nb'],
  ['an unfinished line', 'a\nb', 'a\nb'],
  ['blank lines', '\na\n\n\n', '\na\n\n'],
  ['a progress bar', '10%\r50%\r100%\ndone\n', '100%\ndone'],
  ['a shorter redraw', 'abcdef\rxy\n', 'xycdef'],
  ['an erased line', 'working\r\x1b[Kok\n', 'ok'],
  ['a spinner', 'wait |\b/\b-\bok\n', 'wait ok'],
  ['several bars', 'a 1\nb 1\n\x1b[2Aa 2\nb 2\n', 'a 2\nb 2'],
  ['a shrinking frame', 'a\nb\nc\n\x1b[3F\x1b[Jd\n', 'd'],
  ['a wrapped frame', `${long('a')}\n${'\x1b[2K\x1b[1A'.repeat(3)}\x1b[2K\x1b[Gok\n`, 'ok'],
  ['a bar wider than the pane', `${long('a')}\r${long('b')}\r${long('c')}\nnext\n`, `${long('c')}\nnext`],
  ['a wide bar, erased', `top\n${long('a')}\r\x1b[Kok\nnext\n`, 'top\nok\nnext'],
  ['a wide bar, erased after', `${long('a')}\rok\x1b[K\nnext\n`, 'ok\nnext'],
  ['a wrap forced by a line editor', `${'a'.repeat(20)} \rbc\n`, `${'a'.repeat(20)}bc`],
  ['a line that just fills its row', `${'a'.repeat(20)}\nb\n`, `${'a'.repeat(20)}\nb`],
  ['the same with an erase, as grep prints it', `${'a'.repeat(20)}\x1b[Kb\n`, `${'a'.repeat(20)}b`],
  ['tabs and trailing spaces', 'a\tb\t\n  \nc  \n', 'a\tb\t\n  \nc  '],
  ['tabs past the margin', `${'\t'.repeat(3000)}x\n`, `${'\t'.repeat(3000)}x`],
  ['a tab drawn over', 'a\tb\rxyz\n', 'xyz     b'],
  ['a move as a gap', 'a\x1b[3Cb\x1b[10Gc', 'a   b    c'],
  ['deleted and inserted characters', 'abcdef\r\x1b[2P\x1b[C\x1b[@X', 'cXdef'],
  ['half a wide character', '日本\r\x1b[Cx', ' x本'],
  ['clear', `${'old\n'.repeat(20)}\x1b[H\x1b[J\x1b[3Jnew\n`, 'new'],
  ['whole-screen frames', '\x1b[H\x1b[2Jone\ntwo\n\x1b[H\x1b[2Jthree\n', 'three'],
  ['a full-screen program', 'a\n\x1b[?1049h\x1b[H\x1b[2Jvim\n\x1b[?1049lb\n', 'a\nb'],
  [
    'titles and envelopes',
    '\x1b]0;t\x07\x1bkt\x1b\\\x1bPtmux;\x1b\x1b]9;x\x07\x1b\\a\x1b(B\x1b[>4;1m\n',
    'a',
  ],
  ['colours, unasked', '\x1b[1;31mred\x1b[0m\n', 'red'],
  [
    "a status row outside the scroll region, as apt's",
    `\x1b7\x1b[0;4r\x1b8${'line\n\x1b7\x1b[5;0fProgress\x1b8'.repeat(9)}\x1b7\x1b[0;5r\x1b8\x1b[J`,
    'line\n'.repeat(9).trim(),
  ],
])('renders %s', (_name, printed, expected) => {
  expect(render(printed)).toBe(expected);
});

test('replaces invalid UTF-8, and carries on', () => {
  expect(read([[0x61, 0xff, 0xe6, 0x97, 0x62, 0xed, 0xa0, 0x80]]).text).toBe('a\ufffd\ufffdb\ufffd');
});

test('follows a resize', () => {
  const transcript = new Transcript({ cols: 20, rows: 5 });
  transcript.write(Buffer.from('1\r\n2\r\n3\r\n4\r\n'));
  transcript.resize(10, 3);
  transcript.write(Buffer.from(`${'a'.repeat(15)}\r\n\x1b[2A\x1b[Jb\r\n`));
  expect(transcript.read().text).toBe('1\n2\n3\n4\nb');
});

describe('colours', () => {
  const colored = (printed) => render(printed, { colors: true });

  test('are closed on each line', () => {
    expect(colored('a\x1b[31mb\nc\x1b[39md\n')).toBe('a\x1b[31mb\x1b[0m\n\x1b[31mc\x1b[0md');
  });

  test('belong to what was drawn last', () => {
    expect(colored('\x1b[31mab\r\x1b[01;38;2;0;0;0mc\x1b[m')).toBe(
      '\x1b[1;38;2;0;0;0mc\x1b[0m\x1b[31mb\x1b[0m',
    );
  });

  test('run through a wrap', () => {
    expect(colored(`\x1b[32m${'a'.repeat(200)}`)).toBe(`\x1b[32m${'a'.repeat(200)}\x1b[0m`);
  });
});

describe('past its limit', () => {
  test('keeps whole lines of the head and the tail, and counts the rest', () => {
    const lines = Array.from({ length: 20_000 }, (_, index) => `line ${index}`);
    const { text, truncated } = read([lines.join('\r\n')], { limit: 1000 });
    const [head, count, tail] = text.split(/\n\[\.\.\. (\d+) bytes left out \.\.\.\]\n/);
    const all = lines.join('\n');
    expect(truncated).toBe(true);
    expect(text.length).toBeLessThanOrEqual(1000);
    expect(all.startsWith(`${head}\n`) && all.endsWith(`\n${tail}`)).toBe(true);
    expect(head.length + Number(count) + tail.length).toBe(all.length);
  });

  test.each(['日', '\t', '\u0301'])('cuts one endless line of %j between characters', (character) => {
    const { text, truncated } = read(Array(50).fill(character.repeat(10_000)), { limit: 500 });
    expect(truncated).toBe(true);
    expect(text).toMatch(new RegExp(`^${character}+\\n\\[.*\\]\\n${character}+$`));
  });

  test('is whole up to the last byte', () => {
    expect(read([`${'a'.repeat(1000)}\r\n`], { limit: 1000 })).toEqual({
      text: 'a'.repeat(1000),
      truncated: false,
    });
    expect(read(['a'.repeat(1001)], { limit: 1000 }).truncated).toBe(true);
  });
});

describe('for any', () => {
  const plain = fc.constantFrom('a', 'word', ' ', '\t', '\n', 'é', 'e\u0301', '日本', '😀', 'x'.repeat(19));
  const moves = ['A', '2A', 'B', '3C', 'D', '4G', '2;3H', 'K', '1K', '2K', 'J', '2P', '@', '2X', '31m', 'm'];
  const drawing = fc.constantFrom('ab', 'xyz', '\r\n', ...moves.map((move) => `\x1b[${move}`));

  test('plain text, the output is that text', () => {
    const property = fc.property(fc.array(plain, { size: 'medium' }), (pieces) => {
      expect(render(`${pieces.join('')}\n`)).toBe(pieces.join(''));
    });
    fc.assert(property, SEED);
  });

  test('bytes, chunks make no difference', () => {
    const piece = fc.oneof(plain, drawing, fc.constantFrom('\r', '\b', '\x1b]0;t\x07'), fc.uint8Array());
    const property = fc.property(fc.array(piece, { size: 'medium' }), (pieces) => {
      const bytes = Buffer.concat(pieces.map((each) => Buffer.from(each)));
      const single = [...bytes].map((byte) => [byte]);
      expect(read(single, { colors: true })).toEqual(read([bytes], { colors: true }));
    });
    fc.assert(property, SEED);
  });

  test('drawing, the output is what xterm.js shows', async () => {
    const property = fc.asyncProperty(fc.array(drawing, { size: 'medium' }), async (pieces) => {
      const terminal = new xterm.Terminal({ cols: 400, rows: 5, allowProposedApi: true });
      await new Promise((resolve) => terminal.write(pieces.join(''), resolve));
      const { active } = terminal.buffer;
      const rows = Array.from({ length: active.length }, (_, y) =>
        active.getLine(y).translateToString().trimEnd(),
      );
      expect(read(pieces, { cols: 400 }).text.trimEnd()).toBe(rows.join('\n').trimEnd());
    });
    await fc.assert(property, { ...SEED, numRuns: 150 });
  });
});
