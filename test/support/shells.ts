import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connected } from './connected.ts';

export const SHELLS = ['bash', 'zsh', 'fish', 'dash'];

/** The words that start a shell prompting `$ `, whose start-up file in `home` ends with `rc`. */
export function shellCommand(home, shell, rc = '') {
  if (shell === 'fish') {
    // Without this folder, fish starts a background job that reads every manual page.
    mkdirSync(join(home, '.local/share/fish/generated_completions'), { recursive: true });
    mkdirSync(join(home, '.config/fish'), { recursive: true });
    const config = `set fish_greeting\nset fish_history ''\nfunction fish_prompt; printf '$ '; end\n${rc}\n`;
    writeFileSync(join(home, '.config/fish/config.fish'), config);
    return ['fish'];
  }
  const file = join(home, `.${shell}rc`);
  writeFileSync(file, `PS1='$ '; unset HISTFILE\n${rc}\n`);
  return { bash: ['bash', '--rcfile', file], zsh: ['zsh', '-d'], dash: ['env', `ENV=${file}`, 'dash'] }[
    shell
  ];
}

/** A fresh server with that shell spawned in it. It may not have started yet. */
export async function spawnShell(shell, { rc = '', connect = {}, ...size } = {}) {
  const { server, tmux } = await connected({ command: ['sleep', '600'] }, connect);
  const pane = await tmux.spawn(shellCommand(server.dir, shell, rc), { cwd: server.dir, ...size });
  return { server, tmux, pane };
}

/** The same in a pane that panewire did not make, and that tmux closes when the shell ends. */
export async function personsShell(shell, { rc = '', connect = {} } = {}) {
  const { server, tmux } = await connected({ command: ['sleep', '600'] }, connect);
  const id = server.run('new-window', '-dPF', '#{pane_id}', ...shellCommand(server.dir, shell, rc));
  await tmux.sync();
  return { server, tmux, pane: tmux.pane(id) };
}
