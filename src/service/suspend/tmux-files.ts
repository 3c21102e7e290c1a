// Files on tmux's machine, which may not be this one. Their content goes through a paste buffer of our own,
// so that it is on no screen and in no process's arguments.

import { randomBytes, randomUUID } from 'node:crypto';
import { ignore } from '../../common/timing.ts';
import { quotePosix } from '../../common/words.ts';
import { escapeFormat } from '../../control/index.ts';
import { PanewireError, type Tmux } from '../../index.ts';

/** Keeps each command far below the longest line that tmux is known to take. */
const CHUNK = /.{1,200000}/gsu;

export function readText(tmux: Tmux, path: string): Promise<string> {
  return withBuffer(tmux, async (buffer) => {
    await tmux.command('load-buffer', ...buffer, '--', escapeFormat(path));
    return (await tmux.command('show-buffer', ...buffer)).join('\n');
  });
}

/** The text must not be empty, as tmux makes no empty buffer. */
export function writeText(tmux: Tmux, path: string, text: string): Promise<void> {
  return withBuffer(tmux, async (buffer) => {
    for (const chunk of text.match(CHUNK) ?? [])
      await tmux.command('set-buffer', '-a', ...buffer, '--', chunk);
    await tmux.command('save-buffer', ...buffer, '--', escapeFormat(path));
  });
}

/** A new private folder, for as long as `use` takes. */
export async function withFolder<T>(tmux: Tmux, use: (path: string) => Promise<T>): Promise<T> {
  const [parent] = await tmux.command('display-message', '-p', '#{?TMPDIR,#{TMPDIR},/tmp}');
  const path = `${parent}/panewire-${randomBytes(8).toString('hex')}`;
  if (!(await succeeds(tmux, `mkdir -m 700 -- ${quotePosix(path)}`)))
    throw new PanewireError('COMMAND_FAILED', `tmux's server cannot make a temporary folder in ${parent}.`);
  try {
    return await use(path);
  } finally {
    await succeeds(tmux, `rm -rf -- ${quotePosix(path)}`).catch(ignore);
  }
}

async function succeeds(tmux: Tmux, script: string): Promise<boolean> {
  return (await tmux.command('if-shell', escapeFormat(script), 'display-message -p yes')).includes('yes');
}

async function withBuffer<T>(tmux: Tmux, work: (flags: string[]) => Promise<T>): Promise<T> {
  const flags = ['-b', `panewire-${randomUUID()}`];
  try {
    return await work(flags);
  } finally {
    await tmux.command('delete-buffer', ...flags).catch(ignore);
  }
}
