import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scriptedMirror } from './scripted.ts';

const recording = JSON.parse(
  readFileSync(new URL('../../../fixtures/screens/vim.json', import.meta.url), 'utf8'),
);

test.each([1, 7, 4096])(
  'a recorded vim session, %i bytes at a time, gives each of its captures',
  async (size) => {
    const { mirror, feed } = await scriptedMirror({ ...recording, version: recording.tmux });
    for (const { output, capture, cursor } of recording.steps) {
      const bytes = Buffer.from(output);
      for (let at = 0; at < bytes.length; at += size) feed(bytes.subarray(at, at + size));
      expect(mirror.snapshot()).toMatchObject({ lines: capture, cursor, alternate: true });
    }
    mirror.dispose();
  },
);
