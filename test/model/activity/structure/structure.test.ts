import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readStructure } from '../../../../src/model/activity/structure/index.ts';
import { Emulator } from '../../../../src/model/screen/emulator.ts';

const HIDE = '\x1b[?25l';
/** Marks where the cursor is left. */
const HERE = '\x1b7';
const RULE = '─'.repeat(40);

function structureOf(...rows) {
  const emulator = new Emulator('3.5a', { cols: 40, rows: 24 }, () => {});
  const text = rows.join('\r\n');
  emulator.write(Buffer.from(`\x1b[?2004h${text}${text.includes(HERE) ? '\x1b8' : ''}`));
  const screen = emulator.snapshot();
  const cell = (x, y) => screen.cell(x, y);
  return readStructure({ screen: emulator.text(), modes: emulator.modes, width: () => 40, cell });
}

const short = ({ choices }) => choices.map(({ label, selected }) => (selected ? '*' : '') + label).join('|');
const onPanel = (text, ground = 44) => `behind \x1b[44m \x1b[${ground}m${text.padEnd(26)}\x1b[22;44m \x1b[m`;

test.each([
  ['a bare pointer', [`${HIDE}❯ Apple`, '  Pear'], undefined, '*Apple|Pear'],
  ['descriptions', [`${HIDE}Which?`, '  1. Red', '     Warm', '❯ 2. Blue ✔   Cold'], 'Which?', 'Red|*Blue'],
  [
    'wrapped words',
    [
      `${HIDE}Would you like to run the following`,
      'command?',
      '› 1. Yes, and never ask again for any of',
      '     these',
      '  2. No',
    ],
    'Would you like to run the following command?',
    '*Yes, and never ask again for any of these|No',
  ],
  [
    'an explanation',
    [`${HIDE}${RULE}`, 'Trust this? It can run code.', '', '❯ No', '  Yes'],
    'Trust this?',
    '*No|Yes',
  ],
  ['radio buttons', [`${HIDE}◆  Colour`, '│  ○ Red', '│  ● Green', '└'], 'Colour', 'Red|*Green'],
  ['a toggle', [`${HIDE}? Keep it › no / \x1b[4myes\x1b[m`], 'Keep it', 'no|*yes'],
  [
    'a highlight',
    [`${HIDE}Which?`, '', '1. Red', '\x1b[44m2. Blue\x1b[m', '', '↑↓ select  enter submit'],
    'Which?',
    'Red|*Blue',
  ],
  [
    'highlighted words',
    [`${HIDE} Are you sure?`, '', '   Yes    \x1b[45mNo\x1b[m'],
    'Are you sure?',
    'Yes|*No',
  ],
  [
    'a panel over the screen',
    [
      '\x1b[?1049h',
      ...['Select model', '', `${HERE}Search`.padEnd(28), '\x1b[1mRecent'.padEnd(30)].map((row) =>
        onPanel(row),
      ),
      onPanel('small', 43),
      onPanel('large'),
    ],
    'Select model',
    '*small|large',
  ],
  ['columns of numbers', ['1) a   3) c', '2) b', 'Pick: '], 'Pick:', 'a|b|c'],
  [
    'spelt-out answers',
    ['Add it? (Y)es/(N)o/(A)ll [Yes]: '],
    'Add it? (Y)es/(N)o/(A)ll [Yes]:',
    '*Yes|No|All',
  ],
  ['its prompt repeated', ['1) a', '2) b', '#? 1', 'you chose a', '#? '], '#?', 'a|b'],
  ['a log line after it', ['Migrate? (y/n) listening', ''], 'Migrate? (y/n)', 'Yes|No'],
  [
    'the cursor on a check box',
    [
      `${HIDE}┌${'─'.repeat(20)}┐`,
      '│ Fruit',
      '│  \x1b[44m[ ]\x1b[m Apple',
      `│  \x1b[44m[${HERE}*]\x1b[m Pear`,
      '│',
      '│  <Ok>  <Cancel>',
    ],
    'Fruit',
    'Apple|*Pear',
  ],
  ['a default in capitals', ['Proceed? [y/N] '], 'Proceed? [y/N]', 'Yes|*No'],
])('a dialog with %s', (_name, rows, question, choices) => {
  const { dialog } = structureOf(...rows);
  expect([dialog.question, short(dialog)]).toEqual([question, choices]);
});

test('a list of ticks is a menu only while one entry is underlined', () => {
  const ticks = (first) =>
    structureOf(`${HIDE}? Colours …`, `\x1b[2;90m✔\x1b[m ${first}\x1b[m`, '\x1b[32m✔\x1b[m blue').dialog;
  expect(ticks('\x1b[4maqua')).toMatchObject({
    question: 'Colours',
    choices: [
      { label: 'aqua', selected: true, checked: false },
      { label: 'blue', selected: false, checked: true },
    ],
  });
  expect(ticks('aqua')).toBeUndefined();
});

test('a box that filters a list belongs to a dialog', () => {
  const { dialog, inputBox } = structureOf(
    `${HIDE}Model:`,
    '❯ small',
    '  large',
    RULE,
    `❯ ${HERE}`,
    RULE,
    '↑/↓ to navigate',
  );
  expect([short(dialog), inputBox]).toEqual(['*small|large', undefined]);
});

