import { posix } from 'node:path';
import type { ForegroundJob, JobProcess } from './types.ts';

/** Options that the `ps` of macOS, the BSDs and procps all take. */
export const PS_COMMAND = 'ps -A -o pid= -o pgid= -o tpgid= -o stat= -o args=';

interface Row {
  readonly group: number;
  readonly foregroundGroup: number;
  readonly process: JobProcess;
}

/** The foreground job of each pane's process. `ps` tells who is in front and running, but not what they await. */
export function jobsFromPs(listing: string, pids: readonly number[]): (ForegroundJob | undefined)[] {
  const rows = listing.split('\n').flatMap(parseRow);
  return pids.map((pid) => {
    const group = rows.find((row) => row.process.pid === pid)?.foregroundGroup ?? 0;
    if (group <= 0) return undefined;
    return { group, processes: rows.filter((row) => row.group === group).map((row) => row.process) };
  });
}

function parseRow(line: string): Row[] {
  const [pid, group, foregroundGroup, state = 'Z', ...args] = line.trim().split(/\s+/);
  if (state.startsWith('Z')) return [];
  const name = posix.basename(args[0] ?? '').replace(/^-/, '');
  const process = {
    pid: Number(pid),
    name,
    args,
    running: /^[RDU]/.test(state),
    terminal: 'unknown',
  } as const;
  return [{ group: Number(group), foregroundGroup: Number(foregroundGroup), process }];
}
