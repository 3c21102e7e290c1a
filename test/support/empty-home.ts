import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** No test reads the start-up files, or touches the state or the tmux server, of whoever runs the suite. */
export default function setUp() {
  const home = mkdtempSync(join(tmpdir(), 'pw-home-'));
  process.env.HOME = home;
  for (const name of Object.keys(process.env)) {
    if (/^(TMUX|TMUX_PANE|ZDOTDIR|BASH_ENV|ENV|XDG_\w+_HOME|PANEWIRE_(HOME|RULES))$/.test(name))
      delete process.env[name];
  }
  return () => rm(home, { recursive: true, force: true, maxRetries: 10 });
}
