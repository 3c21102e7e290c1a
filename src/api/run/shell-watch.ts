import { ignore } from '../../common/timing.ts';
import { bracketedPasteChange, SequenceParser } from '../../model/transcript/sequence-parser.ts';
import type { LivePane, PaneContext } from '../pane-context.ts';
import { type Marker, MarkerScanner, type MarkerSink } from './markers.ts';
import { type Syntax, syntaxOf } from './wrapper.ts';

/**
 * - `unknown`: no markers say; the shell in front may not have the helpers.
 * - `running`: the last run has not ended.
 * - `returning`: it has, and a prompt is on its way.
 * - `announced`: the prompt's hook has run, but its line editor has not started.
 * - `editing`, `reading`: at the prompt, in a line editor or in a plain read.
 */
type Phase = 'unknown' | 'running' | 'returning' | 'announced' | 'editing' | 'reading';

/** Follows a pane's markers from its first run on, to know without asking when its shell can take another. */
export class ShellWatch {
  /** Gets the current run's markers, and the bytes between them. */
  run: MarkerSink | undefined;
  syntax: Syntax = 'posix';
  /** The last run's loader is waiting for its script, or has had it. */
  loading = false;
  /** All of the last run has been typed. */
  entered = false;
  /** The last run has started, or its start may have been skipped. */
  started = false;
  /** Something else has been typed since the last run was, so the shell may be about to leave its prompt. */
  touched = false;
  /** A run has started a background job, whose end the shell will announce. */
  hasJobs = false;
  /** The last prompt that was seen with nothing typed after it. */
  barePrompt: string | undefined;
  readonly #live: LivePane;
  readonly #editor: SequenceParser;
  #phase: Phase = 'unknown';
  #since = 0;
  #nonce = '';
  /** The shell of the last run. */
  #pid: number | undefined;
  /** The tracker has been told that a run is under way. */
  #marked = false;

  constructor(pane: PaneContext, live: LivePane) {
    this.#live = live;
    const csi = (parameters: string, final: string): void =>
      this.#pasteMode(bracketedPasteChange(parameters, final));
    this.#editor = new SequenceParser({
      ascii: ignore,
      character: ignore,
      control: ignore,
      escape: ignore,
      csi,
    });
    const scanner = new MarkerScanner({
      text: (bytes) => this.#text(bytes),
      marker: (marker) => this.#marker(marker),
    });
    const forget = (): void => {
      scanner.reset();
      this.started = true;
      this.#enter('unknown');
    };
    live.mirror.on('output', (data) => scanner.write(data));
    live.mirror.on('gap', forget);
    pane.events.on('respawn', forget);
    pane.events.on('input', () => {
      this.touched = true;
    });
  }

  /** A shell that has the helpers is at its primary prompt. */
  get atPrompt(): boolean {
    return this.#phase === 'editing' || this.#phase === 'reading';
  }

  /** For how long a prompt has been on its way, if one is. */
  get promptDueMs(): number {
    const due = this.#phase === 'returning' || this.#phase === 'announced';
    return due ? performance.now() - this.#since : Number.POSITIVE_INFINITY;
  }

  /** A new run is about to be typed; all earlier markers are void. */
  expect(nonce: string): void {
    this.#nonce = nonce;
    this.#pid = undefined;
    this.loading = this.entered = this.started = false;
    this.#enter('unknown');
  }

  /** The run's shell is gone without a marker. */
  abandon(): void {
    this.#enter('unknown');
  }

  #text(bytes: Buffer): void {
    if (this.#phase === 'reading') this.#phase = 'unknown';
    else if (this.#phase === 'announced' || this.#phase === 'editing') this.#editor.write(bytes);
    this.run?.text(bytes);
  }

  #pasteMode(on: boolean | undefined): void {
    if (on === true && this.#phase === 'announced') this.#phase = 'editing';
    if (on === false && this.#phase === 'editing') this.#phase = 'unknown';
  }

  #marker(marker: Marker): void {
    const { nonce, event, pid } = marker;
    // A shell started by the run inherits the helpers if variables are exported, but has another pid.
    if (nonce !== this.#nonce || (this.#pid !== undefined && pid !== this.#pid)) return;
    if (event === 'start') {
      if (this.#pid !== undefined) return;
      this.#pid = pid;
      this.started = true;
    } else if (event === 'feed' && this.#pid === undefined) {
      this.syntax = syntaxOf(marker.value);
      this.loading = true;
    }
    const phase = PHASE_AFTER[event];
    // fish starts its editor before the hook.
    if (phase) this.#enter(phase === 'announced' && this.syntax === 'fish' ? 'editing' : phase);
    this.run?.marker(marker);
  }

  #enter(phase: Phase): void {
    this.#phase = phase;
    this.#since = performance.now();
    const running = phase === 'running';
    if (running === this.#marked) return;
    this.#marked = running;
    if (running) this.#live.tracker.runStarted();
    else this.#live.tracker.runEnded();
  }
}

const PHASE_AFTER: Record<string, Phase | undefined> = {
  start: 'running',
  end: 'returning',
  exit: 'returning',
  prompt: 'announced',
  ready: 'reading',
};
