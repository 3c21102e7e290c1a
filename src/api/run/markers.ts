/** The private OSC that carries a run's markers: `ESC ] 7771 ; nonce ; event ; pid ; value BEL`. */
const MARKER_CODE = 7771;

/** The payload of the marker after which a run's output begins. */
export const START_MARKER = new RegExp(`^${MARKER_CODE};\\w+;start;`);

/**
 * - `feed`: a loader is silently reading a script. `readFeed` reads the value.
 * - `start`: what follows is output. Under `set -x`, `traced` then ends the wrapper's own trace.
 * - `end`: the command has ended. `exit` is the same for a shell that is leaving.
 * - `prompt`: a prompt is about to be drawn. It repeats the last run's status, in case that run was interrupted.
 * - `answer`: the same, from a shell that was asked. The status is missing if that shell never had the run.
 */
export interface Marker {
  readonly nonce: string;
  readonly event: string;
  readonly pid: number;
  readonly value: string;
}

/** What a shell says as a command starts. */
export interface Start {
  readonly pid: number;
  readonly inBash: boolean;
  /** `set -x` is on. */
  readonly tracing: boolean;
  /** There are background jobs, whose end the shell may announce. */
  readonly hasJobs: boolean;
  /** `$!`: the pid of the last background job. */
  readonly lastJob: number | undefined;
}

/** What a command finds in `$?`, and in `PIPESTATUS` if the last command was a pipeline. */
export interface ShellStatus {
  readonly code: number;
  readonly pipeline: readonly number[];
}

/** What a shell says once a command has ended. */
export interface Ending {
  readonly exitCode: number | undefined;
  /** What the next command will find. */
  readonly left: ShellStatus;
  readonly lastJob: number | undefined;
  /** bash's `exit` has printed its own name. */
  readonly saidFarewell: boolean;
}

/** The value is `flags,$!`. */
export function readStart({ pid, value }: Marker): Start {
  const [flags = '', lastJob] = value.split(',');
  const has = (flag: string): boolean => flags.includes(flag);
  return {
    pid,
    inBash: has('b'),
    tracing: has('x'),
    hasJobs: has('j'),
    lastJob: Number(lastJob) || undefined,
  };
}

/** The value is `status,left,$!`, as in `0,0.1.0,4242` after `false | true`. An `exit` has `status,farewell`. */
export function readEnding(value: string): Ending {
  const [status = '', left = '', lastJob] = value.split(',');
  const [code = 0, ...pipeline] = left.split('.').map(Number);
  return {
    exitCode: status === '' ? undefined : exitCodeOf(Number(status)),
    left: { code, pipeline },
    lastJob: Number(lastJob) || undefined,
    saidFarewell: left === 'farewell',
  };
}

/** For a signal, ksh93 adds 256 to its number where other shells add 128. */
export function exitCodeOf(status: number): number {
  return status > 256 ? status - 128 : status;
}

export interface MarkerSink {
  /** Bytes between markers. */
  text(bytes: Buffer): void;
  marker(marker: Marker): void;
}

const OPENING = Buffer.from(`\x1b]${MARKER_CODE};`);
const BEL = 0x07;
const ESC = 0x1b;
const LONGEST_MARKER = 80;
const FIELDS = /^(\w+);(\w+);(\d*);([^\x1b]*)$/;

/** Finds markers in a pane's output, at any chunk boundary and even inside a sequence left unfinished. */
export class MarkerScanner {
  readonly #sink: MarkerSink;
  /** What may be the beginning of a marker. */
  #held: Buffer | undefined;

  constructor(sink: MarkerSink) {
    this.#sink = sink;
  }

  write(data: Uint8Array): void {
    const bytes = this.#held
      ? Buffer.concat([this.#held, data])
      : Buffer.from(data.buffer, data.byteOffset, data.length);
    let done = 0;
    let held = startOfCutOpening(bytes);
    for (let at = bytes.indexOf(OPENING); at >= 0; at = bytes.indexOf(OPENING, at + 1)) {
      const rest = bytes.subarray(at + OPENING.length, at + LONGEST_MARKER);
      const length = rest.indexOf(BEL);
      if (length < 0 && bytes.length - at < LONGEST_MARKER) held = Math.min(held, at);
      const marker = length < 0 ? undefined : parseMarker(rest.toString('latin1', 0, length));
      if (!marker) continue;
      if (at > done) this.#sink.text(bytes.subarray(done, at));
      done = at + OPENING.length + length + 1;
      this.#sink.marker(marker);
    }
    if (held > done) this.#sink.text(bytes.subarray(done, held));
    this.#held = held < bytes.length ? Buffer.from(bytes.subarray(held)) : undefined;
  }

  /** Output was skipped, so what was held leads nowhere. */
  reset(): void {
    this.#held = undefined;
  }
}

/** Reads what follows the OSC's code. */
function parseMarker(payload: string): Marker | undefined {
  const [, nonce, event, pid, value = ''] = FIELDS.exec(payload) ?? [];
  return nonce && event ? { nonce, event, pid: Number(pid), value } : undefined;
}

function startOfCutOpening(bytes: Buffer): number {
  for (let at = Math.max(0, bytes.length - OPENING.length + 1); at < bytes.length; at++) {
    if (bytes[at] === ESC && bytes.subarray(at).equals(OPENING.subarray(0, bytes.length - at))) return at;
  }
  return bytes.length;
}
