import { readScript, withValues } from '../../../common/script-file.ts';
import type { ProbeTarget } from '../../../model/activity/probe.ts';
import { MAX_PROCESSES, MAX_THREADS } from './proc-job.ts';
import { PS_COMMAND } from './ps.ts';
import { CALLS } from './system-calls.ts';
import { MAX_DESCRIPTORS } from './thread-wait.ts';

const GATHER_PROC = readScript(new URL('./gather-proc.sh', import.meta.url));

const CALL_NAMES = Object.entries(CALLS).flatMap(([machine, calls]) =>
  Object.entries(calls).map(([number, call]) => `${machine}:${number}=${call}`),
);

const SETTINGS = {
  max_processes: MAX_PROCESSES,
  max_threads: MAX_THREADS,
  max_descriptors: MAX_DESCRIPTORS,
  // Only the start of a command line says what the program is.
  command_line_bytes: 1024,
  calls: ` ${CALL_NAMES.join(' ')} `,
  ps_command: PS_COMMAND,
};

/** A script that prints the parts of `/proc` that `foregroundJob` reads, or else a listing by `ps`. */
export function foregroundScript(targets: readonly ProbeTarget[]): string {
  const args = targets.flatMap(({ pid, tty }) => [Math.trunc(pid), tty]);
  return withValues(GATHER_PROC, { ...SETTINGS, wanted: 'foreground' }, args);
}

/** A script that prints the same of each process that has one of these terminals open, but runs elsewhere. */
export function outsidersScript(ttys: readonly string[]): string {
  return withValues(GATHER_PROC, { ...SETTINGS, wanted: 'outsiders' }, ttys);
}
