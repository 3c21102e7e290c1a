import { expect, test } from 'vitest';
import { isContinuation } from '../../../../src/model/activity/classify/continuation.ts';
import { screenOf } from '../support.ts';

test.each([
  [['$ echo "open', '> ']],
  [['$ echo a |', '> ']],
  [['$ echo a \\', '> half typed']],
  [['$ cat <<END', "> it's", '> ']],
  [['$ if true; then', '> echo a', '> ']],
  [['$ f() {', '> ']],
  [['$ for x in a; do', 'echo pasted', '> ']],
  [['% if true', 'if> ']],
])('%j is a continuation', (lines) => {
  expect(isContinuation('bash', screenOf(...lines), ['$ '])).toBe(true);
});

test.each([
  [['$ echo "open', '> ^C', '$ '], ['$ ']],
  [["$ PS1='> '", '> '], ['$ ']],
  [['> '], []],
  [['> echo', "don't", '> '], ['> ']],
  [['> if true; then echo "a"; fi # it\'s', '> '], ['> ']],
])('%j is a primary prompt', (lines, prompts) => {
  expect(isContinuation('bash', screenOf(...lines), prompts)).toBe(false);
});
