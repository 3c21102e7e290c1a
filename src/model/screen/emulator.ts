import { isUtf8 } from 'node:buffer';
import type { Capture, Glimpse } from './capture.ts';
import { plainLines } from './captured-text.ts';
import { Recorder } from './recorder.ts';
import { agrees, forgetInputModes, forgetStream, seed } from './seed.ts';
import { Snapshot } from './snapshot.ts';
import { type Dialect, dialectOf, forCaptures } from './terminal/dialect.ts';
import { Interpreter } from './terminal/interpreter.ts';
import type { Parser } from './terminal/parser.ts';
import { joinRows, type Row, trimBlanks } from './terminal/row.ts';
import { TerminalState } from './terminal/state.ts';
import type { Passage, Screen, ScreenLines, ScreenText, Size, TerminalModes } from './types.ts';

/** One pane's terminal, with no I/O: bytes and captures in, screens out. */
export class Emulator {
  readonly #parser: Parser;
  readonly #dialect: Dialect;
  readonly #state: TerminalState;
  readonly #interpreter: Interpreter;
  readonly #recorder: Recorder;
  #text: ScreenText | undefined;
  #lines: ScreenLines | undefined;

  constructor(parser: Parser, version: string, size: Size) {
    this.#parser = parser;
    this.#dialect = dialectOf(version);
    this.#state = new TerminalState(size);
    this.#interpreter = new Interpreter(parser, this.#dialect, this.#state);
    this.#recorder = new Recorder(this.#state.grid);
  }

  get modes(): TerminalModes {
    const { cursorVisible, applicationCursor, bracketedPaste, extendedKeys, mouse } = this.#state.modes;
    const alternate = this.#state.main !== undefined;
    return { alternate, cursorVisible, applicationCursor, bracketedPaste, extendedKeys, mouse: mouse !== 0 };
  }

  /** Whether to keep the text that passes. */
  record(on: boolean): void {
    this.#state.grid.observer = on ? this.#recorder : undefined;
    if (on || this.#recorder.head === '') return;
    this.#recorder.head = '';
    this.#changed();
  }

  takePassage(): Passage | undefined {
    return this.#recorder.take();
  }

  /** Whether, since the last call, the screen has come to rest on a guess. */
  takeGuess(): boolean {
    const { guessed } = this.#state;
    this.#state.guessed = false;
    return guessed;
  }

  /** Takes what a `SequenceFilter` draws. */
  write(bytes: Uint8Array): void {
    this.#changed();
    // tmux drops or replaces broken characters, depending on its version and on what follows them.
    this.#state.guessed ||= !isUtf8(bytes);
    this.#interpreter.write(bytes);
  }

  /** Gives whether the size has changed. */
  resize(size: Size): boolean {
    const { grid } = this.#state;
    if (size.cols === grid.cols && size.rows === grid.height) return false;
    this.#changed();
    this.#state.resize(size);
    return true;
  }

  restart(): void {
    this.#changed();
    this.#state.leaveAlternate(false);
    this.#state.mainCursor = undefined;
    this.#state.reset();
  }

  forgetModes(): void {
    forgetInputModes(this.#state);
  }

  agrees(glimpse: Glimpse): boolean {
    return agrees(this.#state, glimpse);
  }

  /** Gives the lines of history that came with the capture. */
  load(capture: Capture, skipped: boolean): string[] {
    this.#changed();
    if (skipped) forgetStream(this.#state, capture);
    seed(this.#state, capture, (draft) => new Interpreter(this.#parser, forCaptures(this.#dialect), draft));

    const transcript = plainLines(capture.transcript ?? []);
    const [first = ''] = transcript.splice(-capture.screen.joined.length);
    const shown = trimBlanks(capture.screen.joined[0] ?? '');
    const head = first.slice(0, Math.max(0, first.length - shown.length));
    // The alternate screen cuts the line that crosses the top of the main one, but it is still one line.
    const wasCut =
      head === '' && this.#recorder.head !== '' && transcript.at(-1) === trimBlanks(this.#recorder.head);
    if (wasCut) transcript.pop();
    else this.#recorder.head = head;
    return transcript;
  }

  text(): ScreenText {
    this.#text ??= this.#readText();
    return this.#text;
  }

  lines(): ScreenLines {
    this.#lines ??= this.#readLines();
    return this.#lines;
  }

  snapshot(unfinished: string): Screen {
    return new Snapshot(this.#state, this.text(), unfinished);
  }

  #changed(): void {
    this.#text = undefined;
    this.#lines = undefined;
  }

  #readLines(): ScreenLines {
    const { grid, main, mainCursor } = this.#state;
    const rows = main?.rows ?? grid.rows;
    const y = main ? (mainCursor?.y ?? 0) : grid.y;
    return {
      main: withoutEmptyFoot(joinRows(rows, this.#recorder.head)),
      cursorLine: rows.slice(0, y).filter((row) => !row.wraps).length,
      alternate: main && withoutEmptyFoot(joinRows(grid.rows)),
    };
  }

  #readText(): ScreenText {
    const { rows, row, x, y } = this.#state.grid;
    let beforeCursor = row.textBefore(x);
    for (let above = y - 1; above >= 0 && rows[above]?.wraps; above--)
      beforeCursor = (rows[above] as Row).text() + beforeCursor;
    return {
      rows: rows.map((each) => trimBlanks(each.text())),
      wrapped: rows.map((_, index) => index > 0 && (rows[index - 1] as Row).wraps),
      cursor: { x, y },
      beforeCursor,
    };
  }
}

function withoutEmptyFoot(lines: string[]): string[] {
  return lines.slice(0, lines.findLastIndex((line) => line !== '') + 1);
}
