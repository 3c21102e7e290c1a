import { posix } from 'node:path';
import type { ForegroundJob, JobProcess } from './probe.ts';

/** The private OSC with which the supervisor says that its program has ended. */
export const EXIT_OSC = 7770;

const SHELL = /^(r?bash|zsh|fish|[dy]?ash|sh|(m|l|o|pd)?ksh(93)?|t?csh|nu|elvish|xonsh|pwsh)$/;

/** A relay passes keys and output for another program, which the probe cannot see. */
const RELAY =
  /^(ssh|slogin|autossh|sshpass|dbclient|mosh-client|et|telnet|tmux|screen|zellij|dtach|abduco|docker|podman|nerdctl|kubectl|oc|lxc|incus|machinectl|adb|tsh|session-manager-plugin|sudo|doas|su|runuser|login|script|asciinema)$/;

/** These read commands without showing a prompt. */
const PROMPTLESS_REPL = /^(bc|dc|r?ed)$/;

/** With no file to read, these read the terminal, and ask nothing. */
const FILTER = /^(cat|tee|sort|uniq|wc|tr|sed|[gm]?awk|grep|head|tail|cut|jq|xargs|base64|\w+sum)$/;

const INTERPRETER = /^(node(js)?|bun|deno|tsx|python[\d.]*|ruby|perl|(ba|z|da)?sh)$/;

/** A shell's options that take the next word as their value. */
const OPTION_WITH_VALUE = /^([-+][a-zA-Z]*[oO]|--rcfile|--init-file|--init-command|--features|--emulate)$/;

export function isShell(name: string): boolean {
  return SHELL.test(name);
}

export function isRelay(name: string): boolean {
  return RELAY.test(name);
}

export function isPromptlessRepl(name: string): boolean {
  return PROMPTLESS_REPL.test(name);
}

export function isFilter(name: string): boolean {
  return FILTER.test(name);
}

/** What is known of a pane's foreground: its job, or at least tmux's name for the program. */
interface Foreground {
  readonly job: ForegroundJob | undefined;
  readonly command: string;
}

export function namesOf({ job, command }: Foreground): string[] {
  return job ? programNames(job) : [command];
}

/** Whether keys go through a relay to a program that is out of sight. */
export function isRelayed({ job, command }: Foreground): boolean {
  if (!job) return isRelay(command);
  return job.processes.some(
    (each) =>
      isRelay(each.name) &&
      (watchesTerminal(each) || each === job.processes.at(-1) || each.terminal === 'unknown'),
  );
}

export function isRunning(job: ForegroundJob | undefined): boolean {
  return job?.processes.some(({ running }) => running) === true;
}

/** The kernel shows that nothing in the job waits for the terminal. A multiplexer's client leaves that to its server. */
export function takesNoInput(job: ForegroundJob | undefined): boolean {
  return job?.processes.every(({ terminal, name }) => terminal === 'none' && !isRelay(name)) === true;
}

/** The shell's name, if the process is a shell that takes commands from the terminal and not from a script or `-c`. */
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
function programNames(job: ForegroundJob): string[] {
  return job.processes.flatMap((process) => {
    const script = INTERPRETER.test(process.name) ? process.args.slice(1).find((arg) => arg[0] !== '-') : '';
    const scriptName = script && !/\s/.test(posix.basename(script)) ? [posix.parse(script).name] : [];
    return [process.name, calledAs(process), ...scriptName];
  });
}

/** Whether this is panewire's supervisor. After its program ends it reads the terminal, yet asks the user nothing. */
export function isSupervisor({ name, args }: JobProcess): boolean {
  return isShell(name) && args.some((arg) => arg.includes(`]${EXIT_OSC};`));
}

/** Whether the process waits for input from the terminal, or may be doing so. */
export function watchesTerminal({ terminal }: JobProcess): boolean {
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
  const passesOn =
    !alternate && job.processes.some((each) => watchesTerminal(each) && (each.threads ?? 1) === 1);
  return relays || passesOn ? innermost(job.inner.job, job.inner.tty, alternate) : { job, tty };
}

function calledAs({ args }: JobProcess): string {
  return plainName(args[0] ?? '');
}

/** A login shell is called with a leading dash. */
function plainName(path: string): string {
  return posix.basename(path).replace(/^-/, '');
}
