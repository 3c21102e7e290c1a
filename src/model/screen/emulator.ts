import { Tokenizer } from '../vt/tokenizer.ts';
import type { Capture, QuickCapture } from './capture.ts';
import { plainLines } from './captured-text.ts';
import { Recorder } from './recorder.ts';
import { agrees, forgetInputModes, forgetStream, seed } from './seed.ts';
import { signalSink } from './signals.ts';
import { Snapshot } from './snapshot.ts';
import { type Dialect, dialectOf } from './terminal/dialect.ts';
import { Interpreter } from './terminal/interpreter.ts';
import { joinRows, type Row, trimBlanks } from './terminal/row.ts';
import { TerminalState } from './terminal/state.ts';
import type {
  MouseEncoding,
  Passage,
  Screen,
  ScreenLines,
  ScreenText,
  Size,
  TerminalModes,
  TerminalSignal,
} from './types.ts';

/** One pane's terminal, with no I/O: bytes and captures in, screens out. */
export class Emulator {
  readonly #dialect: Dialect;
  readonly #state: TerminalState;
  readonly #tokenizer: Tokenizer;
  readonly #recorder: Recorder;
  #text: ScreenText | undefined;
  #lines: ScreenLines | undefined;

  constructor(version: string, size: Size, onSignal: (signal: TerminalSignal) => void) {
    this.#dialect = dialectOf(version);
    this.#state = new TerminalState(size);
    const signals = signalSink((signal) => {
      onSignal(signal);
      // The listener may have read the screen, which the rest of the chunk goes on to change.
      this.#changed();
    });
    this.#tokenizer = new Tokenizer(new Interpreter(this.#dialect, this.#state, signals));
    this.#recorder = new Recorder(this.#state.grid);
  }

  get modes(): TerminalModes {
    const { cursorVisible, applicationCursor, bracketedPaste, extendedKeys, mouse } = this.#state.modes;
    const alternate = this.#state.main !== undefined;
    return { alternate, cursorVisible, applicationCursor, bracketedPaste, extendedKeys, mouse: mouse !== 0 };
  }

  get mouseEncoding(): MouseEncoding | undefined {
    const { mouse, sgrMouse, utf8Mouse } = this.#state.modes;
    if (mouse === 0) return undefined;
    return sgrMouse ? 'sgr' : utf8Mouse ? 'utf8' : 'classic';
  }

  /** Says whether to keep, for `takePassage`, the text that leaves the screen or is overwritten. */
  record(on: boolean): void {
    this.#state.grid.observer = on ? this.#recorder : undefined;
    if (on || this.#recorder.head === '') return;
    this.#recorder.head = '';
    this.#changed();
  }

  takePassage(): Passage | undefined {
    return this.#recorder.take();
  }

  /** Whether, since the last call, the program printed something whose effect in tmux can only be guessed. */
  takeGuess(): boolean {
    const { guessed } = this.#state;
    this.#state.guessed = false;
    return guessed;
  }

  write(bytes: Uint8Array): void {
    this.#changed();
    this.#tokenizer.write(bytes);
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
    this.#tokenizer.reset();
    this.#state.leaveAlternate(false);
    this.#state.mainCursor = undefined;
    this.#state.reset();
  }

  forgetModes(): void {
    forgetInputModes(this.#state);
  }

  agrees(capture: QuickCapture): boolean {
    return agrees(this.#state, capture);
  }

  /** Replaces the screen with a capture. Gives the lines of history that came with it. */
  load(capture: Capture, skipped: boolean): string[] {
    this.#changed();
    if (skipped) forgetStream(this.#state, capture);
    seed(this.#state, capture, this.#dialect);
    if (skipped) {
      this.#tokenizer.reset();
      this.#tokenizer.write(capture.unfinished);
    }

    const history = plainLines(capture.withHistory ?? []);
    const [first = ''] = history.splice(-capture.screen.joined.length);
    const shown = trimBlanks(capture.screen.joined[0] ?? '');
    const head = first.slice(0, Math.max(0, first.length - shown.length));
    // The alternate screen cuts the line that crosses the top of the main one, but it is still one line.
    const wasCut =
      head === '' && this.#recorder.head !== '' && history.at(-1) === trimBlanks(this.#recorder.head);
    if (wasCut) history.pop();
    else this.#recorder.head = head;
    return history;
  }

  text(): ScreenText {
    this.#text ??= this.#readText();
    return this.#text;
  }

  /** The same as `text().beforeCursor`, without reading the other rows. */
  beforeCursor(): string {
    const { rows, row, x, y } = this.#state.grid;
    let text = row.textBefore(x);
    for (let above = y - 1; above >= 0 && rows[above]?.wraps; above--)
      text = (rows[above] as Row).text() + text;
    return text;
  }

  lines(): ScreenLines {
    this.#lines ??= this.#readLines();
    return this.#lines;
  }

  snapshot(): Screen {
    return new Snapshot(this.#state, this.text(), this.#tokenizer.unfinished);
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
    const { rows, x, y } = this.#state.grid;
    return {
      rows: rows.map((each) => trimBlanks(each.text())),
      wrapped: rows.map((_, index) => index > 0 && (rows[index - 1] as Row).wraps),
      cursor: { x, y },
      beforeCursor: this.beforeCursor(),
    };
  }
}

function withoutEmptyFoot(lines: string[]): string[] {
  return lines.slice(0, lines.findLastIndex((line) => line !== '') + 1);
}
