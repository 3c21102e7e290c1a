import { hasCode } from '../../common/errors.ts';
import type { HostFiles } from '../host/host-files.ts';
import { PollBackoff } from '../waits/poll-backoff.ts';
import type { JobStore } from './store.ts';

const LONGEST_PAUSE_MS = 1000;

/** Repeats a read while tmux's machine cannot be reached, for as long as the connection keeps trying too. */
export async function acrossOutages<T>(
  store: JobStore,
  signal: AbortSignal | undefined,
  read: () => Promise<T>,
): Promise<T> {
  for (const backoff = new PollBackoff(LONGEST_PAUSE_MS); ; await backoff.next(signal)) {
    try {
      return await read();
    } catch (error) {
      if (!hasCode(error, 'CONNECT_FAILED') || !store.engine) throw error;
      if (store.engine.ended) throw store.engine.ended;
    }
  }
}

/** The store's files, each read of which goes on `acrossOutages`. */
export function filesAcrossOutages(store: JobStore, signal: AbortSignal | undefined): HostFiles {
  return {
    sizes: (folder) => acrossOutages(store, signal, () => store.files.sizes(folder)),
    read: (...slice) => acrossOutages(store, signal, () => store.files.read(...slice)),
  };
}
