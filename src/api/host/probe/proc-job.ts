import { posix } from 'node:path';
import type { ForegroundJob, JobProcess, ProbeTarget, TerminalUse } from '../../../model/activity/probe.ts';
import { type ProcessStat, type ProcFiles, parseStat } from './proc-files.ts';
import { type ThreadWait, threadWait } from './thread-wait.ts';

/** One sample reads no more than this. The process that asks a question is near the top of its job, and starts early. */
export const MAX_PROCESSES = 128;
export const MAX_THREADS = 64;
/** How many terminals deep a job is followed, as through `sudo` inside `script`. */
export const MAX_NESTING = 4;

const STRONGEST_FIRST: readonly TerminalUse[] = ['reading', 'listening', 'possibly', 'unknown', 'none'];

/** Linux gives pseudo-terminals this major device number. */
const PTS_MAJOR = 136;

interface Member {
  readonly stat: ProcessStat;
  readonly threads: readonly number[];
}

/** Reads the foreground job of a terminal out of `/proc`. */
export function foregroundJob(files: ProcFiles, { pid, tty }: ProbeTarget): ForegroundJob | undefined {
  const root = statOf(files, pid);
  // In another PID namespace than tmux's, the same number is some other process.
  if (!root || (tty.startsWith('/dev/pts/') && ttyOf(root) !== tty)) return undefined;
  return jobUnder(files, root, tty, MAX_NESTING);
}

/** Those of these processes that wait for the terminal, or may do. */
export function readersAmong(files: ProcFiles, pids: readonly number[], tty: string): JobProcess[] {
  return pids
    .flatMap((pid) => statOf(files, pid) ?? [])
    .map((stat) => describe(files, { stat, threads: threadsOf(files, stat) }, tty))
    .filter(({ terminal }) => terminal !== 'none' && terminal !== 'unknown');
}

function jobUnder(
  files: ProcFiles,
  root: ProcessStat,
  tty: string,
  nesting: number,
): ForegroundJob | undefined {
  const group = root.foregroundGroup;
  if (group <= 0) return undefined;
  const { members, innerRoot } = walk(files, root);
  const processes = members.map((member) => describe(files, member, tty));
  const innerTty = innerRoot && nesting > 0 ? ttyOf(innerRoot) : undefined;
  const job = innerRoot && innerTty ? jobUnder(files, innerRoot, innerTty, nesting - 1) : undefined;
  return job && innerTty ? { group, processes, inner: { tty: innerTty, job } } : { group, processes };
}

/** Finds the foreground group's living members, and a child of theirs that has a terminal of its own. */
function walk(files: ProcFiles, root: ProcessStat): { members: Member[]; innerRoot?: ProcessStat } {
  const group = root.foregroundGroup;
  const members: Member[] = [];
  const queue = new Set([root.pid, group]);
  let innerRoot: ProcessStat | undefined;
  for (const pid of queue) {
    const stat = pid === root.pid ? root : statOf(files, pid);
    if (!stat || (stat.state === 'Z' && stat.threadCount <= 1)) continue;
    if (stat.terminal !== root.terminal) {
      if (stat.terminal !== 0 && members.some((member) => member.stat.pid === stat.parent))
        innerRoot ??= stat;
      continue;
    }
    const threads = threadsOf(files, stat);
    if (stat.group === group) members.push({ stat, threads });
    for (const child of files.children(pid, threads)) if (queue.size < MAX_PROCESSES) queue.add(child);
  }
  return { members, innerRoot };
}

function describe(files: ProcFiles, { stat, threads }: Member, tty: string): JobProcess {
  const { pid } = stat;
  const waits = new Map(threads.map((tid) => [tid, threadWait({ files, pid, tid, tty })]));
  const [tid, strongest] = [...waits].sort(([, a], [, b]) => rank(a) - rank(b))[0] ?? [pid, undefined];
  const { running, parked, ...wait } = strongest ?? { terminal: 'none' };
  const attends = wait.terminal !== 'none' && wait.terminal !== 'unknown';
  const bytesRead = attends ? /^rchar: (\d+)/.exec(files.read(`${pid}/io`) ?? '')?.[1] : undefined;
  return {
    ...wait,
    pid,
    parent: stat.parent,
    name: nameOf(files, stat),
    args: files.read(`${pid}/cmdline`)?.replace(/\0+$/, '').split('\0') ?? [],
    running: /[RD]/.test(stat.state) || [...waits.values()].some((each) => each.running),
    cpuMs: stat.cpuMs,
    threads: stat.threadCount,
    sideThread: attends && tid !== pid && !isSoleWorker(files, stat, tid, waits),
    bytesRead: bytesRead === undefined ? undefined : Number(bytesRead),
  };
}

/** One BusyBox executable is many programs, so each goes by the name that it was started under. */
function nameOf(files: ProcFiles, { pid, name }: ProcessStat): string {
  const executable = posix.basename(files.executable(pid) ?? '').replace(/ \(deleted\)$/, '');
  return executable === '' || executable === 'busybox' ? name : executable;
}

/** Some runtimes run the program on a second thread. Their housekeeping threads have names of their own. */
function isSoleWorker(
  files: ProcFiles,
  { pid, name }: ProcessStat,
  reader: number,
  waits: ReadonlyMap<number, ThreadWait>,
): boolean {
  const isUnnamed = (tid: number): boolean => files.read(`${pid}/task/${tid}/comm`)?.trimEnd() === name;
  return (
    isUnnamed(reader) && [...waits].every(([tid, wait]) => tid === reader || wait.parked || !isUnnamed(tid))
  );
}

function threadsOf(files: ProcFiles, { pid, threadCount }: ProcessStat): number[] {
  return threadCount > 1 ? files.threads(pid).slice(0, MAX_THREADS) : [pid];
}

function rank(wait: ThreadWait): number {
  return STRONGEST_FIRST.indexOf(wait.terminal);
}

function statOf(files: ProcFiles, pid: number): ProcessStat | undefined {
  return parseStat(files.read(`${pid}/stat`));
}

function ttyOf({ terminal }: ProcessStat): string | undefined {
  if (((terminal >> 8) & 0xfff) !== PTS_MAJOR) return undefined;
  return `/dev/pts/${(terminal & 0xff) | ((terminal >>> 12) & 0xfff00)}`;
}
