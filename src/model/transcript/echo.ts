/** Text printed without moving the cursor back. */
export interface Stretch {
  text: string;
  /** How the cursor got here: by a new line, a carriage return, or some other move back. */
  origin: 'line' | 'return' | 'move';
  /** A line editor had the terminal. */
  editing: boolean;
  /** How many columns the cursor went back before this text, which is written over what stood there. */
  back: number;
  /** The rest of the line was erased. */
  erases: boolean;
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A prompt's last sign and its space. Arrows introduce answers, not questions. */
const AFTER_PROMPT = /(?:(?<![-=])>|[$#%)❯›»λ]|\.\.\.) $/;

/** A typed line shorter than this turns up inside other words by chance. */
const DISTINCTIVE_LENGTH = 8;

/** Enough of a long line's start to find it by. */
const OPENING_LENGTH = 256;

const squash = (text: string): string => text.replace(/\s+/g, '');

/**
 * Tells the echo of typed lines from what programs print. A line is echoed once as it arrives, by the
 * terminal or a line editor; an editor may draw it again in pieces, and does so later for type-ahead.
 */
export class Echo {
  /** Lines whose first echo has not ended yet. */
  readonly #unechoed: string[];
  /** Lines that an editor may still draw. */
  readonly #typed: string[];
  #squashed: string;
  /** The editor that has the terminal started after the input, so any prompt may precede the echo. */
  #newEditor = false;
  #editing: boolean;
  /** Nothing but echo has come, or the last line feed was part of one. */
  #inEcho = true;
  /** The last row of echo stopped short of its line's end. */
  #midway = false;
  readonly #drawn = new Set<string>();

  constructor(lines: readonly string[], earlier: readonly string[], editing: boolean) {
    this.#editing = editing;
    this.#unechoed = [...lines];
    this.#typed = [...lines, ...earlier].map((line) => line.trim()).filter(Boolean);
    this.#squashed = this.#typed.map(squash).join('\n');
  }

  /** Whether a line editor has the terminal. */
  get editing(): boolean {
    return this.#editing;
  }

  editorStarted(): void {
    this.#newEditor = true;
    this.#editing = true;
  }

  /** What an editor has taken is never drawn again. */
  editorEnded(): void {
    for (const line of this.#drawn) this.#typed.splice(this.#typed.indexOf(line), 1);
    this.#drawn.clear();
    this.#editing = false;
    this.#midway = false;
    this.#squashed = this.#typed.map(squash).join('\n');
  }

  /** The part of each stretch of a line that is echo, and whether its line feed is. */
  find(line: readonly Stretch[], ended: boolean): { spans: (Span | undefined)[]; lineFeed: boolean } {
    const redrawn = line.some(({ origin, text }) => origin !== 'line' && text !== '');
    let found = false;
    const spans = line.map((stretch) => {
      // A suggestion, or a prompt at the right margin.
      const trails = found && stretch.editing && (stretch.origin !== 'return' || stretch.text[0] === ' ');
      const span = trails ? whole(stretch) : this.#spanOf(stretch, redrawn, ended);
      found ||= span !== undefined;
      return span;
    });
    if (!ended) return { spans, lineFeed: false };

    const blank = line.every(({ text }) => text.trim() === '');
    const echoed = this.#unechoed.length > 0 && (found || (blank && (this.#inEcho || !this.#unechoed[0])));
    if (echoed) this.#unechoed.shift();
    // An editor also moves down through the rows of a long line with line feeds.
    this.#inEcho = echoed || (this.#editing && (found || (blank && this.#inEcho)));
    const index = spans.findLastIndex(Boolean);
    const last = squash(line[index]?.text.slice(spans[index]?.start, spans[index]?.end) ?? '');
    if (!blank) this.#midway = found && !`${this.#squashed}\n`.includes(`${last}\n`);
    return { spans, lineFeed: this.#inEcho };
  }

  #spanOf(stretch: Stretch, redrawn: boolean, ended: boolean): Span | undefined {
    if (this.#squashed === '') return undefined;
    const { text, editing } = stretch;
    const unechoed = this.#unechoed[0];
    const inPieces = editing
      ? redrawn || this.#newEditor || this.#midway || unechoed !== undefined
      : redrawn && unechoed !== undefined;
    // A bare prompt's sign may well be in the typed text too.
    if (
      inPieces &&
      !/^[^\p{L}\p{N}\s]+\s*$/u.test(text) &&
      text.trim() &&
      this.#squashed.includes(squash(text))
    ) {
      if (editing && this.#typed.includes(text.trim())) this.#drawn.add(text.trim());
      return whole(stretch);
    }
    return (unechoed ? firstEcho(text, unechoed, ended) : undefined) ?? this.#afterPrompt(stretch, ended);
  }

  /** A typed line, or as much of it as has come, after a prompt. */
  #afterPrompt({ text, editing }: Stretch, ended: boolean): Span | undefined {
    const anyPrompt = editing && this.#newEditor;
    for (let start = text.indexOf(' ') + 1; start > 0; start = text.indexOf(' ', start) + 1) {
      if (!anyPrompt && !AFTER_PROMPT.test(text.slice(Math.max(0, start - 4), start))) continue;
      const rest = text.slice(start).trim();
      const opening = rest.slice(0, OPENING_LENGTH);
      const partial = editing || !ended;
      const line =
        rest && this.#typed.find((typed) => (partial ? typed.startsWith(opening) : typed === rest));
      if (!line) continue;
      if (editing && line === rest) this.#drawn.add(line);
      return { start, end: text.length };
    }
    return undefined;
  }
}

function whole({ text }: Pick<Stretch, 'text'>): Span {
  return { start: 0, end: text.length };
}

/** The terminal echoes at once, even into the middle of another program's line. */
function firstEcho(text: string, typed: string, ended: boolean): Span | undefined {
  const seen = squash(text);
  if (seen !== '' && (ended ? squash(typed) === seen : squash(typed).startsWith(seen)))
    return whole({ text });
  const start = typed.length >= DISTINCTIVE_LENGTH || typed[0] === '^' ? text.indexOf(typed) : -1;
  // After a label or a quote, the text is no echo: a program is saying what it got.
  if (start < 0 || /[\s:="'<[(]/.test(text[start - 1] ?? '')) return undefined;
  return { start, end: start + typed.length };
}
