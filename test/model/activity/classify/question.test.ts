import { expect, test } from 'vitest';
import { readScreen } from '../../../../src/model/activity/classify/question.ts';
import { sampleOf } from '../support.ts';

test.each([
  [['Do you want to continue? [Y/n] '], 'Do you want to continue? [Y/n]', 'yes-no'],
  [['Continue connecting (yes/no/[fingerprint])? '], 'Continue connecting (yes/no/[fingerprint])?', 'yes-no'],
  [['Save the password? (y/N) '], 'Save the password? (y/N)', 'yes-no'],
  [['[sudo] password for me: '], '[sudo] password for me:', 'password'],
  [['1) red', '2) green', '#? '], '#?', 'menu'],
  [['Which colour?', '  1. red', '  2. green', ''], 'Which colour?', 'menu'],
  [['What is your name?', '> '], 'What is your name?', 'text'],
  [['>>> '], '>>>', 'text'],
])('%j asks %j', (lines, text, kind) => {
  expect(readScreen(sampleOf(lines)).question).toEqual({ text, kind });
});

test('a terminal that hides typing makes any question a password', () => {
  const sample = sampleOf(['Salasana: '], { lineMode: { canonical: true, echo: false } });
  expect(readScreen(sample).question?.kind).toBe('password');
});

test('a menu is read by its pointer when the cursor is hidden', () => {
  const sample = sampleOf(['? Pick one', '❯ red', '  green'], { modes: { cursorVisible: false } });
  expect(readScreen(sample).question).toEqual({ text: 'Pick one', kind: 'menu' });
});

test('a question in a document is not the editor’s', () => {
  const sample = sampleOf(['Proceed? [y/N] '], { modes: { alternate: true } });
  expect(readScreen(sample).question?.kind).toBeUndefined();
});

test('ordinary output asks nothing', () => {
  expect(readScreen(sampleOf(['Compiling', '']))).toEqual({ shape: 'none' });
});
