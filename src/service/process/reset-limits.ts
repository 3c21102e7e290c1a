import { spawnSync } from 'node:child_process';
import { setPriority } from 'node:os';
import { type Limits, limitsOf, type Resource, readProc, UNLIMITED } from './limits.ts';

/**
 * Gives this process the nice value and limits of the user's login in place of its first caller's, as far as
 * the system allows. Its umask lets nobody else write, and denies the owner nothing.
 */
export function resetLimits(): void {
  process.umask((process.umask(0) | 0o022) & 0o077);
  const own = limitsOf();
  const login = loginLimits();
  try {
    if (own.nice !== login.nice) setPriority(Math.min(login.nice, Math.max(own.nice, 0)));
  } catch {
    // Lowering a nice value takes a privilege.
  }

  for (const [name, usual] of Object.entries(login.resources)) {
    const { soft, hard } = own.resources[name as Resource] ?? usual;
    // Node raises its own soft limit on open files to the hard one.
    const wanted = name === 'nofile' ? Math.max(hard, usual.hard) : usual.soft;
    if (hard < usual.hard && setLimit(name, wanted, usual.hard)) continue;
    if (soft !== Math.min(wanted, hard)) setLimit(name, Math.min(wanted, hard), hard);
  }
}

/** The limits of this user's oldest process above ours: a login shell, sshd, or the desktop's session. */
function loginLimits(): Limits {
  const field = (pid: number, name: string): number =>
    Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(readProc(pid, 'status'))?.[1]);
  let login: number | undefined;
  for (let pid = process.ppid; field(pid, 'Uid') === process.getuid?.(); pid = field(pid, 'PPid'))
    login = pid;
  try {
    if (login !== undefined) return limitsOf(login);
  } catch {
    // That process has just ended.
  }
  return { nice: 0, resources: {} };
}

/** Node cannot set a limit itself. False if the system refuses, or has no `prlimit`. */
function setLimit(name: string, soft: number, hard: number): boolean {
  const values = [soft, hard].map((value) => (value === UNLIMITED ? 'unlimited' : value)).join(':');
  return (
    spawnSync('prlimit', [`--pid=${process.pid}`, `--${name}=${values}`], { stdio: 'ignore' }).status === 0
  );
}
