import { ignore } from '../../common/timing.ts';
import { PrintedText } from '../../model/transcript/printed-text.ts';
import { Cue } from './cue.ts';
import { untilEnded } from './ending.ts';
import { type LogFiles, type Position, START } from './log-files.ts';
import { DROPPED, readLog } from './log-text.ts';
import type { JobRecord } from './record.ts';
import type { JobStore } from './store.ts';

export interface FollowOptions {
  signal?: AbortSignal;
  /** Start with only the last so many lines, in place of all that has been printed. */
  tail?: number;
  /** Keep colours and styles, as SGR sequences. */
  colors?: boolean;
}

/** A pane's output says when to read its log. Without one in sight, only the clock does. */
const LONGEST_PAUSE_MS = { withPane: 60_000, withoutPane: 500 };

/** The log is the only source, so nothing is missed or repeated however slow the consumer is. */
export async function* follow(
  store: JobStore,
  log: LogFiles,
  record: JobRecord,
  { signal, tail, colors = false }: FollowOptions,
): AsyncGenerator<string, JobRecord> {
  signal?.throwIfAborted();
  const pane = store.paneOf(record);
  const cue = new Cue(pane ? LONGEST_PAUSE_MS.withPane : LONGEST_PAUSE_MS.withoutPane);
  const leaving = new AbortController();
  const ending = untilEnded(store, record, leaving.signal);
  let over = false;
  const end = (): void => {
    over = true;
    cue.raise();
  };
  ending.then(end, end);
  pane?.handle.on('output', cue.raise).on('gap', cue.raise);

  try {
    await pane?.watch().catch(ignore);
    const printed = new PrintedText(colors);
    let next: Position = START;
    if (tail !== undefined) {
      const last = await readLog(log, record, { tail, raw: true });
      next = last.next;
      yield* unlessEmpty(printed.convert(Buffer.from(last.text)));
    }
    for (; ; await cue.next(signal)) {
      const lastLook = over;
      for await (const piece of log.from(next)) {
        signal?.throwIfAborted();
        next = piece.next;
        yield* unlessEmpty(piece.bytes === 'dropped' ? `\n${DROPPED}\n` : printed.convert(piece.bytes));
      }
      if (lastLook) return await ending;
    }
  } finally {
    leaving.abort();
    pane?.handle.off('output', cue.raise).off('gap', cue.raise);
  }
}

function unlessEmpty(text: string): string[] {
  return text === '' ? [] : [text];
}
