import { expect, test } from 'vitest';
import { jobsStartedBy, replacesShell } from '../../../src/api/run/intent.ts';
import { withoutJobNotices } from '../../../src/api/run/notices.ts';

test.each([
  ['a & b &', 2],
  ['a && b 2>&1 &>f |& c', 0],
  [`curl 'a&b' "c & d" e\\&f # g &`, 0],
  ['cat <<END\na & b\nEND', 0],
])('%j starts %i jobs', (command, count) => {
  expect(jobsStartedBy(command)).toBe(count);
});

test.each([
  ['exec zsh', true],
  ['cd /; exec "$SHELL" -l', true],
  ['exec >log 2>&1', false],
  ['exec 3<f', false],
  ['docker exec box sh', false],
  [`sh -c 'true; exec sleep 1'`, false],
])('whether %j replaces the shell is %s', (command, expected) => {
  expect(replacesShell(command)).toBe(expected);
});

test("only the shell's own notices leave the output", () => {
  expect(withoutJobNotices('[1] 4242\n[1] 42', 'Rscript answer.R & wait')).toBe('[1] 42');
  const done = '[1]+  Done                    sleep 1';
  const others =
    "[2]  - exit 3     make\n[1] + Done                       sleep 1\nfish: Job 1, 'sleep 1 &' has ended";
  expect(withoutJobNotices(`a\n${done}\n${others}\n[1] Done\n`, 'make')).toBe('a\n[1] Done\n');
  expect(withoutJobNotices(done, 'jobs')).toBe(done);
});
