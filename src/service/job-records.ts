// Records and logs outlive their tmux server, but the library reads them only through a connection. So with
// no server, a throwaway one lends its connection, and the user's own is not started just to look.

import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { connect, type Job, type Jobs, type PruneOptions, stateDirectory } from '../index.ts';
import type { Call } from './operation.ts';
import { Failure } from './protocol.ts';

type Records = Pick<Jobs, 'list' | 'get'>;

export async function withJobs<T>({ workspace }: Call, use: (jobs: Records) => Promise<T>): Promise<T> {
  // Whether another machine has records cannot be told without a server there.
  const tmux = await (workspace.remote ? workspace.open() : workspace.existing());
  if (tmux) return use(tmux.jobs);

  const ids = await idsFor(workspace.address.server);
  if (ids.length === 0) return use(among([]));
  const lender = await connect({ private: true, guard: false });
  try {
    const jobs = await Promise.all(ids.map((id) => lender.jobs.get(id).catch(() => [])));
    return await use(among(jobs.flat().sort((a, b) => a.startedAt - b.startedAt)));
  } finally {
    await lender.close();
  }
}

/** Pruning needs the jobs' own server, which is worth starting only if there is something to prune. */
export async function pruneJobs({ workspace }: Call, options: PruneOptions): Promise<Job[]> {
  const needed = workspace.remote || (await idsFor(workspace.address.server)).length > 0;
  return (await (needed ? workspace.open() : workspace.existing()))?.jobs.prune(options) ?? [];
}

async function idsFor(socketPath: string): Promise<string[]> {
  const root = join(stateDirectory(), 'jobs');
  const mark = `"socketPath":${JSON.stringify(socketPath)}`;
  const ids: string[] = [];
  for (const id of await readdir(root).catch(() => []))
    if ((await readFile(join(root, id, 'job.json'), 'utf8').catch(() => '')).includes(mark)) ids.push(id);
  return ids;
}

function among(jobs: Job[]): Records {
  return {
    list: async () => jobs,
    async get(wanted) {
      const found = jobs.findLast(({ id, name }) => id === wanted || name === wanted);
      if (found) return found;
      throw new Failure('NOT_FOUND', `There is no job ${wanted}.`, { hints: ['panewire job ls'] });
    },
  };
}
