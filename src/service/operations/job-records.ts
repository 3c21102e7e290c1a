// Records and logs outlive their tmux server, and no server is started just to look at them.

import { type Job, type Jobs, type PruneOptions, storedJobs } from '../../index.ts';
import type { Call } from './operation.ts';

export async function withJobs<T>({ workspace }: Call, use: (jobs: Jobs) => Promise<T>): Promise<T> {
  // Another machine's files can be reached only through a server there.
  const tmux = await (workspace.remote ? workspace.open() : workspace.existing());
  const onWarning = (message: string): void => workspace.warn(message);
  return use(tmux?.jobs ?? storedJobs(workspace.address.server, { onWarning }));
}

export function pruneJobs(call: Call, options: PruneOptions): Promise<Job[]> {
  return withJobs(call, (jobs) => jobs.prune(options));
}
