import { bracketedPasteChange, type Csi, idOf } from '../vt/csi.ts';
import { Tokenizer } from '../vt/tokenizer.ts';
import type { Echo, Stretch } from './echo.ts';
import { asciiText, moveAsText } from './printed-text.ts';

/** A line is judged as a whole; one that goes on past this is judged in parts, to bound the work. */
const LONGEST_LINE = 80 * 1024;
const MOST_STRETCHES = 512;
/** Up to this length, each state of a line that is corrected by moving back is given, and not only the last. */
const SHORT_LINE = 256;
const REVERSE_INDEX = idOf('M');

/** Gives what a pane prints after some input, without that input's echo. A `\r` stands before a line that is drawn again. */
export class EchoFilter {
  readonly #tokenizer: Tokenizer;
  readonly #echo: Echo;
  #line: Stretch[] = [];
  #current: Stretch;
  #length = 0;
  /** How much of this line came before the last input. */
  #old = 0;
  #finished = '';
  #hidden: boolean;
  #editorEnded = false;
  #skipsEditor = false;

  /** With `opening`, the text begins after the OSC that it matches. */
  constructor(echo: Echo, opening?: RegExp) {
    this.#echo = echo;
    this.#hidden = opening !== undefined;
    this.#current = emptyStretch('line', echo.editing);
    this.#tokenizer = new Tokenizer({
      ascii: (bytes, start, end) => this.#print(asciiText(bytes, start, end)),
      character: (codePoint) => this.#print(String.fromCodePoint(codePoint)),
      control: (byte) => this.#control(String.fromCharCode(byte)),
      invalid: () => this.#print('\ufffd'),
      csi: (csi) => this.#csi(csi),
      escape: (id) => id === REVERSE_INDEX && this.#move('\n'),
      osc: (payload) => {
        if (opening?.test(payload)) this.#hidden = false;
      },
    });
  }

  write(bytes: Uint8Array): void {
    this.#tokenizer.write(bytes);
  }

  /** Leaves out all text so far, which then only serves to recognise the echo. */
  forget(): void {
    this.#finished = '';
    this.#old = this.#length;
  }

  /** The input was Enter at a shell's prompt. Until its line editor ends, the shell only redraws the prompt and the line. */
  skipEditor(): void {
    this.#skipsEditor = this.#current.editing;
  }

  /** The lines finished since the last call, and the unfinished one as it stands. */
  take(): { finished: string; unfinished: string } {
    if (this.#skipsEditor) return { finished: '', unfinished: '' };
    const finished = this.#finished;
    this.#finished = '';
    return { finished, unfinished: this.#withoutEcho(false).text };
  }

  #print(text: string): void {
    if (this.#hidden) return;
    this.#current.text += text;
    this.#length += text.length;
    if (this.#length > LONGEST_LINE || this.#line.length > MOST_STRETCHES) this.#endLine('');
  }

  #control(control: string): void {
    if (this.#hidden) return;
    if (control === '\n') this.#endLine('\n');
    else if (control === '\t') this.#print(control);
    else if (control === '\r')
      this.#startStretch(this.#length > 0 || this.#current.editing ? 'return' : 'line');
    else if (control === '\b') this.#goBack(1);
  }

  #csi(csi: Csi): void {
    const editing = bracketedPasteChange(csi);
    if (editing !== undefined) this.#setEditing(editing);
    const move = moveAsText(csi);
    if (move === '\r' && csi.plainFinal === 'G' && !this.#hidden) this.#startStretch('return');
    else if (csi.plainFinal === 'D' && !this.#hidden) this.#goBack(csi.param(0) || 1);
    else if (csi.plainFinal === 'K') this.#current.erases = true;
    else if (move !== undefined) this.#move(move);
  }

  /** `move` is as `moveAsText` gives it. */
  #move(move: string): void {
    if (this.#hidden) return;
    if (move[0] === ' ') {
      if (this.#length === 0) this.#startStretch('move');
      this.#print(move);
    } else {
      if (move === '\n' && this.#length > 0) this.#endLine('\n');
      this.#startStretch('move');
    }
  }

  #goBack(columns: number): void {
    const { text, back, erases } = this.#current;
    this.#startStretch('move');
    Object.assign(this.#current, text ? { back: columns } : { back: back + columns, erases });
  }

  #setEditing(editing: boolean): void {
    if (!editing && this.#skipsEditor) {
      this.#skipsEditor = false;
      this.forget();
    }
    if (editing && !this.#current.editing) this.#echo.editorStarted();
    if (!editing && this.#length === 0) this.#echo.editorEnded();
    // zsh ends its editor before the line, which has yet to be judged.
    else if (!editing) this.#editorEnded = true;
    this.#startStretch(this.#current.text ? 'line' : this.#current.origin);
    this.#current.editing = editing;
  }

  #startStretch(origin: Stretch['origin']): void {
    if (this.#current.text) this.#line.push(this.#current);
    this.#current = emptyStretch(origin, this.#current.editing);
  }

  #endLine(ending: string): void {
    const { text, lineFeed } = this.#withoutEcho(true);
    if (!lineFeed || text.trim()) this.#finished += text + ending;
    if (this.#editorEnded) this.#echo.editorEnded();
    this.#editorEnded = false;
    this.#line = [];
    this.#current = emptyStretch('line', this.#current.editing);
    this.#length = 0;
    this.#old = 0;
  }

  #withoutEcho(ended: boolean): { text: string; lineFeed: boolean } {
    const line = this.#current.text ? [...this.#line, this.#current] : this.#line;
    const { spans, lineFeed } = this.#echo.find(line, ended);
    /** The earlier drawings of the line, each ended by `\r`. */
    let earlier = '';
    let drawn = '';
    let column = 0;
    let old = this.#old;
    for (const [index, stretch] of line.entries()) {
      const { start, end } = spans[index] ?? { start: 0, end: 0 };
      const kept = stretch.text.slice(old, start) + stretch.text.slice(Math.max(old, end));
      old = Math.max(0, old - stretch.text.length);
      if (kept === '') continue;
      const returns = stretch.origin === 'return';
      // A line editor moves back over the echo, which is not part of `drawn`.
      const back = stretch.editing ? 0 : stretch.back;
      if (drawn && (returns || (back > 0 && drawn.length <= SHORT_LINE))) earlier += `${drawn}\r`;
      const from = returns ? 0 : Math.max(0, column - back);
      column = from + kept.length;
      drawn = drawn.slice(0, from) + kept + (returns || stretch.erases ? '' : drawn.slice(column));
    }
    return { text: earlier + drawn, lineFeed };
  }
}

function emptyStretch(origin: Stretch['origin'], editing: boolean): Stretch {
  return { text: '', origin, editing, back: 0, erases: false };
}
