import type { TerminalSignal } from './types.ts';

const BEL = 0x07;
const CAN = 0x18;
const SUB = 0x1a;
const ESC = 0x1b;
const BACKSLASH = 0x5c;

/** The longest OSC that becomes a signal; a longer one is swallowed. tmux has the same limit. */
const MAX_STRING_BYTES = 1024 * 1024;
/** No sequence that tmux acts on is this long, so a longer one need not be kept whole. */
const MAX_HELD_BYTES = 256;
/** tmux gives up on a string whose end has not come by then. */
const STRING_TIMEOUT_MS = 5000;

const ENVELOPE = 'tmux;';
const NOTHING = new Uint8Array(0);

type StringKind = 'osc' | 'dcs' | 'ignored';

/** By the byte after ESC: OSC, DCS, then APC, SOS, PM and screen's window title. */
const STRING_KINDS = new Map<number, StringKind>([
  [0x5d, 'osc'],
  [0x50, 'dcs'],
  [0x5f, 'ignored'],
  [0x58, 'ignored'],
  [0x5e, 'ignored'],
  [0x6b, 'ignored'],
]);

/** Openings of strings that no terminal acts on, and that end as each kind does. */
const SWALLOWING = { osc: '\x1b]999999;', dcs: '\x1bPz', ignored: '\x1b^' };

interface FilterSink {
  /** Whole characters and whole sequences only. */
  draw(bytes: Uint8Array): void;
  signal(signal: TerminalSignal): void;
}

/**
 * Splits a program's output, as tmux would, into what draws and what only signals.
 * An unfinished character or sequence waits here, so that the screen can be replaced between any two chunks.
 */
export class SequenceFilter {
  readonly #sink: FilterSink;
  readonly #inEnvelope: boolean;
  #held = NOTHING;
  #string: StringKind | undefined;
  #body: Uint8Array[] = [];
  #bodyBytes = 0;
  #openedAt = 0;

  constructor(sink: FilterSink, inEnvelope = false) {
    this.#sink = sink;
    this.#inEnvelope = inEnvelope;
  }

  /** What puts another terminal in the middle of the same sequence, though not of a character. */
  get unfinished(): string {
    const held = this.#held[0] === ESC ? Buffer.from(this.#held).toString() : '';
    return (this.#string ? SWALLOWING[this.#string] : '') + held;
  }

  reset(): void {
    this.#held = NOTHING;
    this.#takeBody();
  }

  push(chunk: Uint8Array): void {
    if (this.#string && performance.now() - this.#openedAt > STRING_TIMEOUT_MS) this.reset();
    const data = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : chunk;
    this.#held = NOTHING;
    let at = 0;
    while (at < data.length) {
      if (!this.#string) at = this.#readText(data, at);
      else at = this.#string === 'dcs' ? this.#readDcs(data, at) : this.#readString(data, at);
    }
  }

  /** Draws up to the next bell or string, and gives the offset after its opening. */
  #readText(data: Uint8Array, from: number): number {
    let lastEscape = -1;
    for (let at = from; at < data.length; at++) {
      const byte = data[at] as number;
      if (byte > ESC) continue;
      if (byte === BEL && (lastEscape < 0 || isWholeSequence(data, lastEscape, at))) {
        this.#draw(data, from, at + 1);
        this.#sink.signal({ type: 'bell' });
        return at + 1;
      }
      if (byte !== ESC) continue;
      lastEscape = at;
      const next = data[at + 1] ?? 0;
      const kind = next === 0x5b ? undefined : STRING_KINDS.get(next);
      if (!kind) continue;
      this.#draw(data, from, at);
      this.#string = kind;
      this.#openedAt = performance.now();
      return at + 2;
    }
    const unfinished = lastEscape >= 0 && !isWholeSequence(data, lastEscape, data.length);
    const end = unfinished ? lastEscape : endOfWholeCharacters(data, from);
    this.#draw(data, from, end);
    this.#hold(data, end);
    return data.length;
  }

  /** Any ESC ends these strings, and then begins a sequence of its own, usually ST. */
  #readString(data: Uint8Array, from: number): number {
    const isOsc = this.#string === 'osc';
    for (let at = from; at < data.length; at++) {
      const byte = data[at];
      if (byte !== ESC && byte !== CAN && byte !== SUB && !(isOsc && byte === BEL)) continue;
      this.#keep(data, from, at);
      const body = this.#takeBody();
      if (isOsc) this.#signalOsc(body);
      return byte === ESC ? at : at + 1;
    }
    this.#keep(data, from, data.length);
    return data.length;
  }

  /** Only ST ends a DCS; ESC quotes any other byte. */
  #readDcs(data: Uint8Array, from: number): number {
    const at = data.indexOf(ESC, from);
    this.#keep(data, from, at < 0 ? data.length : at);
    if (at < 0) return data.length;
    if (at + 1 === data.length) this.#hold(data, at);
    else if (data[at + 1] === BACKSLASH) this.#openEnvelope(this.#takeBody());
    else this.#keep(data, at + 1, at + 2);
    return at + 2;
  }

  #signalOsc(body: Buffer): void {
    const text = body.toString();
    const match = /^(\d{1,9})(?:;|$)/.exec(text);
    if (match)
      this.#sink.signal({ type: 'osc', code: Number(match[1]), payload: text.slice(match[0].length) });
  }

  #openEnvelope(body: Buffer): void {
    if (this.#inEnvelope || body.toString('latin1', 0, ENVELOPE.length) !== ENVELOPE) return;
    const sink: FilterSink = { draw: () => {}, signal: (signal) => this.#sink.signal(signal) };
    new SequenceFilter(sink, true).push(body.subarray(ENVELOPE.length));
  }

  #draw(data: Uint8Array, from: number, to: number): void {
    if (to > from) this.#sink.draw(to - from === data.length ? data : data.subarray(from, to));
  }

  #hold(data: Uint8Array, from: number): void {
    if (from < data.length) this.#held = Uint8Array.from(data.subarray(from, from + MAX_HELD_BYTES));
  }

  #keep(data: Uint8Array, from: number, to: number): void {
    if (this.#string === 'ignored' || to === from) return;
    this.#bodyBytes += to - from;
    if (this.#bodyBytes > MAX_STRING_BYTES) this.#body = [];
    else this.#body.push(Buffer.from(data.subarray(from, to)));
  }

  #takeBody(): Buffer {
    const body = Buffer.concat(this.#body);
    this.#string = undefined;
    this.#body = [];
    this.#bodyBytes = 0;
    return body;
  }
}

/** Whether the sequence whose ESC is at `start` ends before `end`. */
function isWholeSequence(data: Uint8Array, start: number, end: number): boolean {
  const isCsi = data[start + 1] === 0x5b;
  const lowestFinal = isCsi ? 0x40 : 0x30;
  for (let at = start + (isCsi ? 2 : 1); at < end; at++) {
    const byte = data[at] as number;
    if ((byte >= lowestFinal && byte < 0x7f) || byte === CAN || byte === SUB) return true;
  }
  return false;
}

function endOfWholeCharacters(data: Uint8Array, from: number): number {
  for (let at = data.length - 1; at >= Math.max(from, data.length - 3); at--) {
    const byte = data[at] as number;
    if (byte < 0x80) break;
    if (byte < 0xc0) continue;
    const size = byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2;
    return at + size > data.length ? at : data.length;
  }
  return data.length;
}
