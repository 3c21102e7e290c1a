import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished, vi } from 'vitest';
import { quoteShell } from '../../src/common/words.ts';
import { tmuxPath } from './server.ts';

export const fixture = (path) => fileURLToPath(new URL(`../../fixtures/${path}`, import.meta.url));

/** For what gives no event to wait on, such as another process's exit. */
export const eventually = (check) => vi.waitFor(check, { timeout: 40_000, interval: 20 });

/** The command lines of the running processes that mention `text`. */
export function processesMentioning(text) {
  const lines = execFileSync('ps', ['-eww', '-o', 'args='], { encoding: 'utf8' }).split('\n');
  return lines.filter((line) => line.includes(text));
}

/** A process that is killed when the test ends. `printed` resolves to the first match in its output. */
export function startProcess(file, args, options = {}) {
  const child = spawn(file, args, { stdio: ['pipe', 'pipe', 'inherit'], ...options });
  const exited = once(child, 'exit');
  let output = '';
  child.stdout.on('data', (chunk) => {
    output += chunk;
  });
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
  });
  const printed = async (pattern) => {
    while (!pattern.test(output)) await once(child.stdout, 'data');
    return pattern.exec(output);
  };
  return { child, exited, printed };
}

/** A program of `fixtures/clients`, which uses the built package. */
export const startClient = (name, ...args) =>
  startProcess(process.execPath, [fixture(`clients/${name}`), ...args]);

/** The arguments for `script` that run tmux on a real pseudo-terminal of that size. */
export function onTerminal(server, args, { cols = 80, rows = 24 } = {}) {
  const tmux = [tmuxPath, '-u', '-S', server.socketPath, ...args].map(quoteShell).join(' ');
  return ['-qfc', `stty cols ${cols} rows ${rows}; exec ${tmux}`, '/dev/null'];
}

/** An ordinary client, as a person at a terminal has. */
export async function attachPerson(server, size) {
  const args = onTerminal(server, ['attach-session', '-t', 'main'], size);
  const person = startProcess('script', args, { env: { ...server.env, TERM: 'xterm' } });
  await person.printed(/\[main\]/);
  return person;
}

export function controlClients(server) {
  const lines = server.run('list-clients', '-F', '#{client_pid} #{client_flags}').split('\n');
  const clients = lines.filter((line) => line.includes('control-mode'));
  return clients.map((line) => ({ pid: Number.parseInt(line, 10), guard: line.includes('no-output') }));
}
