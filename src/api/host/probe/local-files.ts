import { closeSync, existsSync, openSync, readdirSync, readlinkSync, readSync } from 'node:fs';
import { type DescriptorKind, numbersIn, type ProcFiles, parseStat } from './proc-files.ts';
import { machineOf } from './system-calls.ts';

/** Only a huge command line or epoll set is longer, and its start is enough. */
const MAX_FILE_BYTES = 32 * 1024;

/** This machine's `/proc`. Its files are made in memory, in about 10 µs, so reading them in place is fastest. */
export class LocalFiles implements ProcFiles {
  readonly #buffer = Buffer.allocUnsafe(MAX_FILE_BYTES);
  readonly machine = machineOf(this.read('self/syscall'));
  readonly #listsChildren = existsSync(`/proc/self/task/${process.pid}/children`);
  #everyProcess: { pid: number; parent: number | undefined }[] | undefined;

  read(path: string): string | undefined {
    const length = readInto(this.#buffer, path, null);
    return length === undefined ? undefined : this.#buffer.toString('utf8', 0, length);
  }

  threads(pid: number): number[] {
    return numberedEntries(`${pid}/task`);
  }

  children(pid: number, threads: readonly number[]): number[] {
    if (this.#listsChildren)
      return threads.flatMap((tid) => numbersIn(this.read(`${pid}/task/${tid}/children`)));
    return this.#scan().flatMap((each) => (each.parent === pid ? [each.pid] : []));
  }

  descriptors(pid: number): number[] {
    return numberedEntries(`${pid}/fd`);
  }

  descriptorKind(pid: number, fd: number, tty: string): DescriptorKind {
    const target = attempt(() => readlinkSync(`/proc/${pid}/fd/${fd}`));
    if (target === tty || target === '/dev/tty') return 'terminal';
    if (target === 'anon_inode:inotify') return 'watch';
    return target?.startsWith('socket:') ? 'socket' : 'other';
  }

  executable(pid: number): string | undefined {
    return attempt(() => readlinkSync(`/proc/${pid}/exe`));
  }

  memory(pid: number, address: bigint, length: number): Buffer | undefined {
    const bytes = Buffer.alloc(length);
    return readInto(bytes, `${pid}/mem`, address) === length ? bytes : undefined;
  }

  /** For kernels built without `children` files. Samples that start together share one scan of all processes. */
  #scan(): { pid: number; parent: number | undefined }[] {
    if (!this.#everyProcess) {
      const parentOf = (pid: number): number | undefined => parseStat(this.read(`${pid}/stat`))?.parent;
      this.#everyProcess = numberedEntries('').map((pid) => ({ pid, parent: parentOf(pid) }));
      setImmediate(() => {
        this.#everyProcess = undefined;
      });
    }
    return this.#everyProcess;
  }
}

function readInto(buffer: Buffer, path: string, position: bigint | null): number | undefined {
  return attempt(() => {
    const fd = openSync(`/proc/${path}`, 'r');
    try {
      return readSync(fd, buffer, 0, buffer.length, position);
    } finally {
      closeSync(fd);
    }
  });
}

function numberedEntries(path: string): number[] {
  const names = attempt(() => readdirSync(`/proc/${path}`)) ?? [];
  return names
    .map(Number)
    .filter(Number.isInteger)
    .sort((a, b) => a - b);
}

/** A process may end at any moment, or belong to someone else. */
function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
