import { PanewireError } from '../../common/errors.ts';
import { ignore } from '../../common/timing.ts';
import type { PaneDriver } from '../engine/pane-driver.ts';
import { PollBackoff } from '../waits/poll-backoff.ts';
import { listen, waitFor } from '../waits/wait.ts';
import { acrossOutages } from './outage.ts';
import type { JobRecord } from './record.ts';
import type { JobStore } from './store.ts';

/** A record is polled only while the job has no pane on our server: the job is ending, or runs on another. */
const LONGEST_PAUSE_MS = 1000;

const PANE_ENDINGS = ['exit', 'respawn', 'gone'] as const;

export async function reread(store: JobStore, id: string): Promise<JobRecord> {
  if (store.engine?.ended) throw store.engine.ended;
  const record = await store.read(id);
  if (record) return record;
  throw new PanewireError('NOT_FOUND', `Job ${id} has been removed.`);
}

/** The job's final record. While its pane lives, waiting costs nothing. */
export async function untilEnded(store: JobStore, known: JobRecord, signal: AbortSignal): Promise<JobRecord> {
  const backoff = new PollBackoff(LONGEST_PAUSE_MS);
  for (let record = known; ; await backoff.next(signal)) {
    const pane = store.paneOf(record);
    if (pane) await paneEnded(pane, signal);
    record = await acrossOutages(store, signal, () => reread(store, known.id));
    if (record.state !== 'running') return record;
  }
}

function paneEnded({ events }: PaneDriver, signal: AbortSignal): Promise<void> {
  return waitFor<void>({ timeout: 0, signal }, ignore, async (waiting) => {
    for (const name of PANE_ENDINGS) listen(waiting, events, name, () => waiting.resolve());
  });
}
