/** What a descriptor leads to, as far as activity cares. `watch` is an inotify watch on files. */
export type DescriptorKind = 'terminal' | 'socket' | 'watch' | 'other';

/** Linux's `/proc`, here or as copied from another machine. Paths are relative to it; what is refused is absent. */
export interface ProcFiles {
  /** Whose system call numbers the kernel uses: a key of `CALLS`, if they are known. */
  readonly machine: string;
  read(path: string): string | undefined;
  threads(pid: number): number[];
  children(pid: number, threads: readonly number[]): number[];
  descriptors(pid: number): number[];
  descriptorKind(pid: number, fd: number, tty: string): DescriptorKind;
  executable(pid: number): string | undefined;
  memory(pid: number, address: bigint, length: number): Buffer | undefined;
}

export interface ProcessStat {
  readonly pid: number;
  readonly name: string;
  readonly state: string;
  readonly parent: number;
  readonly group: number;
  /** The controlling terminal's device number; 0 for none. */
  readonly terminal: number;
  readonly foregroundGroup: number;
  readonly threadCount: number;
  readonly cpuMs: number;
}

/** The unit of processor time in `/proc`. */
const TICK_MS = 10;

export function parseStat(text: string | undefined): ProcessStat | undefined {
  // The name may itself hold spaces and brackets.
  const nameEnd = text?.lastIndexOf(')') ?? -1;
  if (!text || nameEnd < 0) return undefined;
  const fields = text.slice(nameEnd + 2).split(' ', 18);
  return {
    pid: Number.parseInt(text, 10),
    name: text.slice(text.indexOf('(') + 1, nameEnd),
    state: fields[0] ?? '',
    parent: Number(fields[1]),
    group: Number(fields[2]),
    terminal: Number(fields[4]),
    foregroundGroup: Number(fields[5]),
    threadCount: Number(fields[17]),
    cpuMs: (Number(fields[11]) + Number(fields[12])) * TICK_MS,
  };
}

export function numbersIn(text: string | undefined): number[] {
  return text?.match(/\d+/g)?.map(Number) ?? [];
}
