import { bracketedPasteChange, type Csi } from '../../model/vt/csi.ts';
import { Tokenizer } from '../../model/vt/tokenizer.ts';
import type { LivePane, PaneContext } from '../context.ts';
import { type Marker, MarkerScanner, type MarkerSink, readEnding, type ShellStatus } from './markers.ts';
import { readFeed, type Syntax } from './wrapper.ts';

/**
 * - `unknown`: no marker tells; the shell in front may not have the helpers.
 * - `command`: in the last run's command.
 * - `returning`: a command has ended, and a prompt is on its way.
 * - `prompt`: at that prompt.
 */
type Whereabouts = 'unknown' | 'command' | 'returning' | 'prompt';

const LINE_FEED = 0x0a;

/**
 * Reads a pane's markers from its first run on, so that a run knows without asking when the shell is at its
 * prompt. It only reports what the pane printed; what to do about it is up to `ShellRun`.
 */
export class ShellWatch {
  readonly #live: LivePane;
  readonly #promptReader = new Tokenizer({
    ascii: () => this.#printed(),
    character: () => this.#printed(),
    control: (byte) => byte === LINE_FEED && this.#lineFeed(),
    csi: (csi) => this.#csi(csi),
  });
  #sink: MarkerSink | undefined;
  #nonce = '';
  #pid: number | undefined;
  #syntax: Syntax = 'posix';
  #whereabouts: Whereabouts = 'unknown';
  #since = 0;
  #touched = false;
  #status: ShellStatus | undefined;
  /** The next prompt is the first after a run, and knows less about its pipeline than the run's end did. */
  #afterRun = false;
  /** This shell's line editor announces itself, by turning on bracketed paste. */
  #usesPaste = false;
  #nothingAfterPrompt = false;
  #promptRows = 0;

  constructor(pane: PaneContext, live: LivePane) {
    this.#live = live;
    const scanner = new MarkerScanner({
      text: (bytes) => this.#text(bytes),
      marker: (marker) => this.#marker(marker),
    });
    const forget = (): void => {
      scanner.reset();
      this.lost();
    };
    live.mirror.on('output', (data) => scanner.write(data));
    live.mirror.on('gap', forget);
    pane.events.on('respawn', forget);
    pane.events.on('input', () => {
      this.#touched = true;
    });
  }

  get syntax(): Syntax {
    return this.#syntax;
  }

  /** The shell that started the last run, as that shell numbers it. */
  get pid(): number | undefined {
    return this.#pid;
  }

  /** A shell that has the helpers is at its primary prompt. */
  get atPrompt(): boolean {
    return this.#whereabouts === 'prompt';
  }

  /** Input has been sent since the last run started, so the shell may be about to leave its prompt. */
  get touched(): boolean {
    return this.#touched;
  }

  /** For how long a prompt has been on its way, if one is. */
  get promptDueMs(): number {
    return this.#whereabouts === 'returning' ? performance.now() - this.#since : Number.POSITIVE_INFINITY;
  }

  /** At the prompt: what a command would find in `$?`. */
  get status(): ShellStatus | undefined {
    return this.atPrompt ? this.#status : undefined;
  }

  /** At the prompt: how many of its rows are above the cursor's. */
  get promptRows(): number {
    return this.atPrompt ? this.#promptRows : 0;
  }

  /** zsh starts its editor after drawing the prompt, so any text on the line so far is prompt. */
  get nothingAfterPrompt(): boolean {
    return this.atPrompt && this.#nothingAfterPrompt;
  }

  /** From now on only markers with this nonce count. `sink` gets them, and the bytes between them. */
  follow(nonce: string, sink: MarkerSink): void {
    this.#nonce = nonce;
    this.#pid = undefined;
    this.#sink = sink;
    this.#usesPaste = this.#live.mirror.modes.bracketedPaste === true;
    this.lost();
  }

  unfollow(sink: MarkerSink): void {
    if (this.#sink === sink) this.#sink = undefined;
  }

  /** Markers no longer tell where the shell is. */
  lost(): void {
    this.#moveTo('unknown');
  }

  #marker(marker: Marker): void {
    const { nonce, event, pid, value } = marker;
    if (nonce !== this.#nonce) return;
    if (event === 'feed') this.#syntax = readFeed(value).syntax;
    else if (event === 'start' && this.#pid === undefined) {
      this.#pid = pid;
      this.#touched = false;
      this.#moveTo('command');
    } else if (this.#pid !== undefined && pid !== this.#pid) {
      // A shell started by the run has another pid. It may have inherited the helpers, but only answers count.
      if (event !== 'answer') return;
    } else if (event === 'end' || event === 'answer' || event === 'prompt') this.#commandEnded(marker);
    else if (event === 'exit') this.lost();
    this.#sink?.marker(marker);
  }

  #commandEnded({ event, value }: Marker): void {
    const { exitCode, left } = readEnding(value);
    const { bracketedPaste } = this.#live.mirror.modes;
    if (event !== 'prompt' || !this.#afterRun) this.#status = left;
    // fish starts its editor before it runs the hook.
    const isEditing = event === 'prompt' && this.#syntax === 'fish' && bracketedPaste;
    this.#moveTo(isEditing ? 'prompt' : 'returning', exitCode);
    this.#afterRun = event === 'end';
    this.#nothingAfterPrompt = false;
    this.#promptRows = 0;
  }

  #text(bytes: Buffer): void {
    if (this.#whereabouts === 'returning' || this.atPrompt) this.#promptReader.write(bytes);
    // Without bracketed paste, the sign of a prompt is text that leaves the cursor within a line.
    if (this.#whereabouts === 'returning' && !this.#usesPaste && this.#live.mirror.text().cursor.x > 0)
      this.#whereabouts = 'prompt';
    this.#sink?.text(bytes);
  }

  #printed(): void {
    this.#nothingAfterPrompt = false;
  }

  #lineFeed(): void {
    this.#promptRows++;
    if (this.atPrompt && !this.#usesPaste) this.lost();
  }

  #csi(csi: Csi): void {
    const editing = bracketedPasteChange(csi);
    if (csi.plainFinal === 'A') this.#promptRows = Math.max(0, this.#promptRows - (csi.param(0) || 1));
    if (editing === false && this.atPrompt) this.lost();
    if (!editing || this.#whereabouts === 'unknown') return;
    this.#usesPaste = true;
    this.#nothingAfterPrompt = !this.atPrompt;
    this.#whereabouts = 'prompt';
  }

  #moveTo(next: Whereabouts, exitCode?: number): void {
    const before = this.#whereabouts;
    this.#whereabouts = next;
    this.#since = performance.now();
    this.#afterRun = false;
    if (next === 'command') this.#live.tracker.runStarted();
    else if (before === 'command') this.#live.tracker.runEnded(exitCode);
  }
}
