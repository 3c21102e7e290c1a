import type { ForegroundJob } from './probe/types.ts';
import { attends } from './programs.ts';

const CR = 13;
const LF = 10;
const TAB = 9;
const ESC = 27;
const DEL = 127;

/** Without the kernel's count, time for input to cross tmux and wake its reader. */
const CROSSING_MS = 15;
/** Input was read, or echoed, but the screen did not answer as expected. */
const UNANSWERED_MS = 100;
/** A shell at its prompt all but always answers Enter with a newline, so it is worth a longer wait. */
const SHELL_NEWLINE_MS = 1500;
/** Input left no trace at all, as when a program ignores a key. */
const NO_TRACE_MS = 400;
/** The kernel says that a line has not been read yet. A loaded machine can take this long to deliver it. */
const UNREAD_MS = 3000;

interface Reader {
  readonly pid: number;
  readonly bytesRead: number;
}

/**
 * Input that a pane has not dealt with yet. Until it has, a program found waiting may still be waiting from before.
 * Two things show that it has: the reader's count of bytes has grown, and the screen has answered.
 */
export class PendingInput {
  lastAt = Number.NEGATIVE_INFINITY;
  isPending = false;
  #reader: Reader | undefined;
  #atShell = false;
  #bytes = 0;
  #hasEnter = false;
  #mayBeSwallowed = false;
  #output = false;
  #newline = false;

  note(data: Uint8Array, now: number): void {
    this.isPending = true;
    this.lastAt = now;
    this.#bytes += data.length;
    this.#hasEnter ||= hasEnter(data);
    this.#mayBeSwallowed ||= data.some(isLineControl);
    this.#output = false;
    this.#newline = false;
  }

  output(data: Uint8Array): void {
    if (!this.isPending) return;
    this.#output = true;
    this.#newline ||= data.includes(LF);
  }

  /** How much longer to wait for a sign; 0 if the input has been dealt with, as of a look that began at `now`. */
  remainingMs(job: ForegroundJob | undefined, now: number): number {
    return this.isPending ? Math.max(this.lastAt + this.#patienceMs(job) - now, 0) : 0;
  }

  /** All input so far is dealt with. The next is measured against this job. */
  clear(job: ForegroundJob | undefined, atShell = false): void {
    this.#atShell = atShell;
    const { pid, bytesRead } = job?.processes.findLast(attends) ?? {};
    this.#reader = pid === undefined || bytesRead === undefined ? undefined : { pid, bytesRead };
    this.isPending = this.#hasEnter = this.#mayBeSwallowed = false;
    this.#bytes = 0;
  }

  #patienceMs(job: ForegroundJob | undefined): number {
    const wasRead = this.#wasRead(job);
    const answered = this.#hasEnter ? this.#newline : this.#output;
    if (wasRead === false && this.#hasEnter) return UNREAD_MS;
    if (this.#atShell && this.#hasEnter && !answered) return SHELL_NEWLINE_MS;
    if (wasRead) return answered ? 0 : UNANSWERED_MS;
    if (answered) return CROSSING_MS;
    return this.#output ? UNANSWERED_MS : NO_TRACE_MS;
  }

  #wasRead(job: ForegroundJob | undefined): boolean | undefined {
    if (!job || !this.#reader) return undefined;
    const { pid, bytesRead } = this.#reader;
    const now = job.processes.find((each) => each.pid === pid)?.bytesRead;
    if (now === undefined) return true;
    return now - bytesRead >= (this.#mayBeSwallowed ? 1 : this.#bytes);
  }
}

export function hasEnter(data: Uint8Array): boolean {
  return data.includes(CR) || data.includes(LF);
}

/** In line mode the kernel acts on these itself, so fewer bytes are read than were sent. */
function isLineControl(byte: number): boolean {
  return byte === DEL || (byte < 32 && byte !== CR && byte !== LF && byte !== TAB && byte !== ESC);
}
