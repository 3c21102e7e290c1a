import { digitAt, startsWith } from './block-delimiter.ts';
import type { Output } from './messages.ts';

const PLAIN = Buffer.from('%output %');
const EXTENDED = Buffer.from('%extended-output %');
const SPACE = 0x20;
const COLON = 0x3a;
const BACKSLASH = 0x5c;

/** Decoded bytes are cut from slabs of this size: an allocation for each line costs more than decoding it. */
const SLAB_BYTES = 64 * 1024;

/** Reads `%output` and `%extended-output` lines. Nearly every byte passes here, so it makes no strings. */
export class OutputDecoder {
  #slab = new Uint8Array(0);
  #slabBuffer = this.#slab.buffer;
  #used = 0;
  #paneNumber = -1;
  #paneId = '';
  /** Where the last `#readNumber` stopped. */
  #position = 0;

  /** The message in `bytes` from `start` to `end`, unless that is some other line. */
  decode(bytes: Uint8Array, start: number, end: number): Output | undefined {
    const prefix = bytes[start + 1] === PLAIN[1] ? PLAIN : EXTENDED;
    if (!startsWith(bytes, start, prefix)) return undefined;

    const pane = this.#readNumber(bytes, start + prefix.length);
    if (pane < 0) return undefined;
    if (pane !== this.#paneNumber) {
      this.#paneNumber = pane;
      this.#paneId = `%${pane}`;
    }
    const paneId = this.#paneId;
    if (prefix === PLAIN) return { type: 'output', paneId, data: this.#unescape(bytes, this.#position, end) };

    const ageMs = this.#readNumber(bytes, this.#position);
    // Later versions may add fields before the colon.
    let colon = this.#position;
    while (colon < end && bytes[colon] !== COLON) colon++;
    if (ageMs < 0 || colon >= end) return undefined;
    return { type: 'output', paneId, data: this.#unescape(bytes, Math.min(colon + 2, end), end), ageMs };
  }

  /** Digits and then a space; -1 for anything else. */
  #readNumber(bytes: Uint8Array, start: number): number {
    let value = 0;
    let at = start;
    for (let digit = digitAt(bytes, at); digit >= 0 && digit <= 9; digit = digitAt(bytes, ++at)) {
      value = value * 10 + digit;
    }
    this.#position = at + 1;
    return at > start && bytes[at] === SPACE ? value : -1;
  }

  #unescape(bytes: Uint8Array, start: number, end: number): Uint8Array {
    if (this.#used + end - start > this.#slab.length) {
      this.#slab = new Uint8Array(Math.max(SLAB_BYTES, end - start));
      this.#slabBuffer = this.#slab.buffer;
      this.#used = 0;
    }
    const first = this.#used;
    this.#used = unescapeInto(this.#slab, first, bytes, start, end);
    return new Uint8Array(this.#slabBuffer, first, this.#used - first);
  }
}

/** Copies bytes, turning each `\ooo` into one; gives the position after the last one written. */
function unescapeInto(
  target: Uint8Array,
  offset: number,
  bytes: Uint8Array,
  start: number,
  end: number,
): number {
  let to = offset;
  for (let at = start; at < end; at++) {
    let byte = bytes[at] as number;
    if (byte === BACKSLASH && at + 3 < end) {
      byte = (digitAt(bytes, at + 1) << 6) | (digitAt(bytes, at + 2) << 3) | digitAt(bytes, at + 3);
      at += 3;
    }
    target[to++] = byte;
  }
  return to;
}
