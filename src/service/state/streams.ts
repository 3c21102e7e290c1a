// Streaming a pane takes a client in its session, which a person can notice. So the service streams a pane only
// while calls are using it, and afterwards follows its state by the library's shallow watch.

import { ignore } from '../../common/timing.ts';
import type { Pane, PaneReader, Tmux } from '../../index.ts';

/** A stream outlasts a call by this long, so that a script's next call need not attach again. */
const LINGER_MS = 2000;
/** A pane that is busy with input of ours stays streamed for the wait that usually follows, up to this long. */
const LONGEST_BUSY_MS = 10 * 60_000;
/** How a reader marks a new line. */
const NEW_LINE = /^!! ?/;
const MOST_MISSED_CHARACTERS = 1024 * 1024;

interface Kept {
  readonly timer: NodeJS.Timeout;
  /** A listener is what keeps a pane streamed. */
  readonly listener: () => void;
  whileBusyUntil: number;
}

export class Streams {
  readonly #kept = new WeakMap<Pane, Kept>();
  /** For each pane whose stream has stopped since its last input: a reader from that moment, and what it has read. */
  readonly #missed = new WeakMap<Pane, { readonly reader: PaneReader; text: string }>();
  readonly #connection: () => Tmux | undefined;
  #changingCalls = 0;
  #sweep: NodeJS.Timeout | undefined;

  constructor(connection: () => Tmux | undefined) {
    this.#connection = connection;
  }

  /** Streams the pane for a little longer. */
  keep(pane: Pane): void {
    this.#keep(pane);
  }

  /** For a pane that is about to get input, or a new program. */
  keepAfterInput(pane: Pane, { whileBusy = true } = {}): void {
    this.#missed.get(pane)?.reader.close();
    this.#missed.delete(pane);
    this.#keep(pane).whileBusyUntil = whileBusy ? performance.now() + LONGEST_BUSY_MS : 0;
  }

  /** Stops streaming the pane, unless another wait, a run or a recording still needs it. */
  async release(pane: Pane): Promise<void> {
    const kept = this.#kept.get(pane);
    this.#kept.delete(pane);
    clearTimeout(kept?.timer);
    if (!this.#missed.has(pane)) {
      const reader = pane.reader();
      this.#missed.set(pane, { reader, text: '' });
      await reader.glance().catch(ignore);
    }
    if (kept) pane.off('gap', kept.listener);
    await pane.unwatch().catch(ignore);
  }

  /** The lines that the pane has printed since its stream first stopped after its last input. */
  async missedOutput(pane: Pane): Promise<string> {
    const missed = this.#missed.get(pane);
    if (!missed) return '';
    const lines = (await missed.reader.glance().catch(() => '')).split('\n');
    const added = lines
      .filter((line) => NEW_LINE.test(line))
      .map((line) => `${line.replace(NEW_LINE, '')}\n`);
    missed.text = (missed.text + added.join('')).slice(-MOST_MISSED_CHARACTERS);
    return missed.text;
  }

  /**
   * Runs a call, and soon afterwards ends the watches that it has left on any pane. That is put off while a call
   * that `changes` something is open, as it may be starting a program whose first byte must not be missed.
   */
  async during<T>(changes: boolean, call: () => Promise<T>): Promise<T> {
    if (changes) this.#changingCalls++;
    try {
      return await call();
    } finally {
      if (changes) this.#changingCalls--;
      this.#sweep ??= setTimeout(() => {
        this.#sweep = undefined;
        if (this.#changingCalls === 0) this.#connection()?.unwatch().catch(ignore);
      }, LINGER_MS);
    }
  }

  #keep(pane: Pane): Kept {
    let kept = this.#kept.get(pane);
    if (!kept) {
      kept = { timer: setTimeout(() => this.#due(pane), LINGER_MS), listener: () => {}, whileBusyUntil: 0 };
      this.#kept.set(pane, kept);
      pane.on('gap', kept.listener);
    }
    kept.timer.refresh();
    return kept;
  }

  #due(pane: Pane): void {
    const kept = this.#kept.get(pane);
    if (kept && pane.activity.state === 'busy' && performance.now() < kept.whileBusyUntil)
      kept.timer.refresh();
    else void this.release(pane);
  }
}
