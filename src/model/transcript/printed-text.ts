import { alternateScreenChange, type Csi } from '../vt/csi.ts';
import { Tokenizer } from '../vt/tokenizer.ts';

/** No terminal is wider, so no honest move to the right is longer. */
const LONGEST_MOVE = 1000;

/** Up to this length, a loop is quicker than a call to Node's decoder. */
const SHORT_TEXT = 12;

/** The text of a stretch of printable ASCII. */
export function asciiText(bytes: Uint8Array, start: number, end: number): string {
  if (end - start > SHORT_TEXT)
    return Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString('latin1');
  let text = '';
  for (let index = start; index < end; index++) text += String.fromCharCode(bytes[index] as number);
  return text;
}

/** What a cursor move means to someone reading along: a gap, a line drawn again, or another line. */
export function moveAsText(csi: Csi): string | undefined {
  const final = csi.plainFinal;
  if (final === 'C') return ' '.repeat(Math.min(csi.param(0) || 1, LONGEST_MOVE));
  if (final === 'G') return csi.param(0) > 1 ? ' ' : '\r';
  if (final === 'D') return '\r';
  return final && 'ABEFHfd'.includes(final) ? '\n' : undefined;
}

/** A program's text in the order that it was printed, for following it live. Full-screen programs are left out. */
export class PrintedText {
  readonly #tokenizer: Tokenizer;
  readonly #colors: boolean;
  #text = '';
  #alternate = false;
  #atLineStart = true;
  /** A carriage return matters only if something other than a line feed follows. */
  #returned = false;

  constructor(colors: boolean) {
    this.#colors = colors;
    this.#tokenizer = new Tokenizer({
      ascii: (bytes, start, end) => this.#print(asciiText(bytes, start, end)),
      character: (codePoint) => this.#print(String.fromCodePoint(codePoint)),
      control: (byte) => this.#control(String.fromCharCode(byte)),
      invalid: () => this.#print('\ufffd'),
      csi: (csi) => this.#csi(csi),
    });
  }

  /** The text that these bytes add. */
  convert(bytes: Uint8Array): string {
    this.#tokenizer.write(bytes);
    const text = this.#text;
    this.#text = '';
    return text;
  }

  #print(text: string): void {
    if (this.#alternate) return;
    this.#text += this.#returned ? `\r${text}` : text;
    this.#returned = false;
    this.#atLineStart = false;
  }

  #control(control: string): void {
    if (this.#alternate) return;
    if (control === '\t' || control === '\b') this.#print(control);
    else if (control === '\r') this.#returned = !this.#atLineStart;
    else if (control === '\n') {
      this.#text += control;
      this.#returned = false;
      this.#atLineStart = true;
    }
  }

  #csi(csi: Csi): void {
    this.#alternate = alternateScreenChange(csi) ?? this.#alternate;
    if (this.#alternate) return;
    const final = csi.plainFinal;
    const move = moveAsText(csi);
    if (move === '\r' || (move === '\n' && !this.#atLineStart)) this.#control(move);
    else if (move?.[0] === ' ') this.#print(move);
    else if (this.#colors && final === 'K' && this.#returned) this.#print(`\x1b[${csi.text}K`);
    else if (this.#colors && (final === 'm' || final === 'K')) this.#text += `\x1b[${csi.text}${final}`;
  }
}
