import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLayout } from '../../../src/control/index.ts';

const area = { x: fc.integer({ min: -9, max: 500 }), y: fc.nat(500), cols: fc.nat(500), rows: fc.nat(500) };
const plain = (value) => ({ ...value });
const { layout } = fc.letrec((tie) => ({
  layout: fc.oneof({ maxDepth: 4 }, tie('pane'), tie('split')).map(plain),
  pane: fc.record({ type: fc.constant('pane'), ...area, paneId: fc.nat(999).map((id) => `%${id}`) }),
  split: fc.record({
    type: fc.constantFrom('horizontal', 'vertical'),
    ...area,
    children: fc.array(tie('layout'), { minLength: 1, maxLength: 4 }),
  }),
}));

function classic({ type, x, y, cols, rows, paneId, children }) {
  const [open, close] = type === 'horizontal' ? '{}' : '[]';
  return `${cols}x${rows},${x},${y}${paneId ? `,${paneId.slice(1)}` : open + children.map(classic).join() + close}`;
}

function json({ type, x, y, cols, rows, paneId, children }) {
  return { t: type[0], w: cols, h: rows, x, y, I: paneId, c: children?.map(json) };
}

test('reads back any tree, in both forms', () => {
  const property = fc.property(layout, (tree) => {
    expect(parseLayout(`abcd,${classic(tree)}`)).toEqual(tree);
    expect(parseLayout(JSON.stringify({ V: 2, L: json(tree) }))).toEqual(tree);
  });
  fc.assert(property, { seed: 4 });
});

test.each([
  ['3.7', '7bff,80x24,0,0[80x24,0,0,0,40x6,4,2,1]<40x6,4,2,1>'],
  [
    '3.8',
    '{"V":2,"L":{"t":"v","w":80,"h":24,"x":0,"y":0,"c":[{"t":"p","w":80,"h":24,"x":0,"y":0,"i":0,"I":"%0"},{"t":"p","w":40,"h":6,"x":4,"y":2,"a":true,"i":1,"z":0,"I":"%1"}]}}',
  ],
])('marks the floating panes of %s', (_, text) => {
  expect(parseLayout(text).children).toEqual([
    { type: 'pane', x: 0, y: 0, cols: 80, rows: 24, paneId: '%0' },
    { type: 'pane', x: 4, y: 2, cols: 40, rows: 6, paneId: '%1', floating: true },
  ]);
});

test('refuses every layout that is cut short inside a split', () => {
  const property = fc.property(layout, fc.nat(), fc.boolean(), (tree, place, asJson) => {
    const split = { type: 'vertical', x: 0, y: 0, cols: 1, rows: 1, children: [tree] };
    const text = asJson ? JSON.stringify({ V: 2, L: json(split) }) : `abcd,${classic(split)}`;
    expect(() => parseLayout(text.slice(0, place % text.length))).toThrow(
      expect.objectContaining({ code: 'INVALID_ARGUMENT' }),
    );
  });
  fc.assert(property, { seed: 5 });
});

test.each([
  `abcd,${'1x1,0,0{'.repeat(100_000)}`,
  `{"V":2,"L":${'{"t":"h","w":1,"h":1,"x":0,"y":0,"c":['.repeat(20_000)}${']}'.repeat(20_000)}}`,
  'x'.repeat(5 * 2 ** 20),
])('gives LIMIT for a layout that is too deep or too long (%#)', (text) => {
  expect(() => parseLayout(text)).toThrow(expect.objectContaining({ code: 'LIMIT' }));
});
