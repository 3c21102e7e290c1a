import { expect, test } from 'vitest';
import { withoutJobNotices, withoutPrompt } from '../../../src/api/run/notices.ts';

const start = { pid: 4000, inBash: true, hasJobs: false, lastJob: undefined };
const withJobs = { ...start, hasJobs: true, lastJob: 4242 };
const DONE = '[1]+  Done                    ';

test("only the shell's own notices leave the output", () => {
  expect(withoutJobNotices('[1] 4242\n[1] 42', 'Rscript answer.R & wait', start, 4242)).toBe('[1] 42');
  const done = `${DONE}sleep 1`;
  const others =
    "[2]  - exit 3     make\n[1] + Done                       sleep 1\nfish: Job 1, 'sleep 1 &' has ended";
  expect(withoutJobNotices(`a\n${done}\n${others}\n[1] Done\n`, 'make', withJobs, 4242)).toBe(
    'a\n[1] Done\n',
  );
  expect(withoutJobNotices(done, 'jobs', withJobs, 4242)).toBe(done);
});

test('a shell without jobs gives no notices, so lines like them are output', () => {
  const log = `[1] 4242\n${DONE}sleep 1`;
  expect(withoutJobNotices(log, 'cat log', { ...start, lastJob: 4242 }, 4242)).toBe(log);
});

test.each([
  'for i in 1;\ndo\n    sleep .5;\ndone',
  'while false; do\n    :;\ndone > log',
  'if a; then\n    b;\nelse\n    c;\nfi',
  'case x in \n    a)\n        b\n    ;;\nesac',
  "python3 -c 'a\nb'",
  'cat <<END\ntext\nEND',
  'echo waiting for what to do',
  'find . -exec true {} \\;',
  'echo $((1<<2))',
  'sleep 1  (wd: ~)\n(wd now: /tmp)',
])('the notice about %j goes whole, and no more', (job) => {
  expect(withoutJobNotices(`${DONE}${job}\nx\ndone`, 'make', withJobs, 4242)).toBe('x\ndone');
});

test.each([
  ['a\n$ ', '$ ', 0, 'a'],
  ['a\nb$ ', '$ ', 0, 'a\nb'],
  ['a\n12:00 > ', '12:01 > ', 0, 'a'],
  ['a\ntop\n❯ ', '❯ ', 1, 'a'],
])('%j loses its prompt', (output, prompt, rows, expected) => {
  expect(withoutPrompt(output, prompt, rows)).toBe(expected);
});
