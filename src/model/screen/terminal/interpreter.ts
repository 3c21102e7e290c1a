import { type Csi, idOf } from '../../vt/csi.ts';
import type { TokenSink } from '../../vt/tokenizer.ts';
import { readSgr } from '../../vt/xterm.ts';
import type { SignalSink } from '../signals.ts';
import { ESCAPES, execute, SEQUENCES } from './controls.ts';
import type { Dialect } from './dialect.ts';
import { Printer } from './printer.ts';
import type { TerminalState } from './state.ts';

const SGR = idOf('m');
const REPEAT = idOf('b');
/** tmux drops a sequence that has more parameters. */
const MAX_PARAMS = 23;

/** Applies a program's tokens to a terminal's state, and passes those that may be signals to `signals`. */
export class Interpreter implements TokenSink {
  readonly #state: TerminalState;
  readonly #printer: Printer;
  readonly #signals: SignalSink | undefined;

  constructor(dialect: Dialect, state: TerminalState, signals?: SignalSink) {
    this.#state = state;
    this.#printer = new Printer(state, dialect);
    this.#signals = signals;
  }

  ascii(bytes: Uint8Array, start: number, end: number): void {
    this.#printer.ascii(bytes, start, end);
  }

  character(codePoint: number): void {
    this.#printer.character(codePoint);
  }

  /** tmux drops or replaces a broken character, depending on its version and on what follows. */
  invalid(): void {
    this.#state.guessed = true;
  }

  control(byte: number): void {
    this.#printer.repeatable = 0;
    if (!execute(this.#state, byte)) this.#signals?.control(byte);
  }

  escape(id: number): void {
    const control = ESCAPES.get(id);
    if (!control) return;
    control(this.#state);
    this.#printer.repeatable = 0;
  }

  csi(csi: Csi): void {
    if (csi.length > MAX_PARAMS) return;
    const { id } = csi;
    const count = csi.param(0) || 1;
    if (id === SGR) readSgr(csi, this.#state.pen);
    else if (id === REPEAT) this.#printer.repeat(count);
    else if (SEQUENCES.has(id)) SEQUENCES.get(id)?.(this.#state, count, csi);
    else return;
    this.#printer.repeatable = 0;
  }

  osc(text: string): void {
    this.#signals?.osc(text);
  }

  dcs(body: Buffer): void {
    this.#signals?.dcs(body);
  }
}
