import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

const watcher = fileURLToPath(new URL('../../../fixtures/programs/unprivileged-watcher.ts', import.meta.url));

test.runIf(existsSync('/proc/self/task'))(
  'an ordinary user gets the best evidence that the kernel allows',
  async () => {
    const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', watcher]);
    const found = JSON.parse(stdout);
    expect(found.uid).not.toBe(0);
    expect(found).toMatchObject({
      shell: { state: 'idle', evidence: 'process' },
      question: { state: 'waiting', evidence: 'process', prompt: 'Sure?' },
      closedQuestion: { state: 'waiting', evidence: 'output', promptKind: 'password' },
      closedSleeper: { state: 'busy', evidence: expect.stringMatching(/output|silence/) },
    });
  },
);
