import { Csi } from './csi.ts';

/** Hears what a `Tokenizer` finds in a program's bytes. Whatever has no handler is skipped. */
export interface TokenSink {
  /** A stretch of printable ASCII. */
  ascii?(bytes: Uint8Array, start: number, end: number): void;
  /** Any other printable character. */
  character?(codePoint: number): void;
  /** Bytes that are not UTF-8. */
  invalid?(): void;
  /** A C0 control, such as a line feed. */
  control?(byte: number): void;
  /** A short sequence such as `ESC 7` or `ESC ( 0`, as `idOf` gives what follows the ESC. */
  escape?(id: number): void;
  csi?(csi: Csi): void;
  /** An operating system command, from its number on, such as `133;D;0`. */
  osc?(text: string): void;
  /** A device control string, with each doubled ESC made single. */
  dcs?(body: Buffer): void;
}

const BEL = 0x07;
const CAN = 0x18;
const SUB = 0x1a;
const ESC = 0x1b;
const SPACE = 0x20;
const BACKSLASH = 0x5c;
const DEL = 0x7f;
/** From DEL up to here lie the C1 controls, which tmux neither obeys nor shows. */
const FIRST_AFTER_C1 = 0xa0;

/** A longer OSC or DCS is swallowed. tmux has the same limit. */
const MAX_STRING_BYTES = 1024 * 1024;
/** tmux gives up on a string whose end has not come by then. */
const STRING_TIMEOUT_MS = 5000;
/** Below these, a UTF-8 sequence with that many further bytes is overlong. */
const SMALLEST_CODE_POINT = [0, 0x80, 0x800, 0x10000];

/** From `osc` on, the tokenizer is inside a string. */
const State = { text: 0, escape: 1, csi: 2, osc: 3, ignoredString: 4, dcs: 5, dcsEscape: 6 } as const;
type State = (typeof State)[keyof typeof State];

/** The state that each byte after ESC leads to. */
const OPENED_BY = new Map<number, State>([
  [0x5b, State.csi], // [
  [0x5d, State.osc], // ]
  [0x50, State.dcs], // P
  [0x58, State.ignoredString], // X: start of string
  [0x5e, State.ignoredString], // ^: privacy message
  [0x5f, State.ignoredString], // _: application program command
  [0x6b, State.ignoredString], // k: GNU screen's window title
]);

/** For each kind of string, the opening of one that ends the same way and that no terminal acts on. */
const HARMLESS_OPENING: Partial<Record<State, string>> = {
  [State.osc]: '\x1b]999999;',
  [State.ignoredString]: '\x1b^',
  [State.dcs]: '\x1bPz',
  [State.dcsEscape]: '\x1bPz\x1b',
};

/** Splits a program's bytes into text, controls and escape sequences as tmux does. A chunk may end anywhere. */
export class Tokenizer {
  readonly #sink: TokenSink;
  readonly #csi = new Csi();
  #state: State = State.text;
  /** What has followed the ESC of a short sequence so far, packed as by `idOf`. */
  #intermediates = 0;
  #codePoint = 0;
  #missingBytes = 0;
  #smallestCodePoint = 0;
  #stringParts: Buffer[] = [];
  #stringBytes = 0;
  #stringOpenedAt = 0;

  constructor(sink: TokenSink) {
    this.#sink = sink;
  }

