import { PanewireError } from '../../control/errors.ts';
import type { ScreenText } from '../../model/screen/types.ts';
import { PrintedText } from '../../model/transcript/printed-text.ts';
import { Transcript } from '../../model/transcript/transcript.ts';
import type { PaneContext } from '../pane-context.ts';
import { assertDuration } from '../wait.ts';
import type { RunOptions, RunResult } from './types.ts';

export const DEFAULT_RUN_MS = 10 * 60_000;

/** Smaller leaves no room for a head, a tail and the line between them; larger is more than a string holds. */
const SMALLEST_MAX_OUTPUT = 64;
const LARGEST_MAX_OUTPUT = 256 * 1024 * 1024;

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
  #live: PrintedText | undefined;
  #transcript: Transcript;
  #startedAt = performance.now();
  #incomplete = false;
  #inGap = false;

  /** `fail` gets whatever the caller's `onOutput` throws. */
  constructor(pane: PaneContext, options: RunOptions, fail: (reason: unknown) => void) {
    this.#pane = pane;
    this.#options = options;
    this.#fail = fail;
    this.#transcript = this.#newTranscript();
  }

  /** The command starts now. */
  restart(): void {
    this.#transcript = this.#newTranscript();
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

  /** Goes on after a gap from the screen, whose lines up to the one ending in `heading` are not the command's. */
  resume(screen: ScreenText, heading?: string): void {
    if (!this.#inGap) return;
    this.#inGap = false;
    const lines = linesToCursor(screen);
    const first = heading ? lines.findLastIndex((line) => line.endsWith(heading)) + 1 : 0;
    this.write(Buffer.from(lines.slice(first).join('\r\n')));
  }

  /** The unfinished line is a prompt, not output. */
  dropLastLine(): void {
    this.#transcript.write(Buffer.from('\r\x1b[K'));
  }

  result(exitCode: number, whole = true): RunResult {
    const { text, truncated } = this.#transcript.read();
    return {
      output: text,
      exitCode,
      durationMs: Math.round(performance.now() - this.#startedAt),
      truncated: truncated || this.#incomplete || !whole,
      paneId: this.#pane.id,
    };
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
