import { statSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { tempDir } from './server.ts';

/** Sets a variable of this process until the test ends. */
export function setEnv(name, value) {
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** An empty state folder, with a name that needs quoting for sh, for a tmux format and for strftime. */
export function tempHome() {
  const home = join(tempDir(), "it's #{pid} 100%d $é");
  setEnv('PANEWIRE_HOME', home);
  return home;
}

export const modeOf = (path) => statSync(path).mode & 0o777;
