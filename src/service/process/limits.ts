// A process passes its nice value and resource limits on to its children. So those of the caller that starts
// the service would reach the tmux server that the service starts, and every later caller's programs.

import { readFileSync } from 'node:fs';
import { getPriority } from 'node:os';

/** The limits that change what a program can do: `prlimit`'s name for each, and its row in `/proc/PID/limits`. */
const RESOURCES = {
  cpu: 'cpu time',
  fsize: 'file size',
  data: 'data size',
  stack: 'stack size',
  core: 'core file size',
  nproc: 'processes',
  nofile: 'open files',
  memlock: 'locked memory',
  as: 'address space',
} as const;

export type Resource = keyof typeof RESOURCES;

/** Stands for "unlimited", as JSON has no infinity. */
export const UNLIMITED = Number.MAX_SAFE_INTEGER;

export interface Limits {
  readonly nice: number;
  /** Empty where there is no `/proc`. */
  readonly resources: Partial<Record<Resource, { readonly soft: number; readonly hard: number }>>;
}

export function limitsOf(pid = process.pid): Limits {
  const table = [...readProc(pid, 'limits').matchAll(/^Max (.+?) {2,}(\w+) +(\w+)/gm)];
  const amount = (text: string): number => (text === 'unlimited' ? UNLIMITED : Number(text));
  const resources = Object.entries(RESOURCES).flatMap(([name, row]) => {
    const [, , soft, hard] = table.find(([, label]) => label === row) ?? [];
    return soft && hard ? [[name, { soft: amount(soft), hard: amount(hard) }]] : [];
  });
  return { nice: getPriority(pid), resources: Object.fromEntries(resources) };
}

/** Where `limits` allow less than `others`, in ways that a process without privileges cannot undo. */
export function restrictions(limits: Limits, others: Limits): string[] {
  const lower = Object.entries(RESOURCES).flatMap(([name, row]) => {
    const hard = limits.resources?.[name as Resource]?.hard ?? UNLIMITED;
    return hard < (others.resources?.[name as Resource]?.hard ?? 0) ? [`a limit of ${hard} on ${row}`] : [];
  });
  return limits.nice > Math.max(0, others.nice) ? [`nice ${limits.nice}`, ...lower] : lower;
}

/** Empty if the system has no such file. */
export function readProc(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}
