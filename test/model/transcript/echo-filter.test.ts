import { expect, test } from 'vitest';
import { lastDrawn } from '../../../src/common/last-drawn.ts';
import { Echo } from '../../../src/model/transcript/echo.ts';
import { EchoFilter } from '../../../src/model/transcript/echo-filter.ts';

/** Everything that a wait could see, if the output came a byte at a time, and the text in the end. */
function follow(filter, output) {
  let text = '';
  let seen = '';
  for (const byte of Buffer.from(output)) {
    filter.write(Uint8Array.of(byte));
    const { finished, unfinished } = filter.take();
    text += finished;
    seen += `${text}${unfinished}\0`;
  }
  return { text, seen };
}

test.each([
  ['a backspace', 'step 1\b2\b3\r\n', 'step 3\n'],
  ['a bar that fills', '[    ]\b\b\b\b\b##\r\n', '[##  ]\n'],
  ['a move to the left', 'at 10%\x1b[3D100%\r\n', 'at 100%\n'],
  ['a move and an erase', 'working\x1b[1000D\x1b[Kok\r\n', 'ok\n'],
  ['bold by overstriking', 'o\bok\bk\r\n', 'ok\n'],
])('text after %s is written over the earlier text', (_, output, expected) => {
  expect(lastDrawn(follow(new EchoFilter(new Echo([], [], false)), output).text)).toBe(expected);
});

test('each state of such a line can still be matched', () => {
  const filter = new EchoFilter(new Echo([], [], false));
  filter.write(Buffer.from('step 1\b2\b3\r\n'));
  expect(filter.take().finished).toBe('step 1\rstep 2\rstep 3\n');
});

test("a prompt that the shell's editor draws again at Enter is no output", () => {
  const filter = new EchoFilter(new Echo(['make'], [], true));
  filter.skipEditor();
  const redraw = 'make\r\x1b[A\x1b[Jready-app\r\n12:00 ready-app % make\x1b[?2004l\r\r\n';
  const { text, seen } = follow(filter, `${redraw}built\r\n`);
  expect(seen).not.toContain('ready');
  expect(text).toBe('built\n');
});
