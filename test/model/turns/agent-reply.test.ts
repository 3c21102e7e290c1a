import { expect, test } from 'vitest';
import { agentReply, fixturesOf, reachesStart } from '../../../src/model/turns/agent-reply.ts';

/** A line that starts with `~~` is drawn faintly. */
const pageOf = (text) =>
  text.split('\n').map((line) => ({ text: line.replace(/^~~/, ''), muted: line.startsWith('~~') }));

function replyOf(before, message, after, isAnswer = false) {
  const opening = { message, isAnswer, before: pageOf(before) };
  return agentReply(pageOf(after), opening, fixturesOf(pageOf(after), opening));
}

test.each([
  [
    'a bullet and a timer',
    '❯ go on\n\n● One\n    two\n\n  • three\n\n✻ Baked for 3s\n',
    'One\n  two\n\n• three',
  ],
  ['a panel and a model', '  ┃\n  ┃  go on\n  ┃\n\n     Done.\n\n~~     ▣  Build · model · 2.8s\n', 'Done.'],
  ['no sigil and no bullet', ' go on\n\n\n Done.\n   indented\n', 'Done.\n  indented'],
  ['a time at the margin', ' ❯ go on                20:55\n\n ● Done.\n\n ~/project (main)', 'Done.'],
  ['a notice on the box', '❯ go on\n\n● Done.\n\n✻ Baked for 3s\n\n~~  an update is ready', 'Done.'],
  [
    'a status beside a hint',
    `> go on\n\n✦ Done.\n\n  Running a hook          ? for help\n${'─'.repeat(40)}\n~~ Tab to change mode`,
    'Done.',
  ],
  ['a tip', '› go on\n\n• Done.\n  └ Tip: Use /skills.\n\n~~  Worked for <1s • 20:48\n', 'Done.'],
  ['the message said back', '❯ go on\n\n● go on\n\n  > go on\n', 'go on\n\n> go on'],
  ['the message for a second time', '❯ go on\n\n● First.\n\n❯ go on\n\n● Second.\n', 'Second.'],
  [
    'a time in the reply',
    '❯ go on\n\n● It ran.\n\n  Waited for 3s · then passed\n',
    'It ran.\n\nWaited for 3s · then passed',
  ],
  [
    'a last line like a timer',
    '❯ go on\n\n● Sure.\n\n  ✓ Built for 3s\n\n✻ Baked for 4s\n',
    'Sure.\n\n✓ Built for 3s',
  ],
  ['only a line like a timer', ' go on\n\n\n ✅ All passed · 2.1s\n', '✅ All passed · 2.1s'],
  ['a faint quotation of a timer', '❯ go on\n\n● Done.\n\n~~  ▎ Worked for 3s\n', 'Done.\n\n▎ Worked for 3s'],
  [
    'a tip of its own',
    '❯ go on\n\n● Done.\n\n  ※ Tip: rest\n\n※ Tip: Use /skills.\n',
    'Done.\n\n※ Tip: rest',
  ],
  [
    'a notice of a key',
    '> go on\n✦ Done.\n\n  Press Ctrl+C to stop it\n\nPress Ctrl+O to expand\n\n',
    'Done.\n\nPress Ctrl+C to stop it',
  ],
  ['only a command’s result', '❯ go on\n  ⎿  Nothing to do\n', '⎿  Nothing to do'],
])('the reply in a conversation with %s', (_, conversation, expected) => {
  expect(replyOf('Welcome\n', 'go on', `Welcome\n\n${conversation}`)).toBe(expected);
});

test.each([
  ['wrapped and rendered', '❯ Fix all of the\n  bugs now\n  please'],
  ['next to a time', '❯ Fix all of the 20:55\n  bugs now please'],
  ['abridged', '❯ Fix all of the bugs\n  … +2 lines\n  please'],
  ['folded', '❯ [Pasted text #1]'],
])('an echo that is %s is left out', (_, echo) => {
  expect(replyOf('', 'Fix **all** of the bugs\nnow\n\nplease', `${echo}\n\n● please\n`)).toBe('please');
});

test('a line that moves with the input box is left out, but not a reply that is the same as the last', () => {
  expect(
    replyOf(
      '> one\n\nSame.\n\n12 tokens used\n',
      'two',
      '> one\n\nSame.\n\n> two\n\nSame.\n\n40 tokens used\n',
    ),
  ).toBe('Same.');
});

const DIVIDER = '─'.repeat(40);

test.each([
  ['a hint drawn over a long status', '? for helpks: one hook, another, a third', ''],
  ['a status as far in as the reply', '  Running hooks: one, another', '\n'],
  ['a status and a hint', '  Running a hook\n  ? for help', '\n'],
])('%s on the agent’s divider is left out, whatever stood there before', (_, status, gap) => {
  const foot = (row) => `\n\n${row}\n${DIVIDER}\n Tab to change mode${gap}`;
  const earlier = '> one\n✦ First.';
  for (const old of ['', '  Running a hook', '                    ? for help'])
    expect(
      replyOf(earlier + foot(old), 'two', `${earlier}\n> two\n✦ Done.\n\n  Really.${foot(status)}`),
    ).toBe('Done.\n\nReally.');
});

test('a rule that the reply itself draws takes nothing with it', () => {
  const reply = `Done.\n\nTotals\n${DIVIDER}\n3 files`;
  expect(replyOf('> one\n\nFirst.\n', 'two', `> one\n\nFirst.\n\n> two\n\n${reply}\n`)).toBe(reply);
});

test('after an answer, only what is new is the reply, also where it repeats the old', () => {
  const before = '❯ go on\n\n● I will look.\n\n  Running ls\n';
  const after = '❯ go on\n\n● I will look.\n\n  Ran 1 command\n\n● I will look.\n';
  expect(replyOf(before, 'go on', after, true)).toBe('Ran 1 command\n\nI will look.');
});

test('after an answer, a reply that is the same as an earlier turn’s is still new', () => {
  const earlier = '❯ one\n\n  Ran 1 command\n\n● Finished.\n\n';
  const [before, after] = [
    `${earlier}❯ two\n\n  Running ls\n`,
    `${earlier}❯ two\n\n  Ran 1 command\n\n● Finished.\n`,
  ];
  expect(replyOf(before, 'two', after, true)).toBe('Ran 1 command\n\nFinished.');
});

test('a copy of the message that is pinned to the top is not the start of the turn', () => {
  const opening = { message: 'go on', isAnswer: false, before: pageOf('a\nb\nc\n') };
  expect(reachesStart(pageOf('❯ go on\n  row 8\n  row 9\n'), opening)).toBe(false);
  expect(reachesStart(pageOf('a\nb\nc\n❯ go on\n  row 1\n'), opening)).toBe(true);
});

test('a tall dialog that leaves only old lines in sight needs no scrolling', () => {
  const lines = Array.from({ length: 20 }, (_, index) => `old ${index}`);
  const opening = { message: '/model', isAnswer: false, before: pageOf(lines.join('\n')) };
  expect(reachesStart(pageOf(lines.slice(-7).join('\n')), opening)).toBe(true);
  expect(reachesStart(pageOf('old 19\nnew'), opening)).toBe(false);
});
