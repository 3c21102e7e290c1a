/** The default colour, a palette index from 0 to 255, or `#rrggbb`. */
export type Color = 'default' | number | `#${string}`;

export interface Cell {
  /** One character with its combining marks; a space if blank; empty for a wide character's right half. */
  readonly char: string;
  readonly width: number;
  readonly fg: Color;
  readonly bg: Color;
  readonly bold: boolean;
  readonly dim: boolean;
  readonly italic: boolean;
  readonly underline: boolean;
  readonly blink: boolean;
  readonly inverse: boolean;
  readonly hidden: boolean;
  readonly strikethrough: boolean;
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
  /** Unknown when the pane was joined midway on a tmux that cannot report it. */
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
  /** Its first line is whole even if it begins above the screen, provided that someone listens for `passed`. */
  readonly main: readonly string[];
  /** The main screen's line that holds the cursor. */
  readonly cursorLine: number;
  /** While a full-screen program hides the main screen. */
  readonly alternate: readonly string[] | undefined;
}

/** Text that one piece of output took off the screen, with wrapped rows joined. */
export interface Passage {
  /** The lines that scrolled or were cleared off the main screen, in order. */
  readonly left: readonly string[];
  /** Screens, or single lines, as they were before something just written was overwritten. */
  readonly overwritten: readonly string[];
}

/** The two sides of a seed. */
export interface Replacement {
  readonly before: ScreenLines;
  readonly after: ScreenLines;
  /** The last lines of tmux's history, which `after.main` follows. */
  readonly history: readonly string[];
  readonly skipped: boolean;
}

export interface MirrorEvents {
  /** The program's bytes, in order; the screen already shows them. Listeners may keep them. */
  output: [data: Uint8Array];
  /** Raised while bytes are applied, so before their `output`. */
  signal: [signal: TerminalSignal];
  /** Output was skipped. A `seeded` follows. */
  gap: [];
  /** The screen was replaced with tmux's. */
  seeded: [];
  /** Raised before the `output` that caused it. Listening slows the mirror a little. */
  passed: [passage: Passage];
  /** Raised before `seeded`. Listening makes each seed fetch history too. */
  replaced: [replacement: Replacement];
}

export interface Size {
  readonly cols: number;
  readonly rows: number;
}
