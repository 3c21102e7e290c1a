import { execFileSync } from 'node:child_process';
import { mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

export const tmuxPath = process.env.PANEWIRE_TMUX ?? 'tmux';
export const tmuxVersion = execFileSync(tmuxPath, ['-V'], { encoding: 'utf8' }).trim().replace('tmux ', '');

/** A folder that is removed when the test ends. */
export function tempDir() {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'pw-test-')));
  // A dying shell may still be writing its history there.
  onTestFinished(() => rm(dir, { recursive: true, force: true, maxRetries: 10 }));
  return dir;
}

/**
 * A real tmux server on a private socket, with an empty home, one session `main` and bash prompting `$ `.
 * `run` is an outside tmux command. All of it is gone when the test ends.
 */
export function startServer({ config = '', cols = 80, rows = 24, command = [] } = {}) {
  const dir = tempDir();
  const socketPath = join(dir, 'tmux.sock');
  const configFile = join(dir, 'tmux.conf');
  const { TMUX, TMUX_PANE, NO_COLOR, FORCE_COLOR, ...inherited } = process.env;
  const env = {
    ...inherited,
    HOME: dir,
    SHELL: '/bin/bash',
    LANG: 'C.UTF-8',
    XDG_CONFIG_HOME: join(dir, '.config'),
  };
  writeFileSync(join(dir, '.bash_profile'), `PS1='$ '; PATH='${process.env.PATH}'; unset HISTFILE\n`);
  writeFileSync(configFile, config);

  const run = (...args) =>
    execFileSync(tmuxPath, ['-u', '-S', socketPath, '-f', configFile, ...args], {
      env,
      cwd: dir,
      encoding: 'utf8',
      stdio: 'pipe',
      maxBuffer: 2 ** 26,
    }).replace(/\n$/, '');
  const size = ['-x', `${cols}`, '-y', `${rows}`];
  // 3.2 ignores the size of a session's first window.
  const resize = tmuxVersion < '3.3' ? [';', 'resize-window', ...size, ';', 'set', '-wu', 'window-size'] : [];
  const start = () => run('new-session', '-d', '-s', 'main', ...size, ...command, ...resize);
  const stop = () => {
    try {
      run('kill-server');
    } catch {
      // The test has already ended it.
    }
  };

  start();
  onTestFinished(stop);
  return { dir, socketPath, configFile, env, run, start, stop };
}
