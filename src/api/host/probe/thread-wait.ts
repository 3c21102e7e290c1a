import type { JobProcess } from '../../../model/activity/probe.ts';
import type { ProcFiles } from './proc-files.ts';
import { CALLS, type Call } from './system-calls.ts';

/** What one thread is doing. */
export interface ThreadWait
  extends Pick<JobProcess, 'terminal' | 'read' | 'timeoutMs' | 'sockets' | 'watchesFiles' | 'waitSite'> {
  readonly running?: boolean;
  /** The thread waits for another one, with no time limit. */
  readonly parked?: boolean;
}

interface Thread {
  readonly files: ProcFiles;
  readonly pid: number;
  readonly tid: number;
  readonly tty: string;
}

/** A program that waits on more descriptors than this is a server; the first ones tell enough. */
export const MAX_DESCRIPTORS = 256;

const READABLE = 1;
const POLL_ENTRY_BYTES = 8;
const TIME_BYTES = 16;

export function threadWait(thread: Thread): ThreadWait {
  const { files, pid, tid } = thread;
  const calls = CALLS[files.machine];
  const text = calls && files.read(`${pid}/task/${tid}/syscall`);
  if (!calls || !text) return waitByChannel(thread);
  if (text.startsWith('running')) return { terminal: 'none', running: true };

  const [number, ...words] = text.trim().split(' ');
  const call = calls[Number(number)];
  // A 32-bit program has other numbers, so one that the table lacks could be any call.
  if (!call) return waitByChannel(thread);
  if (call === 'other') return { terminal: 'none' };
  // After the six arguments come the stack pointer and the program counter.
  return { ...waitInCall(thread, call, words.map(BigInt)), waitSite: words.slice(6).join(' ') };
}

function waitInCall(thread: Thread, call: Exclude<Call, 'other'>, args: readonly bigint[]): ThreadWait {
  const [a = 0n, b = 0n, c = 0n, d = 0n, e = 0n] = args;
  switch (call) {
    case 'read':
    case 'readv': {
      if (thread.files.descriptorKind(thread.pid, int(a), thread.tty) !== 'terminal')
        return { terminal: 'none' };
      return { terminal: 'reading', read: call === 'read' ? { fd: int(a), size: Number(c) } : undefined };
    }
    case 'select':
      return waitOnSet(thread, selectSet(thread, int(a), b), () => timeAt(thread, e, 1e3));
    case 'pselect':
      return waitOnSet(thread, selectSet(thread, int(a), b), () => timeAt(thread, e, 1e6));
    case 'poll':
      return waitOnSet(thread, pollSet(thread, a, int(b)), () => milliseconds(c));
    case 'ppoll':
      return waitOnSet(thread, pollSet(thread, a, int(b)), () => timeAt(thread, c, 1e6));
    case 'epoll':
      return waitOnSet(thread, epollSet(thread, int(a)), () => milliseconds(d));
    case 'epoll2':
      return waitOnSet(thread, epollSet(thread, int(a)), () => timeAt(thread, d, 1e6));
    case 'futex':
      return { terminal: 'none', parked: d === 0n };
    case 'restart':
      // A call resumed after Ctrl-Z and `fg` no longer shows its number.
      return waitByChannel(thread);
  }
}

function waitOnSet(thread: Thread, fds: number[] | undefined, timeout: () => number | undefined): ThreadWait {
  if (!fds) return { terminal: 'possibly', timeoutMs: timeout() };
  const kinds = fds.map((fd) => thread.files.descriptorKind(thread.pid, fd, thread.tty));
  if (!kinds.includes('terminal')) return { terminal: 'none' };
  return {
    terminal: 'listening',
    sockets: kinds.includes('socket'),
    watchesFiles: kinds.includes('watch'),
    timeoutMs: timeout(),
  };
}

function selectSet({ files, pid }: Thread, count: number, address: bigint): number[] | undefined {
  if (count <= 0 || address === 0n) return [];
  if (count === 1) return [0];
  const fds = Array.from({ length: Math.min(count, MAX_DESCRIPTORS) }, (_, fd) => fd);
  const bits = files.memory(pid, address, Math.ceil(fds.length / 8));
  return bits && fds.filter((fd) => (bits[fd >> 3] ?? 0) & (1 << (fd & 7)));
}

function pollSet({ files, pid }: Thread, address: bigint, count: number): number[] | undefined {
  if (count <= 0) return [];
  const entries = files.memory(pid, address, Math.min(count, MAX_DESCRIPTORS) * POLL_ENTRY_BYTES);
  if (!entries) return undefined;
  const fds: number[] = [];
  for (let at = 0; at < entries.length; at += POLL_ENTRY_BYTES)
    if (entries.readInt16LE(at + 4) & READABLE) fds.push(entries.readInt32LE(at));
  return fds;
}

function epollSet({ files, pid }: Thread, fd: number): number[] | undefined {
  const info = files.read(`${pid}/fdinfo/${fd}`);
  if (info === undefined) return undefined;
  return [...info.matchAll(/^tfd:\s*(\d+)\s+events:\s*([\da-f]+)/gm)]
    .filter(([, , events = '']) => Number.parseInt(events, 16) & READABLE)
    .slice(0, MAX_DESCRIPTORS)
    .map(([, watched]) => Number(watched));
}

/** Reads a `timeval` or `timespec`. One that cannot be read is still a limit, of unknown length. */
function timeAt({ files, pid }: Thread, address: bigint, unitsPerMs: number): number | undefined {
  if (address === 0n) return undefined;
  const time = files.memory(pid, address, TIME_BYTES);
  if (!time) return Number.POSITIVE_INFINITY;
  return Number(time.readBigInt64LE(0)) * 1000 + Number(time.readBigInt64LE(8)) / unitsPerMs;
}

function milliseconds(word: bigint): number | undefined {
  return int(word) < 0 ? undefined : int(word);
}

function int(word: bigint): number {
  return Number(BigInt.asIntN(32, word));
}

/** Where the call is unknown, or ptrace is restricted as on Ubuntu, the kernel still names the function that a thread sleeps in. */
function waitByChannel(thread: Thread): ThreadWait {
  const { files, pid, tid, tty } = thread;
  const channel = files.read(`${pid}/task/${tid}/wchan`)?.trim();
  if (!channel || channel === '0') {
    const running = /\) [RD] [^)]*$/.test(files.read(`${pid}/task/${tid}/stat`) ?? '');
    return { terminal: running ? 'none' : 'unknown', running };
  }
  if (/futex/.test(channel)) return { terminal: 'none', parked: true };
  if (!/wait_woken|tty_read|select|poll/.test(channel)) return { terminal: 'none' };

  const fds = files.descriptors(pid).slice(0, MAX_DESCRIPTORS);
  if (/ep_poll|epoll/.test(channel)) {
    const watched = fds.flatMap((fd) => epollSet(thread, fd) ?? []);
    return waitOnSet(thread, watched, () => Number.POSITIVE_INFINITY);
  }
  const kinds = fds.map((fd) => files.descriptorKind(pid, fd, tty));
  if (!kinds.includes('terminal')) return { terminal: 'none' };
  // Reads of terminals and of sockets sleep in the same function.
  const sockets = kinds.includes('socket');
  return /select|poll/.test(channel) || sockets ? { terminal: 'possibly', sockets } : { terminal: 'reading' };
}
