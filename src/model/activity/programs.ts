import { posix } from 'node:path';
import type { ForegroundJob, JobProcess } from './probe/types.ts';

/** The private OSC with which the supervisor says that its program has ended. */
export const EXIT_OSC = 7770;

const SHELL = /^(r?bash|zsh|fish|[dy]?ash|sh|(m|l|o|pd)?ksh(93)?|t?csh|nu|elvish|xonsh|pwsh)$/;

/** These listen to the terminal on behalf of programs that the probe cannot see. */
const RELAY =
  /^(ssh|slogin|autossh|sshpass|dbclient|mosh-client|et|telnet|tmux|screen|zellij|dtach|abduco|docker|podman|nerdctl|kubectl|oc|lxc|incus|machinectl|adb|tsh|session-manager-plugin|sudo|doas|su|runuser|login|script|asciinema)$/;

const INTERPRETER = /^(node(js)?|bun|deno|tsx|python[\d.]*|ruby|perl|(ba|z|da)?sh)$/;

/** A shell's options that take the next word as their value. */
const OPTION_WITH_VALUE = /^([-+][a-zA-Z]*[oO]|--rcfile|--init-file|--init-command|--features|--emulate)$/;

export function isShell(name: string): boolean {
  return SHELL.test(name);
}

export function isRelay(name: string): boolean {
  return RELAY.test(name);
}

/** The shell's name, if this is one that takes commands from the terminal and not from a script or `-c`. */
export function interactiveShell(process: JobProcess): string | undefined {
  const [called = '', ...args] = calledAs(process) === 'busybox' ? process.args.slice(1) : process.args;
  const name = [process.name.replace(/-[\d.]+$|-static$/, ''), plainName(called)].find(isShell);
  if (!name) return undefined;
  for (let at = 0; at < args.length; at++) {
    const arg = args[at] ?? '';
    if (OPTION_WITH_VALUE.test(arg) || (name === 'fish' && /^-\w*[Cf]$/.test(arg))) at++;
    else if (/^-[a-zA-Z]*c|^--command/.test(arg) || !/^[-+]/.test(arg)) return undefined;
    else if (/^-[a-zA-Z]*s/.test(arg)) break;
  }
  return name;
}

/** What a job's programs are called. `node /usr/bin/claude` is both `node` and `claude`. */
export function programNames(job: ForegroundJob): string[] {
  return job.processes.flatMap((process) => {
    const script = INTERPRETER.test(process.name) ? process.args.slice(1).find((arg) => arg[0] !== '-') : '';
    const scriptName = script && !/\s/.test(posix.basename(script)) ? [posix.parse(script).name] : [];
    return [process.name, calledAs(process), ...scriptName];
  });
}

/** panewire's wrapper around a spawned program. Once that has ended it reads the terminal, but not for a user. */
export function isSupervisor({ name, args }: JobProcess): boolean {
  return isShell(name) && args.some((arg) => arg.includes(`]${EXIT_OSC};`));
}

/** Whether it waits for the terminal, or may do. */
export function attends({ terminal }: JobProcess): boolean {
  return terminal === 'reading' || terminal === 'listening' || terminal === 'possibly';
}

/** The job behind a wrapper such as `script` or `sudo`, which only passes keys on to a terminal of its own. */
export function innermost(
  job: ForegroundJob,
  tty: string,
  alternate: boolean,
): { job: ForegroundJob; tty: string } {
  if (!job.inner) return { job, tty };
  const relays = job.processes.some(({ name }) => isRelay(name) && !/^(tmux|screen|zellij)$/.test(name));
  // An editor or an agent with a terminal inside has a screen of its own, or threads.
  const passesOn = !alternate && job.processes.some((each) => attends(each) && (each.threads ?? 1) === 1);
  return relays || passesOn ? innermost(job.inner.job, job.inner.tty, alternate) : { job, tty };
}

function calledAs({ args }: JobProcess): string {
  return plainName(args[0] ?? '');
}

/** A login shell is called with a leading dash. */
function plainName(path: string): string {
  return posix.basename(path).replace(/^-/, '');
}