  /** What puts another terminal in the middle of the same escape sequence. Empty between sequences. */
  get unfinished(): string {
    if (this.#state === State.csi) return `\x1b[${this.#csi.text}`;
    if (this.#state !== State.escape) return HARMLESS_OPENING[this.#state] ?? '';
    return this.#intermediates ? `\x1b${String.fromCharCode(this.#intermediates & 0xff)}` : '\x1b';
  }

  /** Drops an unfinished character or sequence. */
  reset(): void {
    this.#missingBytes = 0;
    this.#endString();
  }

  write(bytes: Uint8Array): void {
    if (this.#state >= State.osc && performance.now() - this.#stringOpenedAt > STRING_TIMEOUT_MS)
      this.reset();
    for (let at = 0; at < bytes.length; ) {
      const state = this.#state;
      if (state === State.text) at = this.#readText(bytes, at);
      else if (state <= State.csi) at = this.#readSequence(bytes, at);
      else at = state >= State.dcs ? this.#readDcs(bytes, at) : this.#readString(bytes, at);
    }
  }

  /** Like the other readers, gives the offset of the first byte that it has not read. */
  #readText(bytes: Uint8Array, from: number): number {
    const sink = this.#sink;
    const { length } = bytes;
    for (let at = from; at < length; ) {
      const start = at++;
      const byte = bytes[start] as number;
      if (byte > DEL) {
        this.#decode(byte);
        continue;
      }
      if (this.#missingBytes > 0) this.#abandonCharacter();
      if (byte === ESC) {
        this.#beginEscape();
        return at;
      }
      if (byte < SPACE) sink.control?.(byte);
      else if (byte < DEL) {
        while (at < length && (bytes[at] as number) >= SPACE && (bytes[at] as number) < DEL) at++;
        sink.ascii?.(bytes, start, at);
      }
    }
    return length;
  }

  /** Inside a sequence, controls still act, and anything from DEL up is skipped. */
  #readSequence(bytes: Uint8Array, from: number): number {
    const inCsi = this.#state === State.csi;
    const lowestFinal = inCsi ? 0x40 : 0x30;
    for (let at = from; at < bytes.length; ) {
      const byte = bytes[at++] as number;
      if (byte >= DEL) continue;
      if (byte >= SPACE && byte < lowestFinal) {
        if (inCsi) this.#csi.add(byte);
        else this.#intermediates = (this.#intermediates << 8) | byte;
        continue;
      }
      if (byte === ESC) this.#beginEscape();
      else if (byte < SPACE) {
        if (byte === CAN || byte === SUB) this.#state = State.text;
        this.#sink.control?.(byte);
      } else if (inCsi) {
        this.#state = State.text;
        if (this.#csi.end(byte)) this.#sink.csi?.(this.#csi);
      } else this.#endEscape(byte);
      return at;
    }
    return bytes.length;
  }

  #beginEscape(): void {
    this.#state = State.escape;
    this.#intermediates = 0;
  }

  #endEscape(final: number): void {
    const state = (this.#intermediates === 0 && OPENED_BY.get(final)) || State.text;
    this.#state = state;
    if (state === State.csi) this.#csi.begin();
    else if (state === State.text) this.#sink.escape?.((this.#intermediates << 8) | final);
    else this.#stringOpenedAt = performance.now();
  }

  /** Any ESC ends an OSC or an ignored string, and then begins a sequence of its own, usually `ESC \`. */
  #readString(bytes: Uint8Array, from: number): number {
    const isOsc = this.#state === State.osc;
    let at = from;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === ESC || byte === CAN || byte === SUB || (isOsc && byte === BEL)) break;
    }
    if (isOsc && this.#sink.osc) this.#keep(bytes, from, at);
    if (at === bytes.length) return at;
    const body = this.#endString();
    if (isOsc && body) this.#sink.osc?.(body.toString());
    return bytes[at] === ESC ? at : at + 1;
  }

  /** Only `ESC \` ends a DCS, and ESC quotes any other byte: tmux's passthrough envelope holds whole sequences. */
  #readDcs(bytes: Uint8Array, from: number): number {
    const quoted = this.#state === State.dcsEscape;
    if (quoted && bytes[from] === BACKSLASH) {
      const body = this.#endString();
      if (body) this.#sink.dcs?.(body);
      return from + 1;
    }
    const nextEscape = bytes.indexOf(ESC, quoted ? from + 1 : from);
    if (this.#sink.dcs) this.#keep(bytes, from, nextEscape < 0 ? bytes.length : nextEscape);
    this.#state = nextEscape < 0 ? State.dcs : State.dcsEscape;
    return nextEscape < 0 ? bytes.length : nextEscape + 1;
  }

  #keep(bytes: Uint8Array, from: number, to: number): void {
    this.#stringBytes += to - from;
    if (this.#stringBytes > MAX_STRING_BYTES) this.#stringParts = [];
    else if (to > from) this.#stringParts.push(Buffer.from(bytes.subarray(from, to)));
  }

  /** Gives what was kept of the string, if anything. */
  #endString(): Buffer | undefined {
    const parts = this.#stringParts;
    this.#state = State.text;
    this.#stringParts = [];
    this.#stringBytes = 0;
    return parts.length > 1 ? Buffer.concat(parts) : parts[0];
  }

  #decode(byte: number): void {
    if (byte < 0xc0 && this.#missingBytes > 0) {
      this.#codePoint = (this.#codePoint << 6) | (byte & 0x3f);
      if (--this.#missingBytes === 0) this.#endCharacter(this.#codePoint);
      return;
    }
    if (this.#missingBytes > 0) this.#abandonCharacter();
    if (byte < 0xc2 || byte > 0xf4) {
      this.#sink.invalid?.();
      return;
    }
    this.#missingBytes = byte < 0xe0 ? 1 : byte < 0xf0 ? 2 : 3;
    this.#smallestCodePoint = SMALLEST_CODE_POINT[this.#missingBytes] as number;
    this.#codePoint = byte & (0x3f >> this.#missingBytes);
  }

  #endCharacter(codePoint: number): void {
    const isSurrogate = codePoint >= 0xd800 && codePoint <= 0xdfff;
    if (codePoint < this.#smallestCodePoint || codePoint > 0x10ffff || isSurrogate) this.#sink.invalid?.();
    else if (codePoint >= FIRST_AFTER_C1) this.#sink.character?.(codePoint);
  }

  #abandonCharacter(): void {
    this.#missingBytes = 0;
    this.#sink.invalid?.();
  }
}
