import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stateDirectory } from '../../../src/index.ts';
import { tempDir } from '../../support/server.ts';
import { modeOf, setEnv } from '../../support/storage.ts';

test('PANEWIRE_HOME comes first, then an absolute XDG_STATE_HOME, then the home folder', () => {
  const dir = tempDir();
  setEnv('HOME', dir);
  setEnv('PANEWIRE_HOME', '');
  setEnv('XDG_STATE_HOME', 'relative');
  expect(stateDirectory()).toBe(join(dir, '.local/state/panewire'));
  setEnv('XDG_STATE_HOME', join(dir, 'xdg'));
  expect(stateDirectory()).toBe(join(dir, 'xdg/panewire'));
  setEnv('PANEWIRE_HOME', join(dir, 'own'));
  expect(stateDirectory()).toBe(join(dir, 'own'));
  expect(modeOf(stateDirectory())).toBe(0o700);
});

test('an open folder is closed, and a shared one or a file is refused', () => {
  const dir = tempDir();
  setEnv('PANEWIRE_HOME', dir);
  chmodSync(dir, 0o755);
  expect(modeOf(stateDirectory())).toBe(0o700);
  chmodSync(dir, 0o1777);
  expect(stateDirectory).toThrow(/it is shared/);
  expect(modeOf(dir)).toBe(0o777);
  writeFileSync(join(dir, 'file'), '');
  setEnv('PANEWIRE_HOME', join(dir, 'file'));
  expect(stateDirectory).toThrow(/Set PANEWIRE_HOME/);
});
