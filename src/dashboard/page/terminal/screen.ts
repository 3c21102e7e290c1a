import { type IDisposable, Terminal } from '@xterm/xterm';
import type { Frame } from '../../protocol.ts';
import { theme } from '../theme.ts';
import { cellSize, FONT_FAMILY, THEME_OPTIONS } from './appearance.ts';
import { firstRowInView } from './rows-in-view.ts';

/** Abandons any half-written sequence, then resets all. */
const RESET = '\x18\x1bc';
/** xterm.js draws no cursor until it has had the focus or changed screens, and a reset leaves a hidden one hidden. */
const SHOW_CURSOR = '\x1b[?1049h\x1b[?1049l\x1b[?25h';
/** With these modes on, xterm.js would report the mouse and the focus to the program, and would not let text be selected. */
const REPORTING_MODES = new Set([9, 1000, 1002, 1003, 1004]);

/** An xterm.js terminal that shows frames. Nothing but a person's typing ever comes out of it. */
export class Screen {
  readonly terminal: Terminal;
  readonly #unfollowTheme: () => void;
  readonly #drawing = new Set<() => void>();
  #parsing = false;

  constructor(parent: HTMLElement) {
    const terminal = new Terminal({
      ...THEME_OPTIONS[theme.value],
      fontFamily: FONT_FAMILY,
      scrollback: 0,
      disableStdin: true,
      cursorInactiveStyle: 'outline',
      drawBoldTextInBrightColors: false,
    });
    terminal.parser.registerEscHandler({ final: 'c' }, () => {
      this.#parsing = true;
      return false;
    });
    terminal.parser.registerCsiHandler({ prefix: '?', final: 'h' }, (modes) =>
      modes.some((mode) => REPORTING_MODES.has(Number(mode))),
    );
    // xterm.js would turn the wheel into arrow keys, and keep the page from scrolling.
    parent.addEventListener('wheel', (event) => event.stopPropagation(), { capture: true, passive: true });
    terminal.open(parent);
    if (terminal.textarea) terminal.textarea.tabIndex = -1;
    this.terminal = terminal;
    this.#unfollowTheme = theme.follow((value) => Object.assign(terminal.options, THEME_OPTIONS[value]));
  }

  /** Resolves once the frame is in the terminal, or the terminal is gone. */
  draw({ cols, rows, data }: Frame): Promise<void> {
    return new Promise((resolve) => {
      this.#drawing.add(resolve);
      this.terminal.resize(cols, rows);
      this.terminal.write(RESET + SHOW_CURSOR + data, () => {
        this.#parsing = false;
        this.#drawing.delete(resolve);
        resolve();
      });
    });
  }

  /** A frame holds no query. If one ever did, its answer would come while it is parsed, and be dropped here. */
  onTyped(listener: (text: string) => void): IDisposable {
    return this.terminal.onData((text) => {
      if (!this.#parsing) listener(text);
    });
  }

  /** How far to scroll the screen, in pixels, so that a box of this height shows the rows that matter. */
  offsetIn(boxHeight: number): number {
    const { rows, buffer, options } = this.terminal;
    const { cursorY, type } = buffer.active;
    const textOf = (y: number): string => buffer.active.getLine(y)?.translateToString(true).trim() ?? '';
    const hasText = Array.from({ length: rows }, (_, y) => textOf(y) !== '');
    const { height } = cellSize(options.fontSize as number);
    const screen = { hasText, cursorY, alternate: type === 'alternate' };
    return height * firstRowInView(screen, Math.max(1, Math.floor(boxHeight / height)));
  }

  dispose(): void {
    this.#unfollowTheme();
    for (const resolve of this.#drawing) resolve();
    this.terminal.dispose();
  }
}
