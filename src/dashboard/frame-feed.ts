// The page gets whole screens, never a program's own bytes. So it shows what tmux shows even where xterm.js
// would draw otherwise, it sees no query that it could answer, and a slow tab has no backlog to work through.

import { ignore } from '../common/timing.ts';
import type { Frame } from './protocol.ts';
import type { TrackedPane } from './tracked-pane.ts';

/** One visible pane's frames for one tab. The next is made only once the tab has drawn the last. */
export class FrameFeed {
  readonly #tracked: TrackedPane;
  readonly #wake: () => void;
  #changed = true;
  #awaitingTab = false;

  /** `wake` is called whenever `take` may have a new frame. */
  constructor(tracked: TrackedPane, wake: () => void) {
    const { pane, closed } = tracked;
    this.#tracked = tracked;
    this.#wake = wake;
    if (closed) return;
    pane.on('output', this.#markChanged).on('redraw', this.#markChanged);
    // The first frame needs the stream, which may only be starting.
    pane.watch().then(this.#markChanged, ignore);
    // A pane that cannot be watched just now gives an `activity` event once it can.
    pane.on('activity', this.#markChanged);
  }

  take(): Frame | undefined {
    if (!this.#changed || this.#awaitingTab) return undefined;
    this.#changed = false;
    const { key, screen } = this.#tracked;
    if (!screen) return undefined;
    this.#awaitingTab = true;
    return { type: 'frame', key, cols: screen.cols, rows: screen.rows, data: screen.serialize() };
  }

  drawn(): void {
    this.#awaitingTab = false;
    if (this.#changed) this.#wake();
  }

  dispose(): void {
    this.#tracked.pane
      .off('output', this.#markChanged)
      .off('redraw', this.#markChanged)
      .off('activity', this.#markChanged);
  }

  readonly #markChanged = (): void => {
    this.#changed = true;
    if (!this.#awaitingTab) this.#wake();
  };
}
