/** The calls that can wait for a terminal or for another thread. `other` is known to do neither. */
export type Call =
  | 'read'
  | 'readv'
  | 'select'
  | 'pselect'
  | 'poll'
  | 'ppoll'
  | 'epoll'
  | 'epoll2'
  | 'futex'
  | 'restart'
  | 'other';

/** Linux's system calls by machine and number. */
export const CALLS: Readonly<Record<string, Readonly<Record<number, Call>>>> = {
  x86_64: {
    0: 'read',
    7: 'poll',
    19: 'readv',
    23: 'select',
    202: 'futex',
    219: 'restart',
    232: 'epoll',
    270: 'pselect',
    271: 'ppoll',
    281: 'epoll',
    441: 'epoll2',
    // write, pause, nanosleep, connect, accept, recvfrom, recvmsg, wait4, rt_sigtimedwait, rt_sigsuspend,
    // clock_nanosleep, waitid, accept4
    ...others(1, 34, 35, 42, 43, 45, 47, 61, 128, 130, 230, 247, 288),
  },
  aarch64: {
    22: 'epoll',
    63: 'read',
    65: 'readv',
    72: 'pselect',
    73: 'ppoll',
    98: 'futex',
    128: 'restart',
    441: 'epoll2',
    // write, waitid, nanosleep, clock_nanosleep, rt_sigsuspend, rt_sigtimedwait, accept, connect, recvfrom,
    // recvmsg, accept4, wait4
    ...others(64, 95, 101, 115, 133, 137, 202, 203, 207, 212, 242, 260),
  },
};

function others(...numbers: number[]): Record<number, Call> {
  return Object.fromEntries(numbers.map((number) => [number, 'other']));
}

/**
 * Whose numbers the kernel uses, given the text of `/proc/self/syscall`: it shows the `read` that fetched it.
 * `uname` would not do, because an emulator such as Rosetta or QEMU names the machine that it imitates.
 */
export function machineOf(ownCall: string | undefined): string {
  const number = Number.parseInt(ownCall ?? '', 10);
  return Object.keys(CALLS).find((machine) => CALLS[machine]?.[number] === 'read') ?? '';
}
