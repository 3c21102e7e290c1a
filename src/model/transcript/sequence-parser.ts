/** What a `SequenceParser` finds in a program's bytes. */
interface SequenceSink {
  /** A stretch of printable ASCII. */
  ascii(bytes: Uint8Array, start: number, end: number): void;
  /** Any other printable character. */
  character(codePoint: number): void;
  control(byte: number): void;
  /** `parameters` is everything between `ESC [` and the final character. */
  csi(parameters: string, final: string): void;
  /** What followed the ESC, such as `7` or `(0`. */
  escape(sequence: string): void;
  /** The start of an OSC's payload. */
  osc?(payload: string): void;
}

const BEL = 0x07;
const CAN = 0x18;
const SUB = 0x1a;
const ESC = 0x1b;
const DEL = 0x7f;
const REPLACEMENT = 0xfffd;

/** Longer than any real parameter list; it bounds what an endless sequence can hold. */
const LONGEST_SEQUENCE = 128;

/** Below these, a UTF-8 sequence with that many further bytes is overlong. */
const SMALLEST_CODE_POINT = [0, 0x80, 0x800, 0x10000];

type State = 'text' | 'escape' | 'csi' | 'osc' | 'string' | 'dcs' | 'dcs-escape';

/** Splits bytes into text, controls and escape sequences as tmux does, at any chunk boundary. */
export class SequenceParser {
  readonly #sink: SequenceSink;
  #state: State = 'text';
  #sequence = '';
  #codePoint = 0;
  #missingBytes = 0;
  #smallest = 0;

  constructor(sink: SequenceSink) {
    this.#sink = sink;
  }

  write(bytes: Uint8Array): void {
    const { length } = bytes;
    let index = 0;
    while (index < length) {
      const byte = bytes[index] as number;
      if (this.#state !== 'text') this.#inSequence(byte);
      else if (byte > DEL) this.#decode(byte);
      else {
        if (this.#missingBytes > 0) this.#abandonCharacter();
        if (byte < 0x20 || byte === DEL) this.#control(byte);
        else {
          const start = index;
          index = endOfAscii(bytes, start);
          this.#sink.ascii(bytes, start, index);
          continue;
        }
      }
      index++;
    }
  }

  #control(byte: number): void {
    if (byte === ESC) this.#enter('escape');
    else if (byte === CAN || byte === SUB) this.#enter('text');
    else this.#sink.control(byte);
  }

  #enter(state: State): void {
    this.#state = state;
    this.#sequence = '';
  }

  #inSequence(byte: number): void {
    const state = this.#state;
    if (state === 'csi' || state === 'escape') {
      if (byte < 0x20) this.#control(byte);
      else if (byte >= DEL) return;
      else if (byte < (state === 'csi' ? 0x40 : 0x30)) this.#collect(byte);
      else this.#finish(String.fromCharCode(byte));
    } else if (state === 'dcs') {
      if (byte === ESC) this.#state = 'dcs-escape';
    } else if (state === 'dcs-escape') {
      // Only ST ends a DCS: tmux's passthrough envelope holds whole sequences.
      this.#state = byte === 0x5c ? 'text' : 'dcs';
    } else if (byte === ESC || byte === CAN || byte === SUB || (byte === BEL && state === 'osc')) {
      if (state === 'osc') this.#sink.osc?.(this.#sequence);
      this.#enter(byte === ESC ? 'escape' : 'text');
    } else if (state === 'osc') this.#collect(byte);
  }

  #collect(byte: number): void {
    if (this.#sequence.length < LONGEST_SEQUENCE) this.#sequence += String.fromCharCode(byte);
  }

  #finish(final: string): void {
    const sequence = this.#sequence;
    const isCsi = this.#state === 'csi';
    this.#enter(isCsi || sequence ? 'text' : (OPENERS[final] ?? 'text'));
    if (isCsi) this.#sink.csi(sequence, final);
    else if (this.#state === 'text') this.#sink.escape(sequence + final);
  }

  #decode(byte: number): void {
    if (byte < 0xc0 && this.#missingBytes > 0) {
      this.#codePoint = (this.#codePoint << 6) | (byte & 0x3f);
      if (--this.#missingBytes === 0) this.#emit(this.#codePoint);
      return;
    }
    if (this.#missingBytes > 0) this.#abandonCharacter();
    if (byte < 0xc2 || byte > 0xf4) {
      this.#sink.character(REPLACEMENT);
      return;
    }
    this.#missingBytes = byte < 0xe0 ? 1 : byte < 0xf0 ? 2 : 3;
    this.#smallest = SMALLEST_CODE_POINT[this.#missingBytes] as number;
    this.#codePoint = byte & (0x3f >> this.#missingBytes);
  }

  #emit(codePoint: number): void {
    const isSurrogate = codePoint >= 0xd800 && codePoint <= 0xdfff;
    if (codePoint < this.#smallest || codePoint > 0x10ffff || isSurrogate) this.#sink.character(REPLACEMENT);
    // Below U+00A0 lie the C1 controls, which print nothing.
    else if (codePoint >= 0xa0) this.#sink.character(codePoint);
  }

  #abandonCharacter(): void {
    this.#missingBytes = 0;
    this.#sink.character(REPLACEMENT);
  }
}

/** `ESC k` is screen's way to name a window, which tmux honours too. */
const OPENERS: Record<string, State> = {
  '[': 'csi',
  ']': 'osc',
  P: 'dcs',
  X: 'string',
  '^': 'string',
  _: 'string',
  k: 'string',
};

function endOfAscii(bytes: Uint8Array, start: number): number {
  let index = start + 1;
  while (index < bytes.length && (bytes[index] as number) >= 0x20 && (bytes[index] as number) < DEL) index++;
  return index;
}

const BRACKETED_PASTE = ['2004'];
const ALTERNATE_SCREEN = ['47', '1047', '1049'];

/** Whether a CSI turns bracketed paste on or off, as line editors do around each line. */
export function bracketedPasteChange(parameters: string, final: string): boolean | undefined {
  return modeChange(BRACKETED_PASTE, parameters, final);
}

/** Whether a CSI enters or leaves the alternate screen. */
export function alternateScreenChange(parameters: string, final: string): boolean | undefined {
  return modeChange(ALTERNATE_SCREEN, parameters, final);
}

function modeChange(modes: readonly string[], parameters: string, final: string): boolean | undefined {
  if ((final !== 'h' && final !== 'l') || parameters[0] !== '?') return undefined;
  const changed = parameters.slice(1).split(';');
  return changed.some((mode) => modes.includes(mode)) ? final === 'h' : undefined;
}