test('a dialog has its detail, and the keys and ticks of its choices', () => {
  const { dialog } = structureOf(
    `${HIDE}old reply`,
    RULE,
    'Bash',
    '  rm -r build',
    'Run?',
    '❯ [x] Now (n)',
    '  [ ] Later',
  );
  expect(dialog).toMatchObject({
    question: 'Run?',
    detail: 'Bash\n  rm -r build',
    pickBy: 'arrows',
    top: 1,
    bottom: 6,
  });
  expect(dialog.choices).toMatchObject([{ key: 'n', checked: true }, { checked: false }]);
});

test.each([
  ['a printed menu over a prompt', ['Proceed?', '❯ 1. Yes', '  2. No', 'me@box:~$ ']],
  ['a numbered list in a REPL', ['1. one', '2. two', '>>> ']],
  ['an answered question', ['Sure? [y/N] y', '']],
  ['a prompt over a status bar', [`❯ ${HERE}`, '', '\x1b[42m[0] 0:zsh*']],
  ['a quoted message', ['> a long message that', '  was wrapped', '']],
  ['a form that was answered', [`${HIDE}◆  Colour`, '│  ● Red', '│  ○ Green', '◇  Installed']],
  ['a fuzzy finder', [RULE, `> ${HERE}`, '  2/2', '  one', RULE]],
])('%s is no dialog and no input box', (_name, rows) => {
  expect(structureOf(...rows)).toEqual({});
});

test.each([
  ['a draft of two rows', [RULE, '❯ one', `    two${HERE}`, RULE], ['one', '  two']],
  ['a draft that looks like a menu', [RULE, '❯ 1. Yes', `  2. No${HERE}`, RULE], ['1. Yes', '2. No']],
  ['a faint placeholder', [RULE, `> ${HERE}\x1b[2mAsk me\x1b[m`, RULE], []],
  ['a coloured suggestion', [RULE, `> ${HERE}\x1b[35mRun the tests\x1b[m`, RULE], []],
  ['a drawn caret and no sigil', [HIDE + RULE, 'hi\x1b[7m \x1b[m', RULE, 'footer'], ['hi']],
  [
    'a drawn caret on a full screen',
    [`\x1b[?1049h${HIDE}  > hi\x1b[7m \x1b[m`, '', ' ctrl+p commands'],
    ['hi'],
  ],
  ['a draft that starts with a fraction', [RULE, `1/2 of it${HERE}`, RULE], ['1/2 of it']],
  ['a bar', ['┃', `┃ [Pasted 60 lines]${HERE}`, '┃', '┃ Build'], ['[Pasted 60 lines]']],
  ['no frame', [`› hi${HERE}`, '', '  100% context left'], ['hi']],
  [
    'completions under it',
    [RULE, `> /mo${HERE}`, RULE, '❯ /model', '  /more', '↑/↓ to select · esc to cancel'],
    ['/mo'],
  ],
])('an input box with %s', (_name, rows, lines) => {
  expect(structureOf(...rows)).toEqual({ inputBox: expect.objectContaining({ lines }) });
});

test.each([
  [['✻ Pondering…', '  ⎿ Tip: be brief'], [], true],
  [[], ['esc to interrupt'], true],
  [[' ⠋ Thinking... (esc to cancel, 2s)'], [], false],
  [['• Working (2s • esc to interrupt)'], [], false],
  [['✻ Cooked for 6s'], ['? for shortcuts'], undefined],
  [['● Press esc to interrupt a build.'], [], undefined],
])('the status line in %j over the box and %j under it is certain: %s', (above, below, certain) => {
  expect(structureOf(...above, RULE, `❯ ${HERE}`, RULE, ...below).statusLine?.certain).toBe(certain);
});

const anyRow = fc.oneof(
  fc.string({ maxLength: 30 }),
  fc.constantFrom(
    '',
    RULE,
    'Proceed?',
    '❯ 1. Yes',
    '  2. No',
    '● Yes / ○ No',
    '│ <Yes>  <No> │',
    'Sure? [y/N]',
    '↑/↓ to select',
    '┃ a',
  ),
);

test('nothing in the conversation hides the input box or opens a dialog', () => {
  const keepsBox = (said, hidden) => {
    const { dialog, textField, inputBox } = structureOf(
      ...said,
      '',
      RULE,
      `❯ hi${HERE}${hidden ? HIDE : ''}`,
      RULE,
      ' footer',
    );
    expect([dialog, textField, inputBox?.text]).toEqual([undefined, undefined, 'hi']);
  };
  fc.assert(fc.property(fc.array(anyRow, { maxLength: 12 }), fc.boolean(), keepsBox), {
    seed: 3,
    numRuns: 200,
  });
});

test('any dialog has choices in its rows, of which at most one is selected', () => {
  const isSound = (rows, hidden) => {
    const { dialog } = structureOf(hidden ? HIDE : '', ...rows);
    if (!dialog) return;
    expect(dialog.choices.length).toBeGreaterThan(0);
    expect(dialog.choices.filter(({ selected }) => selected).length).toBeLessThan(2);
    expect(dialog.choices.every(({ row }) => row >= dialog.top && row <= dialog.bottom)).toBe(true);
  };
  fc.assert(fc.property(fc.array(anyRow, { maxLength: 10 }), fc.boolean(), isSound), {
    seed: 3,
    numRuns: 300,
  });
});
