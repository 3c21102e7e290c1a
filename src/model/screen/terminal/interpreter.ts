import { ESCAPES, execute, idOf, SEQUENCES } from './controls.ts';
import type { Dialect } from './dialect.ts';
import type { Handlers, Params, Parser } from './parser.ts';
import { Printer } from './printer.ts';
import type { TerminalState } from './state.ts';

const SGR = idOf('m');
const REPEAT = idOf('b');
/** tmux drops a sequence with more. */
const MAX_PARAMS = 23;

/** Applies a program's bytes to a terminal's state. */
export class Interpreter implements Handlers {
  readonly #parser: Parser;
  readonly #state: TerminalState;
  readonly #printer: Printer;

  constructor(parser: Parser, dialect: Dialect, state: TerminalState) {
    this.#parser = parser;
    this.#state = state;
    this.#printer = new Printer(state, dialect);
  }

  /** Takes whole characters and whole sequences, and no strings such as OSC. */
  write(bytes: Uint8Array): void {
    this.#parser.parse(bytes, this);
  }

  print(codes: Uint32Array, start: number, end: number): void {
    this.#printer.print(codes, start, end);
  }

  execute(code: number): void {
    execute(this.#state, code);
    this.#printer.repeatable = 0;
  }

  escape(id: number): void {
    const control = ESCAPES.get(id);
    if (!control) return;
    control(this.#state);
    this.#printer.repeatable = 0;
  }

  csi(id: number, params: Params): void {
    if (params.length > MAX_PARAMS) return;
    const count = params.params[0] || 1;
    if (id === SGR) this.#parser.applySgr(params, this.#state.pen);
    else if (id === REPEAT) this.#printer.repeat(count);
    else if (SEQUENCES.has(id)) SEQUENCES.get(id)?.(this.#state, count, params);
    else return;
    this.#printer.repeatable = 0;
  }
}
