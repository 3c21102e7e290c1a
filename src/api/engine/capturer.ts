import { ignore } from '../../common/timing.ts';
import { captureCommands, readCapture } from '../../model/screen/capture.ts';
import { Emulator } from '../../model/screen/emulator.ts';
import type { PaneContext } from '../context.ts';

interface Captured {
  readonly terminal: Emulator;
  /** The screen has been as it is for at least this long. */
  readonly quietMs: number;
}

/** Reads the screen of a pane that is not streamed. */
export class Capturer {
  readonly #pane: PaneContext;
  #last: { text?: string; since: number } = { since: 0 };
  #replies: string[][] | undefined;

  constructor(pane: PaneContext) {
    this.#pane = pane;
  }

  /** The rows of the last capture. */
  get lastText(): string | undefined {
    return this.#replies && this.#last.text;
  }

  /** The screen of the last capture. */
  lastScreen(): Emulator | undefined {
    return this.#replies && this.#load(this.#replies);
  }

  /** Call it when a stream has shown a later screen than the last capture. */
  forget(): void {
    this.#replies = undefined;
  }

  async capture(): Promise<Captured> {
    const pane = this.#pane;
    const [[times = ''] = [], ...replies] = await pane.request(
      // `%s` is the time on tmux's own machine.
      ['display-message', '-p', '-t', pane.id, '%s #{window_activity}'],
      ...captureCommands(pane.id, false),
    );
    const terminal = this.#load(replies);
    this.#replies = replies;

    // tmux knows only the second in which any pane of the window last printed. Our last capture may know better.
    const [now = 0, printedAt = 0] = times.split(' ').map(Number);
    const text = terminal.text().rows.join('\n');
    if (text !== this.#last.text) this.#last = { text, since: performance.now() };
    return {
      terminal,
      quietMs: Math.max((now - printedAt - 1) * 1000, performance.now() - this.#last.since, 0),
    };
  }

  #load(replies: string[][]): Emulator {
    const terminal = new Emulator(this.#pane.version, this.#pane.state, ignore);
    terminal.load(readCapture(replies), true);
    return terminal;
  }
}
