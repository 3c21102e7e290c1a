import type { Echo, Stretch } from './echo.ts';
import { asciiText, moveAsText } from './printed-text.ts';
import { bracketedPasteChange, SequenceParser } from './sequence-parser.ts';

/** A line is judged as a whole; one that goes on past this is judged in parts, to bound the work. */
const LONGEST_LINE = 80 * 1024;
const MOST_STRETCHES = 512;

/** What a pane prints in reply to input, without the echo. A `\r` stands before a line that is drawn again. */
export class Reply {
  readonly #parser: SequenceParser;
  readonly #echo: Echo;
  #line: Stretch[] = [];
  #current: Stretch;
  #length = 0;
  /** How much of this line came before the last input. */
  #old = 0;
  #finished = '';
  #hidden: boolean;
  #editorEnded = false;

  /** With `opening`, the reply begins after the OSC that it matches. */
  constructor(echo: Echo, opening?: RegExp) {
    this.#echo = echo;
    this.#hidden = opening !== undefined;
    this.#current = { text: '', origin: 'line', editing: echo.editing };
    this.#parser = new SequenceParser({
      ascii: (bytes, start, end) => this.#print(asciiText(bytes, start, end)),
      character: (codePoint) => this.#print(String.fromCodePoint(codePoint)),
      control: (byte) => this.#control(String.fromCharCode(byte)),
      csi: (parameters, final) => this.#csi(parameters, final),
      escape: (sequence) => sequence === 'M' && this.#csi('', 'A'),
      osc: (payload) => {
        if (opening?.test(payload)) this.#hidden = false;
      },
    });
  }

  write(bytes: Uint8Array): void {
    this.#parser.write(bytes);
  }

  /** Everything so far only serves to recognise the echo. */
  forget(): void {
    this.#finished = '';
    this.#old = this.#length;
  }

  /** The lines finished since the last call, and the unfinished one as it stands. */
  take(): { finished: string; unfinished: string } {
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
    else if (control === '\b') this.#startStretch('move');
  }

  #csi(parameters: string, final: string): void {
    const editing = bracketedPasteChange(parameters, final);
    if (editing !== undefined) this.#setEditing(editing);
    const move = this.#hidden || /[^\d;]/.test(parameters) ? undefined : moveAsText(parameters, final);
    if (move === undefined) return;
    if (move[0] === ' ') {
      if (this.#length === 0) this.#startStretch('move');
      this.#print(move);
    } else if (move === '\r' && final === 'G') this.#startStretch('return');
    else {
      if (move === '\n' && this.#length > 0) this.#endLine('\n');
      this.#startStretch('move');
    }
  }

  #setEditing(editing: boolean): void {
    if (editing && !this.#current.editing) this.#echo.editorStarted();
    if (!editing && this.#length === 0) this.#echo.editorEnded();
    // zsh ends its editor before the line, which has yet to be judged.
    else if (!editing) this.#editorEnded = true;
    this.#startStretch(this.#current.text ? 'line' : this.#current.origin);
    this.#current.editing = editing;
  }

  #startStretch(origin: Stretch['origin']): void {
    if (this.#current.text) this.#line.push(this.#current);
    this.#current = { text: '', origin, editing: this.#current.editing };
  }

  #endLine(ending: string): void {
    const { text, lineFeed } = this.#withoutEcho(true);
    if (!lineFeed || text.trim()) this.#finished += text + ending;
    if (this.#editorEnded) this.#echo.editorEnded();
    this.#editorEnded = false;
    this.#line = [];
    this.#current = { text: '', origin: 'line', editing: this.#current.editing };
    this.#length = 0;
    this.#old = 0;
  }

  #withoutEcho(ended: boolean): { text: string; lineFeed: boolean } {
    const line = this.#current.text ? [...this.#line, this.#current] : this.#line;
    const { spans, lineFeed } = this.#echo.find(line, ended);
    let text = '';
    let old = this.#old;
    for (const [index, stretch] of line.entries()) {
      const { start, end } = spans[index] ?? { start: 0, end: 0 };
      const kept = stretch.text.slice(old, start) + stretch.text.slice(Math.max(old, end));
      text += text && kept && stretch.origin === 'return' ? `\r${kept}` : kept;
      old = Math.max(0, old - stretch.text.length);
    }
    return { text, lineFeed };
  }
}
