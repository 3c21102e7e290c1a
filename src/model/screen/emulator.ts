import type { IBufferLine, Terminal } from '@xterm/headless';
import type { Capture, Glimpse } from './capture.ts';
import { snapshotOf } from './snapshot.ts';
import type { Screen, ScreenText, Size, TerminalModes } from './types.ts';
import type { TerminalClass } from './xterm.ts';

interface Core {
  _inputHandler: { parse(data: string | Uint8Array): void };
  coreService: { isCursorHidden: boolean };
}

export class Emulator {
  readonly #terminal: Terminal;
  readonly #core: Core;
  #text: ScreenText | undefined;
  #pasteKnown = false;

  constructor(Xterm: TerminalClass, _version: string, size: Size) {
    this.#terminal = new Xterm({ ...size, scrollback: 0, allowProposedApi: true, logLevel: 'off' });
    this.#core = (this.#terminal as unknown as { _core: Core })._core;
  }

  get modes(): TerminalModes {
    const { modes, buffer } = this.#terminal;
    return {
      alternate: buffer.active.type === 'alternate',
      cursorVisible: !this.#core.coreService.isCursorHidden,
      applicationCursor: modes.applicationCursorKeysMode,
      bracketedPaste: modes.bracketedPasteMode || (this.#pasteKnown ? false : undefined),
      extendedKeys: 0,
      mouse: modes.mouseTrackingMode !== 'none',
    };
  }

  write(data: string | Uint8Array): void {
    this.#text = undefined;
    this.#core._inputHandler.parse(data);
    this.#pasteKnown ||= this.#terminal.modes.bracketedPasteMode;
  }

  resize({ cols, rows }: Size): boolean {
    if (cols === this.#terminal.cols && rows === this.#terminal.rows) return false;
    this.#text = undefined;
    this.#terminal.resize(cols, rows);
    return true;
  }

  restart(): void {
    this.write('\x1bc');
    this.#pasteKnown = true;
  }

  forgetModes(): void {
    this.#pasteKnown = false;
  }

  agrees({ rows, fields }: Glimpse): boolean {
    const text = this.text();
    const plain = (row: string): string => row.replace(/\x1b\[[\d;:]*m/g, '').trimEnd();
    return text.cursor.y === Number(fields.cursor_y) && rows.every((row, y) => plain(row) === text.rows[y]);
  }

  load({ fields, rows, savedRows }: Capture, skipped: boolean): void {
    this.resize({ cols: Number(fields.pane_width), rows: Number(fields.pane_height) });
    if (skipped) this.#pasteKnown = false;
    const paint = (lines: readonly string[]): string =>
      `\x1b[m\x1b[H\x1b[2J\x1b)0${lines.join('\r\n')}\x1b[m\x0f`;
    const move = (x: string, y: string): string => `\x1b[${Number(y) + 1};${Number(x) + 1}H`;
    this.write('\x1b[?1049l\x1b[r');
    if (fields.alternate_on === '1')
      this.write(`${paint(savedRows)}${move(fields.alternate_saved_x, fields.alternate_saved_y)}\x1b[?1049h`);
    this.write(paint(rows) + move(fields.cursor_x, fields.cursor_y));
    this.write(`\x1b[?1${fields.keypad_cursor_flag === '1' ? 'h' : 'l'}`);
    this.write(`\x1b[?25${fields.cursor_flag === '1' ? 'h' : 'l'}`);
  }

  text(): ScreenText {
    if (this.#text) return this.#text;
    const { cursorX: x, cursorY: y } = this.#terminal.buffer.active;
    const lines = this.#lines();
    let beforeCursor = lines[y]?.translateToString(false, 0, x) ?? '';
    for (let row = y; row > 0 && lines[row]?.isWrapped; row--)
      beforeCursor = lines[row - 1]?.translateToString() + beforeCursor;
    const rows = lines.map((line) => line.translateToString(true).trimEnd());
    this.#text = { rows, wrapped: lines.map((line) => line.isWrapped), cursor: { x, y }, beforeCursor };
    return this.#text;
  }

  snapshot(): Screen {
    return snapshotOf(this.text(), this.#terminal.cols, this.#lines(), this.modes.alternate);
  }

  #lines(): IBufferLine[] {
    const buffer = this.#terminal.buffer.active;
    return Array.from({ length: this.#terminal.rows }, (_, y) => buffer.getLine(y) as IBufferLine);
  }
}
