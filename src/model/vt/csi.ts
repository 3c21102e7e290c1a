/** tmux drops a sequence with more than 64 bytes of parameters, so nothing that it acts on is cut. */
const MAX_BYTES = 256;
const MAX_NUMBER = 0x7fffffff;
/** A sub-parameter that was left out, as the colour space is in `38:2::1:2:3`. */
const MISSING = -1;

const ZERO = 0x30;
const COLON = 0x3a;
const SEMICOLON = 0x3b;

/** Packs a sequence's prefix, intermediate and final characters, such as `?h`, into one number. */
export function idOf(name: string): number {
  return [...name].reduce((id, char) => (id << 8) | char.charCodeAt(0), 0);
}

/** A control sequence, such as `ESC [ 3 ; 5 H`. A tokenizer reuses one, so read it before returning. */
export class Csi {
  /** As `idOf` gives it. Without a prefix or an intermediate, it is the final character's code. */
  id = 0;
  /** The numbers between the semicolons; one that was left out is 0. Only the first `length` count. */
  readonly params = new Int32Array(MAX_BYTES + 1);
  length = 0;
  readonly #bytes = new Uint8Array(MAX_BYTES);
  #byteCount = 0;
  /** By the index of the parameter that they follow. */
  #subParams: number[][] | undefined;

  /** The final character of a sequence that has no prefix or intermediate; otherwise empty. */
  get plainFinal(): string {
    return this.id < 0x80 ? String.fromCharCode(this.id) : '';
  }

  /** What stands between `ESC [` and the final character, as it was written. */
  get text(): string {
    return String.fromCharCode(...this.#bytes.subarray(0, this.#byteCount));
  }

  param(index: number): number {
    return index < this.length ? (this.params[index] as number) : 0;
  }

  /** The numbers that follow a parameter after colons, as in `4:3`. */
  subParams(index: number): readonly number[] | undefined {
    return this.#subParams?.[index];
  }

  begin(): void {
    this.#byteCount = 0;
  }

  add(byte: number): void {
    if (this.#byteCount < MAX_BYTES) this.#bytes[this.#byteCount++] = byte;
  }

  /** Reads the bytes that were added. Gives false if they are out of order, as in `ESC [ 1 ? h`. */
  end(final: number): boolean {
    const { params } = this;
    let id = 0;
    let last = 0;
    let subParams: number[] | undefined;
    let hasIntermediate = false;
    params[0] = 0;
    this.#subParams = undefined;
    for (let at = 0; at < this.#byteCount; at++) {
      const byte = this.#bytes[at] as number;
      if (byte < ZERO || (byte > SEMICOLON && at === 0)) {
        id = (id << 8) | byte;
        hasIntermediate = byte < ZERO;
      } else if (hasIntermediate || byte > SEMICOLON) return false;
      else if (byte === SEMICOLON) {
        params[++last] = 0;
        subParams = undefined;
      } else if (byte === COLON) {
        subParams ??= [];
        subParams.push(MISSING);
        this.#subParams ??= [];
        this.#subParams[last] = subParams;
      } else if (subParams) subParams.push(withDigit(Math.max(0, subParams.pop() as number), byte));
      else params[last] = withDigit(params[last] as number, byte);
    }
    this.id = (id << 8) | final;
    this.length = last + 1;
    return true;
  }
}

function withDigit(number: number, digit: number): number {
  return Math.min(number * 10 + digit - ZERO, MAX_NUMBER);
}

const SET_PRIVATE_MODE = idOf('?h');
const RESET_PRIVATE_MODE = idOf('?l');
const AUTO_WRAP = [7];
const BRACKETED_PASTE = [2004];
const ALTERNATE_SCREEN = [47, 1047, 1049];

/** Whether the sequence turns wrapping at the right margin on or off, if it does either. */
export function autoWrapChange(csi: Csi): boolean | undefined {
  return modeChange(AUTO_WRAP, csi);
}

/** Whether the sequence turns bracketed paste on or off, as line editors do around each line. */
export function bracketedPasteChange(csi: Csi): boolean | undefined {
  return modeChange(BRACKETED_PASTE, csi);
}

/** Whether the sequence enters or leaves the alternate screen, if it does either. */
export function alternateScreenChange(csi: Csi): boolean | undefined {
  return modeChange(ALTERNATE_SCREEN, csi);
}

function modeChange(modes: readonly number[], { id, params, length }: Csi): boolean | undefined {
  if (id !== SET_PRIVATE_MODE && id !== RESET_PRIVATE_MODE) return undefined;
  for (let index = 0; index < length; index++)
    if (modes.includes(params[index] as number)) return id === SET_PRIVATE_MODE;
  return undefined;
}
