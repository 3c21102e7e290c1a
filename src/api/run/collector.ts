import { PanewireError } from '../../control/errors.ts';
import type { ScreenText } from '../../model/screen/types.ts';
import { PrintedText } from '../../model/transcript/printed-text.ts';
import { Transcript } from '../../model/transcript/transcript.ts';
import type { PaneContext } from '../pane-context.ts';
import { assertDuration } from '../wait.ts';
import type { RunOptions, RunResult } from './types.ts';

/** Smaller leaves no room for a head, a tail and the line between them; larger is more than a string holds. */
const SMALLEST_MAX_OUTPUT = 64;
const LARGEST_MAX_OUTPUT = 256 * 1024 * 1024;

/** More than a screen holds. */
const COMPARED_CHARACTERS = 64 * 1024;

const SKIPPED = '[... output skipped ...]';

export function assertRunOptions({ timeout, maxOutput, onOutput }: RunOptions): void {
  if (timeout !== undefined) assertDuration('timeout', timeout);
  if (onOutput !== undefined && typeof onOutput !== 'function')
    throw new PanewireError('INVALID_ARGUMENT', `onOutput must be a function, not ${String(onOutput)}.`);
  if (maxOutput === undefined || (typeof maxOutput === 'number' && maxOutput >= SMALLEST_MAX_OUTPUT)) return;
  const message = `maxOutput must be ${SMALLEST_MAX_OUTPUT} or more bytes, not ${String(maxOutput)}.`;
  throw new PanewireError('INVALID_ARGUMENT', message);
}

/** Gathers one command's output: live for its caller, and rendered for its result. */
export class Collector {
  readonly #pane: PaneContext;
  readonly #options: RunOptions;
  readonly #fail: (reason: unknown) => void;
  readonly #heading: string | undefined;
  #live: PrintedText | undefined;
  #transcript: Transcript;
  #startedAt = performance.now();
  #incomplete = false;
  #inGap = false;

  /** `fail` gets whatever the caller's `onOutput` throws. On screen, a line ending in `heading` precedes the output. */
  constructor(pane: PaneContext, options: RunOptions, fail: (reason: unknown) => void, heading?: string) {
    this.#heading = heading;
    this.#pane = pane;
    this.#options = options;
    this.#fail = fail;
    this.#transcript = this.#newTranscript();
  }

  /** The command starts now. `tentative`: it will probably start again, so its caller hears nothing yet. */
  restart(tentative = false): void {
    this.#transcript = this.#newTranscript();
    if (tentative) this.#live = undefined;
    this.#startedAt = performance.now();
  }

  write(bytes: Uint8Array): void {
    this.#transcript.resize(this.#pane.state.cols, this.#pane.state.rows);
    this.#transcript.write(bytes);
    const text = this.#live?.convert(bytes);
    try {
      if (text) this.#options.onOutput?.(text);
    } catch (error) {
      this.#fail(error);
    }
  }

  /** Output is being skipped. */
  gap(): void {
    this.#incomplete = true;
    if (this.#inGap) return;
    this.#inGap = true;
    // The stream may have been cut anywhere: leave any sequence, style and alternate screen.
    this.write(Buffer.from(`\x1b\\\x18\x1b[?1049l\x1b[0m\r\n${SKIPPED}\r\n`));
  }

  /** Goes on after a gap, from what the screen shows. */
  resume(screen: ScreenText): void {
    if (!this.#inGap) return;
    this.#inGap = false;
    this.write(Buffer.from(this.#shownOutput(screen).replaceAll('\n', '\r\n')));
  }

  /** The stream may have stopped short of the program's end, which the dead pane's screen then has. */
  recover(screen: ScreenText, { started = true } = {}): void {
    this.#incomplete = true;
    // With neither a start nor a heading, the screen is from before the command.
    if (!started && this.#afterHeading(linesToCursor(screen)) === 0) return;
    const squash = (text: string): string => text.replace(/\s+|\x1b\[[\d;:]*m/g, '');
    const shown = this.#shownOutput(screen).trimEnd();
    const streamed = this.#transcript.read().text.slice(-COMPARED_CHARACTERS);
    if (squash(streamed).endsWith(squash(shown.slice(shown.lastIndexOf('\n') + 1)))) return;
    if (streamed !== '') this.gap();
    this.write(Buffer.from(shown.replaceAll('\n', '\r\n')));
  }

  /** The unfinished line is a prompt, not output. */
  dropLastLine(): void {
    this.#transcript.write(Buffer.from('\r\x1b[K'));
  }

  result(exitCode: number): RunResult {
    const { text, truncated } = this.#transcript.read();
    return {
      output: text,
      exitCode,
      durationMs: Math.ceil(performance.now() - this.#startedAt),
      truncated: truncated || this.#incomplete,
      paneId: this.#pane.id,
    };
  }

  #shownOutput(screen: ScreenText): string {
    const lines = linesToCursor(screen);
    return lines.slice(this.#afterHeading(lines)).join('\n');
  }

  #afterHeading(lines: string[]): number {
    const heading = this.#heading;
    return heading ? lines.findLastIndex((line) => line.endsWith(heading)) + 1 : 0;
  }

  #newTranscript(): Transcript {
    const { colors = false, maxOutput, onOutput } = this.#options;
    const { cols, rows } = this.#pane.state;
    this.#live = onOutput && new PrintedText(colors);
    return new Transcript({
      cols,
      rows,
      colors,
      limit: maxOutput && Math.min(maxOutput, LARGEST_MAX_OUTPUT),
    });
  }
}

function linesToCursor({ rows, wrapped, cursor, beforeCursor }: ScreenText): string[] {
  const lines: string[] = [];
  for (let y = 0; y <= cursor.y; y++) lines.push((wrapped[y] ? (lines.pop() ?? '') : '') + (rows[y] ?? ''));
  // tmux writes this on the last row of a pane that it keeps.
  lines[lines.length - 1] = beforeCursor.startsWith('Pane is dead') ? '' : beforeCursor;
  return lines;
}
