import { commandLine } from '../../control/command-line.ts';
import { PanewireError } from '../../control/errors.ts';
import type { PaneContext } from '../pane-context.ts';

/** A terminal in line mode keeps this much of a line, and silently drops the rest. */
const LINE_BYTES = process.platform === 'darwin' ? 1023 : 4095;
/** Newline, Enter, Ctrl-C, Ctrl-D and Ctrl-U each leave the terminal with an empty line. */
const ENDS_LINE = new Set([0x0a, 0x0d, 0x03, 0x04, 0x15]);

/** Refuses input that the terminal would cut short. */
export class LineLimit {
  readonly #pane: PaneContext;
  #openLineBytes = 0;

  constructor(pane: PaneContext) {
    this.#pane = pane;
  }

  /** Gives a promise only in the rare case that it has to ask the terminal. */
  admit(data: Uint8Array): Promise<void> | undefined {
    let length = this.#openLineBytes;
    let longest = 0;
    for (const byte of data) {
      length = ENDS_LINE.has(byte) ? 0 : length + 1;
      if (length > longest) longest = length;
    }
    if (longest > LINE_BYTES) return this.#assertRawMode(longest);
    this.#openLineBytes = length;
    return undefined;
  }

  async #assertRawMode(length: number): Promise<void> {
    const { id } = this.#pane;
    const inLineMode =
      'case $(stty -a <#{q:pane_tty}) in *-icanon*) exit 1;; *icanon*) exit 0;; esac; exit 1';
    const answer = commandLine([['display-message', '-p', 'line mode']]);
    const replies = await this.#pane.request(['if-shell', '-t', id, inLineMode, answer]);
    if (replies.flat().includes('line mode')) {
      throw new PanewireError(
        'LIMIT',
        `Pane ${id} reads whole lines, and its terminal keeps only ${LINE_BYTES} bytes of one; this one has ${length}. ` +
          'Nothing of it was sent. Use shorter lines, or a file.',
      );
    }
    this.#openLineBytes = 0;
  }
}
