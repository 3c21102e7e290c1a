import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connected } from './connected.ts';

export const SHELLS = ['bash', 'zsh', 'fish', 'dash'];

/** The further shells in which runs work. macOS has no BusyBox, whose shell `ash` is, and Alpine no ksh93. */
export const MORE_SHELLS = ['ash', 'ksh', 'mksh'].filter(canTest);

function canTest(shell) {
  const optional = { ash: 'busybox', ksh: 'ksh' }[shell];
  return !optional || !spawnSync(optional, ['--help']).error;
}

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
  if (shell === 'bash') return ['bash', '--rcfile', file];
  if (shell === 'zsh') return ['zsh', '-d'];
  return ['env', `ENV=${file}`, ...(shell === 'ash' ? ['busybox', 'ash'] : [shell])];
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

/** A line for `rc` that sets the prompt. */
export function promptOf(shell, text) {
  return shell === 'fish' ? `function fish_prompt; printf %s '${text}'; end` : `PS1='${text}'`;
}

/** A run's output and status. */
export async function outcome(pane, command, options = {}) {
  const { output, exitCode } = await pane.run(command, options);
  return [output, exitCode];
}
