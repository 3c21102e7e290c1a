import { PanewireError } from '../../control/errors.ts';
import type { PaneDriver } from '../pane-driver.ts';
import { Cue } from './cue.ts';
import type { JobRecord } from './record.ts';
import type { JobStore } from './store.ts';

/** Only a job without a pane in sight is looked at this often: it is ending, or on another server. */
const LONGEST_PAUSE_MS = 1000;

const PANE_ENDINGS = ['exit', 'respawn', 'gone'] as const;

export async function reread(store: JobStore, id: string): Promise<JobRecord> {
  if (store.engine.link.ended) throw store.engine.link.ended;
  const record = await store.read(id);
  if (record) return record;
  throw new PanewireError('NOT_FOUND', `Job ${id} has been pruned.`);
}

/** The job's final record. While its pane lives, waiting costs nothing. */
export async function untilEnded(store: JobStore, known: JobRecord, signal: AbortSignal): Promise<JobRecord> {
  const cue = new Cue(LONGEST_PAUSE_MS);
  for (let record = known; ; await cue.next(signal)) {
    const pane = store.paneOf(record);
    if (pane) await paneEnded(pane, signal);
    record = await reread(store, record.id);
    if (record.state !== 'running') return record;
  }
}

function paneEnded({ events }: PaneDriver, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const done = (): void => {
      for (const name of PANE_ENDINGS) events.off(name, done);
      signal.removeEventListener('abort', done);
      if (signal.aborted) reject(signal.reason);
      else resolve();
    };
    for (const name of PANE_ENDINGS) events.on(name, done);
    signal.addEventListener('abort', done);
  });
}
