import { execFileSync } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesOf } from '../../../src/api/host/host-files.ts';
import { tempDir } from '../../support/server.ts';

const pathOf = (tool) => execFileSync('/bin/sh', ['-c', `command -v ${tool}`], { encoding: 'utf8' }).trim();

test('a machine with neither base64 nor head -c still gives exact bytes', async () => {
  const [bin, dir] = [tempDir(), tempDir()];
  for (const tool of ['tail', 'dd', 'od', 'wc', 'sed']) symlinkSync(pathOf(tool), join(bin, tool));
  const run = async (script) =>
    execFileSync('/bin/sh', ['-c', script], { env: { PATH: bin }, stdio: 'pipe' }).toString();
  const files = filesOf({ host: { remote: true }, shell: { run } });
  const bytes = Buffer.from(Array.from({ length: 100_000 }, (_, index) => (index * 7) % 256));
  writeFileSync(join(dir, 'a b'), bytes);

  expect((await files.sizes(dir)).get('a b')).toBe(100_000);
  expect((await files.read(join(dir, 'a b'), 3, 70_001)).equals(bytes.subarray(3, 70_004))).toBe(true);
  expect(await files.read(join(dir, 'missing'), 0, 10)).toHaveLength(0);
});
