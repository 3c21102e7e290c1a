import fc from 'fast-check';

/** Puts a terminal back as it began, the alternate screen's saved cursor included. */
export const FRESH = '\x1b[?1049l\x1bc\x1b7\x1b[?1049h\x1b[?1049l';

const count = fc.oneof(fc.constant(''), fc.integer({ min: 0, max: 4 }), fc.integer({ min: 0, max: 24 }));
const oneOf = (...choices) => fc.constantFrom(...choices);
const csi = (finals) => fc.tuple(count, oneOf(...finals)).map(([n, final]) => `\x1b[${n}${final}`);

const words = fc.string({
  unit: oneOf(...'abcdefghijklmnopqrstuvwxyz  0123'),
  minLength: 1,
  maxLength: 30,
  size: 'max',
});
const cursor = fc.oneof(
  oneOf('\r', '\n', '\r\n', '\b', '\x0b', '\x1b7', '\x1b8', '\x1b[s', '\x1b[u', '\x1bD', '\x1bE', '\x1bM'),
  csi('ABCDEFG`d'),
  fc.tuple(count, count, oneOf('H', 'f')).map(([a, b, final]) => `\x1b[${a};${b}${final}`),
  fc.tuple(count, fc.integer({ min: 1, max: 8 })).map(([top, bottom]) => `\x1b[${top};${bottom}r`),
  oneOf('\x1b[r'),
);
const edits = fc.oneof(
  csi('@PXLMST'),
  count.map((n) => `r\x1b[${n}b`),
  oneOf(...['', 0, 1, 2, 3].flatMap((n) => [`\x1b[${n}K`, `\x1b[${n}J`])),
);
const modes = fc
  .tuple(
    oneOf('4', '?1', '?3', '?6', '?7', '?25', '?47', '?1047', '?1049', '?1049', '?1000'),
    oneOf('h', 'l'),
  )
  .map(([mode, final]) => `\x1b[${mode}${final}`);
const charsets = oneOf('\x0e', '\x0f', '\x1b(0', '\x1b(B', '\x1b(B', '\x1b)0', '\x1b)B');
const strings = oneOf(
  '\x1b]0;title\x07',
  '\x1b]8;;https://example.com\x1b\\',
  '\x1b]8;;\x1b\\',
  '\x1bktitle\x1b\\',
  '\x1bPtmux;\x1b\x1b]9;hidden\x07\x1b\\',
  '\x1b_private\x1b\\',
  '\x07',
);
/** xterm acts on these and tmux does not. */
const foreign = fc.oneof(
  csi(['I', 'a', 'e', ' @', ' A', "'}", "'~"]),
  oneOf(
    '\x1b[!p',
    '\x1b[?1048h',
    '\x1b[20h',
    '\x1b[?45h',
    '\x1b(A',
    '\x1b[?2K',
    '\x7f',
    '\x1b[3\x18',
    '\x1b[1\r2C',
  ),
);

export const styles = oneOf(
  ...[
    '',
    0,
    1,
    2,
    3,
    4,
    5,
    7,
    8,
    9,
    22,
    24,
    27,
    31,
    39,
    42,
    49,
    95,
    104,
    '4:3',
    '38;5;200',
    '48;2;1;2;3',
  ].map((code) => `\x1b[${code}m`),
);
export const tabs = oneOf('\t', '\t', '\x1bH', '\x1b[g', '\x1b[3g', '\x1b[Z', '\x1b[2Z');
export const wide = oneOf(
  '日',
  '本語',
  'é',
  'e\u0301',
  '😀',
  '❤\ufe0f',
  '👍🏽',
  '👨‍👩‍👧',
  '🇯🇵',
  '☝',
  '│',
  '\u0301',
);

/** Random output, in pieces. */
export function streams(...extras) {
  const piece = fc.oneof(
    { arbitrary: words, weight: 8 },
    { arbitrary: cursor, weight: 8 },
    { arbitrary: edits, weight: 4 },
    { arbitrary: modes, weight: 2 },
    { arbitrary: fc.oneof(charsets, strings, foreign), weight: 2 },
    ...extras.map((arbitrary) => ({ arbitrary, weight: 4 })),
  );
  return fc.array(piece, { minLength: 1, maxLength: 50, size: 'max' });
}

export function cutInto(bytes, cuts) {
  const ends = [...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end));
}
