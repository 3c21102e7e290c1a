import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { OutputLog } from '../../../src/api/waits/output-log.ts';

const { sessions } = JSON.parse(
  readFileSync(new URL('../../../fixtures/echo/shells.json', import.meta.url), 'utf8'),
);

function logOf(steps, editing) {
  const log = new OutputLog();
  for (const { input, output } of steps) {
    if (input) log.input(Buffer.from(input), editing);
    else log.output(Buffer.from(output));
  }
  return log;
}

function textOf(reply) {
  const { finished, unfinished } = reply.take();
  return finished + unfinished;
}

test.each(sessions)('no part of a line typed $typed at $shell shows, after any byte', ({ shell, steps }) => {
  const last = steps.findLastIndex(({ input }) => input);
  const typedAhead = steps[0].input === 'sleep 2\r';
  const log = logOf(steps.slice(0, typedAhead ? last : last + 1), shell !== 'dash');
  if (typedAhead) log.input(Buffer.from(steps[last].input), false);

  const reply = log.replay();
  let seen = '';
  for (const byte of Buffer.from(steps[last + 1].output)) {
    reply.write(Uint8Array.of(byte));
    const { finished, unfinished } = reply.take();
    seen += finished;
    expect(seen + unfinished).not.toMatch(/[a-z]|FINI.*F/s);
  }
  expect(seen).toMatch(/FINI\n/);
});

test.each([
  ['printed back', 'hello\r', false, 'hello\r\nhello\r\n', 'hello\n'],
  ['at a password prompt', 'secret\r', false, '\r\nsecret\r\n', 'secret\n'],
  ['echoed into a flood', 'echo FINI\r', false, '1\r\n2echo FINI\r\n3\r\n', '1\n2\n3\n'],
  ['corrected', 'helo\x7flo\r', false, 'helo\b \blo\r\nok', 'ok'],
  ['a control key', '\x03', false, '^C\r\nstopped', 'stopped'],
  ['a key that starts the answer', 'y', false, 'yes it is\r\n', 'yes it is\n'],
  ['ahead of a REPL', '6 * 7\r', false, '6 * 7\r\n>>> 6 * 7\r\n42\r\n', '>>> \n42\n'],
  ['to an agent', 'say FINI\r', true, 'say FINI\r\x1b[K> say FINI\r\nFINI\r\n', '> \nFINI\n'],
  ['named in the answer', 'hello\r', true, 'hello\r\x1b[Kgot: hello\r\n', 'got: hello\n'],
])('input %s', (_name, input, editing, output, expected) => {
  expect(textOf(logOf([{ input }, { output }], editing).replay())).toBe(expected);
});

test('the output of a program that has ended is forgotten when another starts', () => {
  const log = logOf([{ output: 'old\r\n' }], false);
  log.ended();
  log.output(Buffer.from('new\r\n'));
  log.respawned();
  expect(textOf(log.replay())).toBe('new\n');
});

test('of a flood, the start and the end are kept', () => {
  const text = textOf(logOf([{ output: `first${'.'.repeat(5_000_000)}last` }], false).replay());
  expect(text).toMatch(/^first\.+\n\.+last$/);
  expect(text.length).toBeLessThan(300_000);
});
