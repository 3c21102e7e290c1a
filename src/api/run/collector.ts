import type { Replacement } from '../../model/screen/types.ts';
import { PrintedText } from '../../model/transcript/printed-text.ts';
import { Transcript } from '../../model/transcript/transcript.ts';
import type { LivePane, PaneContext } from '../context.ts';
import { history } from '../reading/history.ts';
import { failing, type Waiting } from '../waits/wait.ts';
import { lastStreamedLine } from './overlap.ts';
import type { RunOptions, RunResult } from './types.ts';

/** More than this does not fit in a string. */
const LARGEST_MAX_OUTPUT = 256 * 1024 * 1024;

/** Five times tmux's default `history-limit`. */
const RECOVERED_LINES = 10_000;

const SKIPPED = '[... output skipped ...]';

/** The stream may have been cut anywhere. This leaves any sequence, alternate screen and style. */
const RESET = '\x1b\\\x18\x1b[?1049l\x1b[0m';
const ALTERNATE_SCREEN = '\x1b[?1049h';
const SGR = /\x1b\[[\d;:]*m/g;

type Outcome = Pick<Waiting<never>, 'reject' | 'defer' | 'ended'>;

/** Gathers one command's output: live for its caller, and rendered for its result. */
export class Collector {
  readonly #pane: PaneContext;
  readonly #mirror: LivePane['mirror'];
  readonly #options: RunOptions;
  readonly #waiting: Outcome;
  readonly #heading: string | undefined;
  #live: PrintedText | undefined;
  #written: Transcript | undefined;
  #startedAt = performance.now();
  #incomplete = false;
  #atLineStart = true;

  /** What the caller's callbacks throw ends `waiting`. On screen, a line ending in `heading` precedes the output. */
  constructor(
    pane: PaneContext,
    { mirror }: LivePane,
    options: RunOptions,
    waiting: Outcome,
    heading?: string,
  ) {
    this.#pane = pane;
    this.#mirror = mirror;
    this.#options = options;
    this.#waiting = waiting;
    this.#heading = heading;
    this.#live = this.#newLive();
    waiting.defer(() => mirror.off('replaced', this.#resume));
  }

  announceStart(): void {
    failing(this.#waiting, () => this.#options.onStart?.(this.#pane.id))();
  }

  /** The command starts now. `tentative`: it will probably start again, so its caller hears nothing yet. */
  restart(tentative = false): void {
    this.#written = undefined;
    this.#live = tentative ? undefined : this.#newLive();
    this.#startedAt = performance.now();
  }

  write(bytes: Uint8Array): void {
    if (bytes.length === 0 || this.#waiting.ended) return;
    this.#transcript.resize(this.#pane.state.cols, this.#pane.state.rows);
    this.#transcript.write(bytes);
    this.#atLineStart = bytes.at(-1) === 0x0a;
    const text = this.#live?.convert(bytes);
    if (text) failing(this.#waiting, () => this.#options.onOutput?.(text))();
  }

  markIncomplete(): void {
    this.#incomplete = true;
  }

  /** Output is being skipped. The listener makes the mirror's next seed fetch tmux's history too. */
  gap(): void {
    this.#incomplete = true;
    this.#mirror.off('replaced', this.#resume).once('replaced', this.#resume);
  }

  /** The stream may have stopped short of the program's end, which the dead pane then still shows. */
  async recover({ started = true } = {}): Promise<void> {
    this.#incomplete = true;
    const text = await history(this.#pane, { lines: RECOVERED_LINES }).catch(() =>
      this.#mirror.lines().main.join('\n'),
    );
    // tmux writes this on the last row of a pane that it keeps.
    const lines = text.replace(/\n*^Pane is dead \(.*$/m, '').split('\n');
    // With neither a start nor a heading, the lines are from before the command.
    if (started || this.#afterHeading(lines) > 0) this.#catchUp(lines);
  }

  result(exitCode: number): RunResult {
    const { text, truncated } = this.#written?.read() ?? { text: '', truncated: false };
    return {
      output: text,
      exitCode,
      durationMs: Math.ceil(performance.now() - this.#startedAt),
      truncated: truncated || this.#incomplete,
      paneId: this.#pane.id,
    };
  }

  readonly #resume = ({ history, after }: Replacement): void => {
    const above = Array.from({ length: after.cursorLine }, (_, index) => after.main[index] ?? '');
    this.#catchUp([...history, ...above, after.alternate ? '' : this.#mirror.text().beforeCursor]);
    if (after.alternate) this.#transcript.write(Buffer.from(ALTERNATE_SCREEN));
  };

  /** Adds whatever tmux shows beyond the output so far. */
  #catchUp(shown: readonly string[]): void {
    const { text } = this.#transcript.read();
    const lines = text === '' ? [] : text.replace(SGR, '').split('\n');
    const recent = lines.slice(lines.lastIndexOf(SKIPPED) + 1);
    const count = lines.filter((line) => line !== SKIPPED).length;
    const start = this.#afterHeading(shown);
    const at =
      count > 0 ? lastStreamedLine(shown, start, { recent, first: lines[0] ?? '', count }) : undefined;

    const rest = shown.slice(at === undefined ? start : at + 1);
    let added = RESET;
    if (at !== undefined && !this.#atLineStart) added += completion(recent.at(-1) ?? '', shown[at] ?? '');
    if (rest.length > 0 && !this.#atLineStart) added += '\r\n';
    // Lines that have left tmux's history are lost, and those that have not have lost their styles and tabs.
    if (rest.some(Boolean) && (count > 0 || shown.length >= this.#pane.state.rows)) added += `${SKIPPED}\r\n`;
    const wasAtLineStart = this.#atLineStart;
    added += rest.join('\r\n');
    this.write(Buffer.from(added));
    if (added === RESET) this.#atLineStart = wasAtLineStart;
  }

  #afterHeading(lines: readonly string[]): number {
    const heading = this.#heading;
    return heading ? lines.findLastIndex((line) => line.endsWith(heading)) + 1 : 0;
  }

  #newLive(): PrintedText | undefined {
    const { colors = false, onOutput } = this.#options;
    return onOutput && new PrintedText(colors);
  }

  /** It is made on first use, since many commands print nothing. */
  get #transcript(): Transcript {
    const { colors, maxOutput } = this.#options;
    const { cols, rows } = this.#pane.state;
    const limit = maxOutput && Math.min(maxOutput, LARGEST_MAX_OUTPUT);
    this.#written ??= new Transcript({ cols, rows, colors, limit });
    return this.#written;
  }
}

/** What to print to turn an unfinished line into the one that tmux shows. */
function completion(streamed: string, shown: string): string {
  if (streamed.trimEnd() === shown.trimEnd()) return '';
  return shown.startsWith(streamed) ? shown.slice(streamed.length) : `\r\x1b[K${shown}`;
}
