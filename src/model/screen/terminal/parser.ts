import type { Pen } from './style.ts';

/** A control sequence's numbers; a missing one is 0. */
export interface Params {
  readonly params: Int32Array;
  readonly length: number;
}

/** An `id` is the sequence's prefix, intermediate and final bytes, packed into one number. */
export interface Handlers {
  print(codes: Uint32Array, start: number, end: number): void;
  execute(code: number): void;
  escape(id: number): void;
  csi(id: number, params: Params): void;
}

/** The parts of xterm.js that have no public interface. Its version is pinned for their sake. */
interface InputHandler {
  _curAttrData: Pen;
  charAttributes(params: Params): void;
  _utf8Decoder: { decode(bytes: Uint8Array, codes: Uint32Array): number; clear(): void };
  _parser: {
    currentState: number;
    _transitions: { table: Uint8Array };
    _executeHandlers: object;
    _escHandlers: object;
    _csiHandlers: object;
    setPrintHandler(handler: Handlers['print']): void;
    setExecuteHandlerFallback(handler: Handlers['execute']): void;
    setEscHandlerFallback(handler: Handlers['escape']): void;
    setCsiHandlerFallback(handler: Handlers['csi']): void;
    parse(codes: Uint32Array, length: number): void;
  };
}

const SLICE_BYTES = 16 * 1024;
const GROUND = 0;
const LAST_CSI_STATE = 6;
const DEL = 0x7f;
/** xterm.js looks up every higher code point as this one. */
const NON_ASCII = 0xa0;

let loading: Promise<Parser> | undefined;

/** Loading xterm.js takes about 50 ms, which a program that never reads a screen should not pay. */
export function loadParser(): Promise<Parser> {
  loading ??= import('@xterm/headless').then((module) => {
    // It is CommonJS: Node puts its exports under `default`, and some loaders do not.
    const terminal = new (module.default ?? module).Terminal({ cols: 2, rows: 1, logLevel: 'off' });
    return new Parser(
      (terminal as unknown as { _core: { _inputHandler: InputHandler } })._core._inputHandler,
    );
  });
  return loading;
}

/**
 * xterm.js's UTF-8 decoder, escape sequence parser and SGR reader. Its own handlers are taken out: they act
 * as xterm does, which is not as tmux does, and they answer queries. It keeps nothing between calls, so one
 * serves every pane.
 */
export class Parser {
  readonly #input: InputHandler;
  /** With room for a character begun in the slice before. */
  readonly #codes = new Uint32Array(SLICE_BYTES + 1);
  #handlers: Handlers | undefined;

  constructor(input: InputHandler) {
    this.#input = input;
    const parser = input._parser;
    parser._transitions = { table: withoutC1(parser._transitions.table) };
    parser._executeHandlers = [];
    parser._escHandlers = [];
    parser._csiHandlers = [];
    parser.setPrintHandler((codes, start, end) => this.#handlers?.print(codes, start, end));
    parser.setExecuteHandlerFallback((code) => this.#handlers?.execute(code));
    parser.setEscHandlerFallback((id) => this.#handlers?.escape(id));
    parser.setCsiHandlerFallback((id, params) => this.#handlers?.csi(id, params));
  }

  /** Drops an unfinished character or sequence at the end. */
  parse(bytes: Uint8Array, handlers: Handlers): void {
    const { _parser: parser, _utf8Decoder: decoder } = this.#input;
    this.#handlers = handlers;
    for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
      const slice = bytes.length > SLICE_BYTES ? bytes.subarray(at, at + SLICE_BYTES) : bytes;
      parser.parse(this.#codes, decoder.decode(slice, this.#codes));
    }
    this.#handlers = undefined;
    parser.currentState = GROUND;
    decoder.clear();
  }

  applySgr(params: Params, pen: Pen): void {
    const attributes = this.#input._curAttrData;
    attributes.fg = pen.fg;
    attributes.bg = pen.bg;
    this.#input.charAttributes(params);
    pen.fg = attributes.fg;
    pen.bg = attributes.bg;
  }
}

/** tmux has no C1 controls, and inside a sequence it skips anything above ASCII as it does DEL. */
function withoutC1(transitions: Uint8Array): Uint8Array {
  const table = transitions.slice();
  for (let state = GROUND; state <= LAST_CSI_STATE; state++) {
    const row = state << 8;
    const end = state === GROUND ? NON_ASCII : NON_ASCII + 1;
    table.fill(table[row + DEL] as number, row + DEL, row + end);
  }
  return table;
}
