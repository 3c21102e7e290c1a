import type { Style } from '../vt/pen.ts';

export type { Color } from '../vt/pen.ts';

export interface Cell extends Style {
  /** One character with its combining marks; a space if blank; empty for a wide character's right half. */
  readonly char: string;
  readonly width: number;
}

/** A pane's screen at one moment. It never changes. */
export interface Screen {
  readonly cols: number;
  readonly rows: number;
  /** Rows without trailing blanks; empty rows at the bottom are left out. */
  readonly lines: readonly string[];
  readonly text: string;
  readonly cursor: { readonly x: number; readonly y: number };
  /** Whether a full-screen program has switched to the alternate screen. */
  readonly alternate: boolean;
  cell(x: number, y: number): Cell | undefined;
  /**
   * The cell in which the first match begins. A line that wraps is matched whole.
   * @example
   * const at = screen.find('OK'); // { x: 12, y: 8 }, or undefined
   */
  find(pattern: string | RegExp): { readonly x: number; readonly y: number } | undefined;
  /**
   * A picture of the screen, with its colours, as an SVG document.
   * @example
   * await writeFile('screen.svg', screen.toSvg());
   */
  toSvg(): string;
  /** The lines with their colours and styles, for printing. */
  toAnsi(): string;
  /** Escape sequences that make a fresh terminal of this size show this screen and follow later output. */
  serialize(): string;
}

/** The cheap, text-only reading of a screen that waits and activity take after each burst of output. */
export interface ScreenText {
  /** Every row, without trailing blanks. */
  readonly rows: readonly string[];
  /** Whether each row continues the one above it. */
  readonly wrapped: readonly boolean[];
  readonly cursor: { readonly x: number; readonly y: number };
  /** The cursor's line up to the cursor, with wrapped rows joined and blanks kept. */
  readonly beforeCursor: string;
}

export interface TerminalModes {
  readonly alternate: boolean;
  readonly cursorVisible: boolean;
  readonly applicationCursor: boolean;
  /** Whether pastes are to be bracketed. Unknown when the pane was joined midway on a tmux that cannot report it. */
  readonly bracketedPaste: boolean | undefined;
  /** xterm's modifyOtherKeys level. */
  readonly extendedKeys: 0 | 1 | 2;
  readonly mouse: boolean;
}

/** What a program says beside its text. An OSC counts whether or not it came in a tmux envelope. */
export type TerminalSignal =
  { readonly type: 'bell' } | { readonly type: 'osc'; readonly code: number; readonly payload: string };

/** A screen's text with wrapped rows joined, without trailing blanks or empty lines at the foot. */
export interface ScreenLines {
  /** The main screen. While someone listens for `passed`, its first line is whole even if it begins above the screen. */
  readonly main: readonly string[];
  /** The main screen's line that holds the cursor. */
  readonly cursorLine: number;
  /** The alternate screen, while a full-screen program shows it. */
  readonly alternate: readonly string[] | undefined;
}

/** Text that one piece of output took off the screen, with wrapped rows joined. */
export interface Passage {
  /** The lines that scrolled or were cleared off the main screen, in order, each with a line feed. */
  readonly left: string;
  /** If the screen was cleared: how many lines of `left` had gone by the last time that it was. */
  readonly clearedAt?: number;
  /** Screens, or single lines, as they were before something just written was overwritten. */
  readonly overwritten: readonly string[];
}

/** The screen before and after it was replaced with a capture from tmux. */
export interface Replacement {
  readonly before: ScreenLines;
  readonly after: ScreenLines;
  /** The last lines of tmux's history, which `after.main` follows. */
  readonly history: readonly string[];
  /** Some output between the two was never seen. */
  readonly skipped: boolean;
}

export interface MirrorEvents {
  /** The program's bytes, in order; the screen already shows them. Listeners may keep them. */
  output: [data: Uint8Array];
  /** A bell or an OSC. It is raised while its bytes are applied, so before their `output`. */
  signal: [signal: TerminalSignal];
  /** Output was skipped. A `seeded` follows. */
  gap: [];
  /** The screen was replaced with tmux's. */
  seeded: [];
  /** Text has left the screen. It is raised before the `output` that caused that. Listening slows the mirror a little. */
  passed: [passage: Passage];
  /** What a capture has changed, raised before `seeded`. Listening makes each capture fetch history too. */
  replaced: [replacement: Replacement];
}

/** How a program wants mouse events written: in bytes, in UTF-8 (mode 1005) or in decimal (mode 1006). */
export type MouseEncoding = 'classic' | 'utf8' | 'sgr';

export interface Position {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly cols: number;
  readonly rows: number;
}
