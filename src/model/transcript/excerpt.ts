const LINE_FEED = 0x0a;
const NOTHING = Buffer.alloc(0);
const SMALLEST_BUFFER = 256;

/** Room kept for the notice between head and tail, so that the whole stays within the limit. */
const NOTICE_BYTES = 48;

/** How far a cut moves to fall between two lines. */
const LINE_SEARCH_BYTES = 1024;

/** The head and the tail of a stream of bytes: all of it up to `limit`, in 1.5 times that much memory. */
export class Excerpt {
  /** After `reserve`, a writer fills this from `length` on and then moves `length`. */
  bytes: Buffer = NOTHING;
  length = 0;
  readonly #limit: number;
  readonly #half: number;
  #dropped = 0;

  constructor(limit: number) {
    this.#limit = limit;
    this.#half = Math.ceil(limit / 2);
  }

  /** How many bytes were written, kept or not. */
  get total(): number {
    return this.length + this.#dropped;
  }

  get truncated(): boolean {
    return this.total > this.#limit;
  }

  reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.#makeRoom(count);
  }

  write(data: Uint8Array): void {
    const step = Math.max(this.#half, SMALLEST_BUFFER);
    for (let start = 0; start < data.length; start += step) {
      const piece = data.length > step ? data.subarray(start, start + step) : data;
      this.reserve(piece.length);
      this.bytes.set(piece, this.length);
      this.length += piece.length;
    }
  }

  writeText(text: string): void {
    this.reserve(Buffer.byteLength(text));
    this.length += this.bytes.write(text, this.length);
  }

  clear(): void {
    this.bytes = NOTHING;
    this.length = 0;
    this.#dropped = 0;
  }

  /** What is kept. Bytes are missing between the two unless `tail` is empty. */
  parts(): { head: Buffer; tail: Buffer } {
    const split = this.#dropped > 0 ? this.#half : this.length;
    return { head: this.bytes.subarray(0, split), tail: this.bytes.subarray(split, this.length) };
  }

  /** The bytes and `ending`, less the last `trim`, as text. Past the limit, a line says how much is missing. */
  text(ending: Uint8Array = NOTHING, trim = 0): { text: string; truncated: boolean } {
    const kept = this.bytes.subarray(0, this.length);
    const joined = ending.length > 0 ? Buffer.concat([kept, ending]) : kept;
    const all = joined.subarray(0, joined.length - trim);
    const total = all.length + this.#dropped;
    if (total <= this.#limit) return { text: all.toString(), truncated: false };

    const share = Math.max(0, Math.floor((this.#limit - NOTICE_BYTES) / 2));
    const head = all.subarray(0, endOfHead(all, share));
    const tail = all.subarray(startOfTail(all, all.length - share));
    const notice = `[... ${total - head.length - tail.length} bytes left out ...]`;
    return { text: `${head}\n${notice}\n${tail}`, truncated: true };
  }

  #makeRoom(count: number): void {
    const largest = 3 * this.#half;
    const excess = this.length - 2 * this.#half;
    if (this.length + count > largest && excess > 0) {
      this.bytes.copyWithin(this.#half, this.#half + excess, this.length);
      this.length -= excess;
      this.#dropped += excess;
    }
    if (this.length + count <= this.bytes.length) return;
    const doubled = Math.min(2 * this.bytes.length, largest);
    // Not from the shared pool, where a few bytes would pin a whole slab.
    const grown = Buffer.allocUnsafeSlow(Math.max(this.length + count, doubled, SMALLEST_BUFFER));
    this.bytes.copy(grown, 0, 0, this.length);
    this.bytes = grown;
  }
}

function endOfHead(bytes: Buffer, latest: number): number {
  const lineEnd = bytes.lastIndexOf(LINE_FEED, latest);
  if (lineEnd > 0 && latest - lineEnd <= LINE_SEARCH_BYTES) return lineEnd;
  let end = latest;
  while (end > 0 && isContinuation(bytes[end])) end--;
  return end;
}

function startOfTail(bytes: Buffer, earliest: number): number {
  const lineEnd = bytes.indexOf(LINE_FEED, earliest);
  if (lineEnd >= 0 && lineEnd - earliest <= LINE_SEARCH_BYTES) return lineEnd + 1;
  let start = earliest;
  while (isContinuation(bytes[start])) start++;
  return start;
}

function isContinuation(byte: number | undefined): boolean {
  return byte !== undefined && (byte & 0xc0) === 0x80;
}
