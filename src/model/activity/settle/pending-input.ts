import type { Sample, Verdict } from '../facts.ts';
import type { ForegroundJob } from '../probe.ts';
import { isRelayed, watchesTerminal } from '../programs.ts';

const CR = 13;
const LF = 10;
const TAB = 9;
const ESC = 27;
const DEL = 127;

/** Time for input to cross tmux and wake its reader, where the kernel does not count the bytes read. */
const CROSSING_MS = 15;
/** The wait for input that was read or echoed, when the screen has not answered as expected. */
const UNANSWERED_MS = 100;
/** A shell at its prompt all but always answers Enter with a newline, so it is worth a longer wait. */
const SHELL_NEWLINE_MS = 1500;
/** The wait for input that left no trace at all, as when a program ignores a key. */
const NO_TRACE_MS = 400;
/** The kernel says that a line has not been read yet. A loaded machine can take this long to deliver it. */
const UNREAD_MS = 3000;

/** Beyond a relay, the wait for the newline that answers Enter. Only a shell's silence is waited out for ever. */
const FAR_NEWLINE_MS = 5000;
/** The round trip of a relay's link, until one has been measured. */
const ASSUMED_LAG_MS = 700;
/** Round trips vary, so the answer to the last input is expected within this many measured ones. */
const LAG_MARGIN = 1.25;
/** Input with no answer after this many round trips was ignored by the far program. */
const IGNORED_AFTER_LAGS = 3;

/** What took the input: a shell's prompt, another line that ends in Enter, a password prompt, or a screen of keys. */
type Target = 'shell' | 'line' | 'password' | 'keys';

interface Reader {
  readonly pid: number;
  readonly bytesRead: number;
}

/** All the input since the pane was last settled, and the output that has followed it. */
interface Batch {
  /** When the first input that should make output was sent. */
  firstAt?: number;
  lastAt: number;
  bytes: number;
  enters: number;
  mayBeSwallowed: boolean;
  /** From `firstAt` to the first output. */
  lagMs?: number;
  newlines: number;
  outputSinceLast: boolean;
  newlineSinceLast: boolean;
  /** The terminal was last found to hold input that nobody has read. */
  isQueued?: boolean;
}

/**
 * Input that a pane has not dealt with yet. Until it has, a program found waiting may still be waiting from before.
 * Two things show that it has: the reader's count of bytes has grown, and the screen has answered. A relay such as
 * ssh reads at once, so beyond one only the screen's answer counts, and it may take a whole round trip.
 */
export class PendingInput {
  #batch: Batch | undefined;
  #reader: Reader | undefined;
  #target: Target = 'keys';
  #wasRelayed = false;
  /** The round trip of the last input that went through the present relay. */
  #lagMs: number | undefined;

  get isPending(): boolean {
    return this.#batch !== undefined;
  }

  /** No new line has answered Enter yet, so the cursor may still be on the line that was entered. */
  get awaitsNewline(): boolean {
    return this.#batch !== undefined && this.#batch.enters > 0 && this.#batch.newlines === 0;
  }

