import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { connected } from '../../support/connected.ts';
import { tempHome } from '../../support/storage.ts';

export async function withJobs(options = {}, serverOptions = {}) {
  const home = tempHome();
  const { server, tmux } = await connected(serverOptions, options);
  return { home, server, tmux, jobs: tmux.jobs };
}

/** For what happens outside any connection, and so has no event. */
export const eventually = (read) => expect.poll(read, { timeout: 50_000, interval: 20 });

export const recordOf = (job) => JSON.parse(readFileSync(join(job.directory, 'job.json'), 'utf8'));

export async function untilPrinted(job, pattern) {
  let text = '';
  for await (const more of job.follow()) {
    text += more;
    if (pattern.test(text)) return pattern.exec(text);
  }
  throw new Error(`The job ended without printing ${pattern}: ${text}`);
}

export function isAlive(pid) {
  return /^\s*[^\sZ]/.test(spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).stdout);
}

export const numbers = (from, to) =>
  Array.from({ length: to - from + 1 }, (_, index) => from + index).join('\n');
