import xterm from '@xterm/headless';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scriptedMirror } from './scripted.ts';
import { streams, styles, tabs } from './streams.ts';

async function screenOf(output, size = {}) {
  const { mirror, feed } = await scriptedMirror(size);
  feed(output);
  mirror.dispose();
  return mirror.snapshot();
}

test('cells tell their text, width, colours and attributes', async () => {
  const screen = await screenOf(
    '\x1b[1;3;4;38;5;200;48;2;1;2;255m日\x1b[0;2;5;7;8;9;93me\u0301\x1b[0;44m\x1b[K',
  );
  expect(screen.cell(0, 0)).toMatchObject({
    char: '日',
    width: 2,
    fg: 200,
    bg: '#0102ff',
    bold: true,
    italic: true,
    underline: true,
    dim: false,
  });
  expect(screen.cell(1, 0)).toMatchObject({ char: '', width: 0 });
  expect(screen.cell(2, 0)).toMatchObject({
    char: 'e\u0301',
    fg: 11,
    bg: 'default',
    dim: true,
    blink: true,
    inverse: true,
    hidden: true,
    strikethrough: true,
    bold: false,
  });
  expect(screen.cell(19, 0)).toMatchObject({ char: ' ', width: 1, bg: 4 });
  expect(screen.cell(19, 3)).toMatchObject({ char: ' ', width: 1, bg: 'default' });
  expect([screen.cell(20, 0), screen.cell(-1, 0), screen.cell(0, 4), screen.cell(0.5, 0)]).toEqual(
    Array(4).fill(undefined),
  );
});

test('a snapshot never changes', async () => {
  const { mirror, feed } = await scriptedMirror();
  feed('\x1b[31mone');
  const first = mirror.snapshot();
  feed('\r\x1b[32mtwo\r\n\n\n\n\n');
  expect([first.text, first.cell(0, 0).fg, first.toAnsi()]).toEqual(['one', 1, '\x1b[0;31mone\x1b[0m']);
});

test('toAnsi is plain where the screen is, and each line ends its styles', async () => {
  const screen = await screenOf('plain  \r\n\x1b[1mbold\r\nstill');
  expect(screen.toAnsi()).toBe('plain\n\x1b[0;1mbold\x1b[0m\n\x1b[0;1mstill\x1b[0m');
});

test('the text before the cursor joins wrapped rows and keeps blanks', async () => {
  const { mirror, feed } = await scriptedMirror({ cols: 10 });
  feed('first\r\nAre you a  robot? ');
  expect(mirror.text()).toMatchObject({
    beforeCursor: 'Are you a  robot? ',
    wrapped: [false, false, true, false],
  });
});

test('serialize gives a fresh terminal the same screen', async () => {
  const property = fc.asyncProperty(streams(styles, tabs), async (pieces) => {
    const original = await screenOf(pieces.join(''));
    const copy = await screenOf(original.serialize());
    expect([copy.toAnsi(), copy.alternate, copy.cursor.x]).toEqual([
      original.toAnsi(),
      original.alternate,
      original.cursor.x,
    ]);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([
  ['the pen', '\x1b[31ma', 'b'],
  ['a pending wrap', 'a'.repeat(20), 'b'],
  ['a scroll region', 'top\x1b[2;3r\x1b[3Ha', '\r\nb\r\nc'],
  ['the main screen', 'shell\x1b[?1049heditor', '\x1b[?1049l!'],
  ['the saved cursor', '\x1b[2;5H\x1b7\x1b[H', '\x1b8b'],
  ['line drawing', '\x1b(0q', 'qk'],
  ['half a sequence', 'a\x1b[2', ';3Hb'],
  ['half a title', 'a\x1b]0;ti', 'tle\x07b'],
  ['columns after an emoji', '😀\x1b[3Ga', 'b'],
])('serialize lets xterm.js follow later output: %s', async (_, first, later) => {
  const terminal = new xterm.Terminal({ cols: 20, rows: 4, allowProposedApi: true });
  const serialized = (await screenOf(first)).serialize();
  await new Promise((resolve) => terminal.write(serialized + later, resolve));
  const expected = await screenOf(first + later);
  const buffer = terminal.buffer.active;
  const { x, y } = expected.cursor;
  const rows = [0, 1, 2, 3].map((row) =>
    buffer.getLine(row).translateToString(true).replace('😀 ', '😀').trimEnd(),
  );
  expect(rows.join('\n').trimEnd()).toBe(expected.text);
  expect([buffer.cursorX, buffer.cursorY]).toEqual([x, y]);
  expect(
    buffer
      .getLine(y)
      .getCell(x - 1)
      .isFgDefault(),
  ).toBe(expected.cell(x - 1, y).fg === 'default');
  terminal.dispose();
});

test('find gives the cell where the first match begins', async () => {
  const screen = await screenOf(`日本 e\u0301 OK\r\n${'-'.repeat(17)}wrapped\r\n>>> `);
  const found = ['OK', '本', /wrap+ed$/gy, /^>>> /, />>>$/, 'none'].map((pattern) => screen.find(pattern));
  expect(found).toEqual([
    { x: 7, y: 0 },
    { x: 2, y: 0 },
    { x: 17, y: 1 },
    { x: 0, y: 3 },
    { x: 0, y: 3 },
    undefined,
  ]);
});

test('toSvg places styled text by its cells, and text stays text', async () => {
  const svg = (await screenOf('日<a>&\x1b[1;38;5;196;48;5;244m red\x1b[0;8mhidden')).toSvg();
  expect(svg).toMatch(/^<svg xmlns="http:\/\/www.w3.org\/2000\/svg" width="180" height="72"/);
  expect(svg).toMatch(/<text x="18" [^>]*>&lt;a&gt;&amp;<\/text>/);
  expect(svg).toMatch(/<text x="54" [^>]*fill="#ff0000" font-weight="bold"[^>]*> red</);
  expect(svg).toContain('<rect x="54" y="0" width="36" height="18" fill="#808080"/>');
  expect(svg).not.toContain('hidden');
});
