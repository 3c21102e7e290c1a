// Coding agents contact other hosts by default, so they run only where there is no network but loopback.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';

/** The PID namespace also ends whatever an agent leaves behind, such as Codex's daemon. */
const NAMESPACES = ['--net', '--pid', '--fork', '--mount-proc', '--kill-child'];
/** `sh` stays as process 1, where it collects orphans. A new namespace's loopback is down. */
const INIT = ['sh', '-c', 'PATH=$PATH:/usr/sbin:/sbin ip link set lo up && "$@"; exit', 'sh'];

function unshareArguments(command) {
  const user = process.getuid?.() === 0 ? [] : ['--map-root-user'];
  return [...user, ...NAMESPACES, ...INIT, ...command];
}

/** Why the namespaces cannot be made here, or `undefined` if they can. */
export function isolationProblem() {
  const { error, status, stderr } = spawnSync('unshare', unshareArguments(['true']), { encoding: 'utf8' });
  if (error) return `unshare could not be run (${error.message})`;
  return status === 0 ? undefined : stderr.trim();
}

/** Runs a command in new namespaces, with only the given variables, and gives its exit status. */
export async function runIsolated(command, env) {
  const child = spawn('unshare', unshareArguments(command), { env, stdio: 'inherit' });
  // Process 1 of a namespace ignores other signals. Killing unshare ends everything inside.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill('SIGKILL'));
  const [status] = await once(child, 'exit');
  return status ?? 1;
}
