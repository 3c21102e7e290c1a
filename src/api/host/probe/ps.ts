import { posix } from 'node:path';
import type { ForegroundJob, JobProcess } from '../../../model/activity/probe.ts';
import { MAX_NESTING } from './proc-job.ts';

/** Options that the `ps` of macOS, the BSDs and procps all take. */
export const PS_COMMAND = 'ps -A -ww -o pid= -o ppid= -o pgid= -o tpgid= -o tty= -o stat= -o time= -o args=';

interface Row {
  readonly group: number;
  readonly foregroundGroup: number;
  /** The controlling terminal's path, if it has one. */
  readonly tty: string | undefined;
  readonly process: JobProcess;
}

/**
 * The foreground job of each pane's process. `ps` tells who is in front, whose child each is, and who uses
 * the processor, but not what a process waits for.
 */
export function jobsFromPs(listing: string, pids: readonly number[]): (ForegroundJob | undefined)[] {
  const rows = listing.split('\n').flatMap(parseRow);
  return pids.map((pid) => {
    const root = rows.find((row) => row.process.pid === pid);
    return root && jobUnder(rows, root, MAX_NESTING);
  });
}

function jobUnder(rows: readonly Row[], root: Row, nesting: number): ForegroundJob | undefined {
  const group = root.foregroundGroup;
  if (!(group > 0)) return undefined;
  const processes = parentsFirst(rows.filter((row) => row.group === group).map((row) => row.process));
  const innerRoot = rows.find(
    ({ tty, process }) => tty && tty !== root.tty && processes.some(({ pid }) => pid === process.parent),
  );
  const job = innerRoot && nesting > 0 ? jobUnder(rows, innerRoot, nesting - 1) : undefined;
  return job && innerRoot?.tty
    ? { group, processes, inner: { tty: innerRoot.tty, job } }
    : { group, processes };
}

/** The order that `/proc` gives. `ps` sorts by pid, and pids wrap round. */
function parentsFirst(processes: readonly JobProcess[]): JobProcess[] {
  const ordered = new Set(processes.filter(({ parent }) => !processes.some(({ pid }) => pid === parent)));
  for (const { pid } of ordered) for (const each of processes) if (each.parent === pid) ordered.add(each);
  return [...ordered];
}

function parseRow(line: string): Row[] {
  const [pid, parent, group, foregroundGroup, tty = '', state = 'Z', time = '', ...args] = line
    .trim()
    .split(/\s+/);
  if (state.startsWith('Z')) return [];
  const process: JobProcess = {
    pid: Number(pid),
    parent: Number(parent),
    name: posix.basename(args[0] ?? '').replace(/^-/, ''),
    args,
    running: /^[RDU]/.test(state),
    cpuMs: parseCpuTime(time),
    terminal: 'unknown',
  };
  const path = /^\w/.test(tty) ? `/dev/${tty}` : undefined;
  return [{ group: Number(group), foregroundGroup: Number(foregroundGroup), tty: path, process }];
}

/** POSIX prints `[days-]hours:minutes:seconds`; macOS and the BSDs print `minutes:seconds.hundredths`. */
function parseCpuTime(time: string): number {
  const [seconds = 0, minutes = 0, hours = 0, days = 0] = time
    .replace(',', '.')
    .split(/[-:]/)
    .map(Number)
    .reverse();
  return Math.round((((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000);
}
