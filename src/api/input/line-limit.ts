import { PanewireError } from '../../common/errors.ts';
import { commandLine } from '../../control/protocol/command-line.ts';
import type { PaneContext } from '../context.ts';

/** A terminal in line mode keeps this much of a line, and silently drops the rest. */
const LINE_BYTES = { macOS: 1023, linux: 4095 };
const IS_MACOS = 'test "$(uname)" = Darwin';
const IS_IN_LINE_MODE =
  'case $(stty -a <#{q:pane_tty}) in *-icanon*) exit 1;; *icanon*) exit 0;; esac; exit 1';
/** Newline, Enter, Ctrl-C, Ctrl-D and Ctrl-U each leave the terminal with an empty line. */
const ENDS_LINE = new Set([0x0a, 0x0d, 0x03, 0x04, 0x15]);

/** Refuses input that the terminal would cut short. */
export class LineLimit {
  readonly #pane: PaneContext;
  #openLineBytes = 0;
  /** The limit on tmux's machine, once a line has been long enough for it to matter. */
  #limit: number | undefined;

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
    if (longest > (this.#limit ?? LINE_BYTES.macOS)) return this.#assertKept(longest, length);
    this.#openLineBytes = length;
    return undefined;
  }

  async #assertKept(longest: number, openLineBytes: number): Promise<void> {
    if (!(await this.#succeeds(IS_IN_LINE_MODE))) {
      this.#openLineBytes = 0;
      return;
    }
    this.#limit ??= (await this.#succeeds(IS_MACOS)) ? LINE_BYTES.macOS : LINE_BYTES.linux;
    if (longest > this.#limit) {
      throw new PanewireError(
        'LIMIT',
        `Pane ${this.#pane.id} reads whole lines, and its terminal keeps only ${this.#limit} bytes of one; this one has ${longest}. ` +
          'Nothing of it was sent. Use shorter lines, or a file.',
      );
    }
    this.#openLineBytes = openLineBytes;
  }

  /** Runs a shell command on tmux's machine. */
  async #succeeds(command: string): Promise<boolean> {
    const answer = commandLine([['display-message', '-p', 'succeeded']]);
    const replies = await this.#pane.request(['if-shell', '-t', this.#pane.id, command, answer]);
    return replies.flat().includes('succeeded');
  }
}
