// A wait keeps its own timeout, but a call also asks tmux things before and after it: which pane is meant, and
// what is on its screen. A hook that waits, or a stopped server, would hold those up for ever.

import { LONGEST_TIMER_MS } from '../../common/timing.ts';
import { Failure } from '../rpc/protocol.ts';

/** How long a call that is due gets before tmux is asked, and then again while tmux answers. */
const GRACE_MS = 500;
const RECHECK_MS = 2000;

interface Deadline {
  /** When the call is due, in milliseconds from now; 0 for never. */
  limit: number;
  /** An abort makes it due at once. */
  signal: AbortSignal;
  tmuxAnswers(): Promise<boolean>;
}

/**
 * Runs a call, and gives up on it if it is overdue and tmux does not answer. Its signal then aborts, which
 * withdraws any input that has not been sent. While tmux answers, the call is left to end in its own way.
 */
export function withinDeadline<T>(
  { limit, signal, tmuxAnswers }: Deadline,
  run: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const own = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    let ended = false;
    const checkAfter = (ms: number): void => {
      clearTimeout(timer);
      if (!ended) timer = setTimeout(check, ms);
    };
    const check = async (): Promise<void> => {
      if (await tmuxAnswers()) return checkAfter(RECHECK_MS);
      if (ended) return;
      own.abort(unanswered());
      reject(own.signal.reason);
    };
    const passOnAbort = (): void => {
      own.abort(signal.reason);
      checkAfter(GRACE_MS);
    };
    if (limit > 0 && limit + GRACE_MS <= LONGEST_TIMER_MS) checkAfter(limit + GRACE_MS);
    if (signal.aborted) passOnAbort();
    else signal.addEventListener('abort', passOnAbort);

    run(own.signal)
      .then(resolve, reject)
      .finally(() => {
        ended = true;
        clearTimeout(timer);
      });
  });
}

function unanswered(): Failure {
  const message =
    'Timed out: tmux is not answering. A hook may be waiting, or the server or its link may have stopped. ' +
    'What this call had begun may still take effect, so read the pane before you send anything again.';
  return new Failure('TIMEOUT', message, { unanswered: true });
}
