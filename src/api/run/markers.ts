/** The private OSC that carries a run's markers: `ESC ] 7771 ; nonce ; event ; pid ; value BEL`. */
export const MARKER_CODE = 7771;

/**
 * - `feed`: the shell is silently reading a script; the value tells its syntax.
 * - `start`: what follows is output. If it has a value, `set -x` is on, and `traced` ends the wrapper's own trace.
 * - `end`: the command has ended, and the value is its status. `exit` is the same for a shell that is leaving.
 * - `prompt`: a prompt is about to be drawn; the value is still the status of the last run.
 * - `ready`: a shell without a line editor has drawn its prompt.
 */
export interface Marker {
  readonly nonce: string;
  readonly event: string;
  readonly pid: number;
  readonly value: string;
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
const FIELDS = /^(\w+);(\w+);(\d*);([\d\\]*)$/;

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