  note(data: Uint8Array, now: number): void {
    const { bytes = 0, enters = 0, newlines = 0, ...earlier }: Partial<Batch> = this.#batch ?? {};
    const isEchoed = this.#target !== 'password' || hasEnter(data);
    this.#batch = {
      firstAt: earlier.firstAt ?? (isEchoed ? now : undefined),
      lastAt: now,
      bytes: bytes + data.length,
      enters: enters + count(data, CR) + count(data, LF),
      mayBeSwallowed: earlier.mayBeSwallowed || data.some(isLineControl),
      lagMs: earlier.lagMs,
      newlines,
      outputSinceLast: false,
      newlineSinceLast: false,
    };
  }

  output(data: Uint8Array, now: number): void {
    const batch = this.#batch;
    if (!batch) return;
    if (batch.firstAt !== undefined) batch.lagMs ??= now - batch.firstAt;
    batch.outputSinceLast = true;
    batch.newlineSinceLast ||= data.includes(LF);
    if (batch.newlines < batch.enters) batch.newlines += count(data, LF);
  }

  /** How much longer to wait for a sign; 0 if the input has been dealt with, as of a sample that began at `now`. */
  remainingMs(sample: Sample, now: number): number {
    const batch = this.#batch;
    if (!batch) return 0;
    const holdMs = isRelayed(sample) ? this.#farHoldMs(batch) : this.#nearHoldMs(batch, sample.job);
    return Math.max(batch.lastAt + holdMs - now, 0);
  }

  /** Where the kernel counts no bytes, as on macOS, only the terminal's queue tells an unread line from an ignored one. */
  wantsQueueLength(sample: Sample, now: number): boolean {
    const batch = this.#batch;
    if (!batch?.enters || !sample.job || this.#reader || isRelayed(sample)) return false;
    return batch.isQueued === true || (!batch.outputSinceLast && this.remainingMs(sample, now) === 0);
  }

  noteQueueLength(bytes: number, now: number): void {
    const batch = this.#batch;
    if (!batch) return;
    // The program's time to answer starts when it reads.
    if (batch.isQueued && bytes === 0) batch.lastAt = now;
    batch.isQueued = bytes > 0;
  }

  /** Call once all input is dealt with. The next input is measured against this sample and its verdict. */
  settled(sample: Sample, verdict: Verdict): void {
    const relayed = isRelayed(sample);
    this.#lagMs = relayed && this.#wasRelayed ? (this.#batch?.lagMs ?? this.#lagMs) : undefined;
    this.#wasRelayed = relayed;
    this.#target = targetOf(sample, verdict);
    const { pid, bytesRead } = sample.job?.processes.findLast(watchesTerminal) ?? {};
    this.#reader = pid === undefined || bytesRead === undefined ? undefined : { pid, bytesRead };
    this.#batch = undefined;
  }

  /** Call when a run starts. Its marker shows that all input was read, and its command is the next reader. */
  runStarted(): void {
    this.#batch = undefined;
    this.#reader = undefined;
    this.#target = 'keys';
  }

  #nearHoldMs(batch: Batch, job: ForegroundJob | undefined): number {
    const wasRead = this.#wasRead(batch, job);
    const answered = batch.enters > 0 ? batch.newlineSinceLast : batch.outputSinceLast;
    if (wasRead === false && batch.enters > 0) return UNREAD_MS;
    if (this.#target === 'shell' && batch.enters > 0 && !answered) return SHELL_NEWLINE_MS;
    if (wasRead) return answered ? 0 : UNANSWERED_MS;
    if (answered) return CROSSING_MS;
    return batch.outputSinceLast ? UNANSWERED_MS : NO_TRACE_MS;
  }

  #farHoldMs({ enters, newlines, lagMs, outputSinceLast }: Batch): number {
    // Output that was already on its way makes this batch's round trip seem short, so the longer one counts.
    const measured = [lagMs, this.#lagMs].filter((each) => each !== undefined);
    const roundTripMs = measured.length > 0 ? Math.max(...measured) : ASSUMED_LAG_MS;
    const ignoredMs = NO_TRACE_MS + IGNORED_AFTER_LAGS * roundTripMs;
    if (this.#target !== 'keys' && enters > 0) {
      if (this.#target === 'shell' && !outputSinceLast) return Number.POSITIVE_INFINITY;
      if (newlines < enters) return FAR_NEWLINE_MS + ignoredMs;
    }
    return outputSinceLast ? CROSSING_MS + LAG_MARGIN * roundTripMs : ignoredMs;
  }

  #wasRead({ bytes, mayBeSwallowed, isQueued }: Batch, job: ForegroundJob | undefined): boolean | undefined {
    if (isQueued) return false;
    if (!job || !this.#reader) return undefined;
    const { pid, bytesRead } = this.#reader;
    const now = job.processes.find((each) => each.pid === pid)?.bytesRead;
    if (now === undefined) return true;
    return now - bytesRead >= (mayBeSwallowed ? 1 : bytes);
  }
}

export function hasEnter(data: Uint8Array): boolean {
  return data.includes(CR) || data.includes(LF);
}

function targetOf({ modes }: Sample, { state, question, program, agent }: Verdict): Target {
  if (question?.kind === 'password') return 'password';
  if (modes.alternate || !modes.cursorVisible || program !== undefined || agent) return 'keys';
  return state === 'idle' ? 'shell' : 'line';
}

function count(data: Uint8Array, byte: number): number {
  let found = 0;
  for (let at = data.indexOf(byte); at >= 0; at = data.indexOf(byte, at + 1)) found++;
  return found;
}

/** In line mode the kernel acts on these itself, so fewer bytes are read than were sent. */
function isLineControl(byte: number): boolean {
  return byte === DEL || (byte < 32 && byte !== CR && byte !== LF && byte !== TAB && byte !== ESC);
}
