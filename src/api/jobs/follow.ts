import { ignore } from '../../common/timing.ts';
import { PrintedText } from '../../model/transcript/printed-text.ts';
import { PollBackoff } from '../waits/poll-backoff.ts';
import { untilEnded } from './ending.ts';
import { LogFiles, type Position, START } from './log-files.ts';
import { DROPPED, readLog } from './log-text.ts';
import { filesAcrossOutages } from './outage.ts';
import type { JobRecord } from './record.ts';
import type { JobStore } from './store.ts';

export interface FollowOptions {
  signal?: AbortSignal;
  /** Start with only the last so many lines, in place of all that has been printed. */
  tail?: number;
  /** Keep colours and styles, as SGR sequences. */
  colors?: boolean;
}

/** A pane's output says when to read its log. For a job with no pane on our server, the log is polled. */
const LONGEST_PAUSE_MS = { withPane: 60_000, withoutPane: 500 };

/** The log is the only source, so nothing is missed or repeated however slow the consumer is. */
export async function* follow(
  store: JobStore,
  record: JobRecord,
  { signal, tail, colors = false }: FollowOptions,
): AsyncGenerator<string, JobRecord> {
  signal?.throwIfAborted();
  const log = new LogFiles(filesAcrossOutages(store, signal), store.folderOf(record.id));
  const pane = store.paneOf(record);
  const stopWatching = pane?.keepWatching();
  const live = await pane?.watch().catch(ignore);
  const backoff = new PollBackoff(live ? LONGEST_PAUSE_MS.withPane : LONGEST_PAUSE_MS.withoutPane);
  const leaving = new AbortController();
  const ending = untilEnded(store, record, leaving.signal);
  let over = false;
  const end = (): void => {
    over = true;
    backoff.reset();
  };
  ending.then(end, end);
  live?.mirror.on('output', backoff.reset).on('gap', backoff.reset);

  try {
    const printed = new PrintedText(colors);
    let next: Position = START;
    if (tail !== undefined) {
      const last = await readLog(log, record, { tail, raw: true });
      next = last.next;
      yield* unlessEmpty(printed.convert(Buffer.from(last.text)));
    }
    for (; ; await backoff.next(signal)) {
      const isLastRead = over;
      for await (const piece of log.from(next)) {
        signal?.throwIfAborted();
        next = piece.next;
        yield* unlessEmpty(piece.bytes === 'dropped' ? `\n${DROPPED}\n` : printed.convert(piece.bytes));
      }
      if (isLastRead) return await ending;
    }
  } finally {
    leaving.abort();
    stopWatching?.();
    live?.mirror.off('output', backoff.reset).off('gap', backoff.reset);
  }
}

function unlessEmpty(text: string): string[] {
  return text === '' ? [] : [text];
}
