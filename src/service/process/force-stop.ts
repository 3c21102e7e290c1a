// The way to end a service that does not answer, and so cannot tell its pid.

import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import type { Address } from '../rpc/address.ts';
import { Failure, STOP_MS } from '../rpc/protocol.ts';
import { readProc } from './limits.ts';

const POLL_MS = 50;

/** Ends the service with SIGTERM, or else SIGKILL. Its tmux clients leave safely either way. Gives its pid. */
export async function forceStop(address: Address): Promise<number> {
  const [pid] = servicePids(address);
  if (pid === undefined) {
    const message = `Whatever listens on ${address.socket} does not answer, and is no panewire service that can be seen from here.`;
    throw new Failure('CONNECT_FAILED', message);
  }
  // A stopped process acts on SIGTERM only once it runs again.
  for (const signals of [['SIGTERM', 'SIGCONT'], ['SIGKILL']]) {
    for (const each of servicePids(address)) for (const signal of signals) send(each, signal);
    const deadline = performance.now() + STOP_MS;
    while (servicePids(address).length > 0 && performance.now() < deadline) await delay(POLL_MS);
  }
  return pid;
}

/** A service's arguments hold its address, and so the path of its socket. */
function servicePids({ socket }: Address): number[] {
  const marks = ['/service/main.', `"socket":${JSON.stringify(socket)}`];
  return commandLines()
    .filter(([pid, line]) => pid !== process.pid && marks.every((mark) => line.includes(mark)))
    .map(([pid]) => pid);
}

function commandLines(): [pid: number, line: string][] {
  if (existsSync('/proc/self/cmdline')) {
    const pids = readdirSync('/proc').map(Number).filter(Number.isInteger);
    return pids.map((pid) => [pid, readProc(pid, 'cmdline')]);
  }
  const listing = execFileSync('ps', ['-x', '-ww', '-o', 'pid=,args='], {
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
  });
  return listing.split('\n').map((line) => [Number.parseInt(line, 10), line]);
}

function send(pid: number, signal: string): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}
