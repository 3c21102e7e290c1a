import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../support/server.ts';
import { shellCommand } from '../support/shells.ts';
import { BIN, withServer } from './support.ts';

const LOAD = {
  bash: 'eval "$(panewire completion bash)"',
  zsh: 'autoload -U compinit; compinit -u -D; source <(panewire completion zsh)',
  fish: 'set fish_autosuggestion_enabled 0; panewire completion fish | source',
};

test.each(Object.keys(LOAD))(
  'Tab in %s completes commands, options and the names of live panes',
  async (shell) => {
    const { client, dir, env } = withServer();
    const bin = tempDir();
    writeFileSync(join(bin, 'panewire'), `#!/bin/sh\nexec ${process.execPath} ${BIN} "$@"`, { mode: 0o755 });
    const service = await client();
    await service.call('new', { name: 'web $(server)', command: 'echo serving; cat' });
    const command = ['env', `PATH=${bin}:${env.PATH}`, ...shellCommand(dir, shell, LOAD[shell])];
    const { id: pane } = await service.call('new', { command });
    const shows = (pattern) => service.call('wait', { pane, until: 'text', pattern, timeout: 90_000 });
    await shows('^\\$');
    for (const [typed, completed] of [
      ['panewire rea', 'read$'],
      ['we', "server.*\\)'?$"],
      ['--ta', '--tail$'],
    ]) {
      await service.call('type', { pane, text: `${typed}\t` });
      await shows(completed);
    }
    await service.call('submit', { pane, text: '9' });
    expect((await shows('^serving')).match).toBe('serving');
  },
);

test('completion knows subcommands and values, and offers nothing after --', async () => {
  const { ok, socketPath } = withServer();
  const offered = (...words) =>
    ok('completion', 'bash', '--', 'panewire', '-S', socketPath, ...words, { flags: [] });
  expect(await offered('job', 'ca')).toBe('cancel');
  expect(await offered('new', '--session', '')).toBe('main');
  expect(await offered('wait', '%0', '%')).toBe('%0');
  expect(await offered('run', '--', '')).toBe('');
});
