// The page gets whole screens, never a program's own bytes. So it shows what tmux shows even where xterm.js
// would draw otherwise, it sees no query that it could answer, and a slow tab has no backlog to work through.

import type { Pane } from '../index.ts';
import type { Frame, Key } from './protocol.ts';

/** One visible pane's frames for one tab. The next is made only once the tab has drawn the last. */
export class Feed {
  readonly #key: Key;
  readonly #pane: Pane;
  readonly #wake: () => void;
  #changed = true;
  #awaitingTab = false;

  /** `wake` is called when `take` may have something. */
  constructor(key: Key, pane: Pane, wake: () => void) {
    this.#key = key;
    this.#pane = pane;
    this.#wake = wake;
    pane.on('output', this.#touch).on('redraw', this.#touch);
    // A pane that cannot be watched just now gives an `activity` event once it can.
    pane.on('activity', this.#touch);
  }

  take(): Frame | undefined {
    if (!this.#changed || this.#awaitingTab) return undefined;
    this.#changed = false;
    const screen = this.#pane.snapshot();
    if (!screen) return undefined;
    this.#awaitingTab = true;
    return { type: 'frame', key: this.#key, cols: screen.cols, rows: screen.rows, data: screen.serialize() };
  }

  drawn(): void {
    this.#awaitingTab = false;
    if (this.#changed) this.#wake();
  }

  dispose(): void {
    this.#pane.off('output', this.#touch).off('redraw', this.#touch).off('activity', this.#touch);
  }

  readonly #touch = (): void => {
    this.#changed = true;
    if (!this.#awaitingTab) this.#wake();
  };
}
