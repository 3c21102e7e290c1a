import type { Command } from '../../control/protocol/quote.ts';

const FIELDS = [
  'pane_width',
  'pane_height',
  'cursor_x',
  'cursor_y',
  'alternate_on',
  'alternate_saved_x',
  'alternate_saved_y',
  'scroll_region_upper',
  'scroll_region_lower',
  'origin_flag',
  'insert_flag',
  'wrap_flag',
  'cursor_flag',
  'keypad_flag',
  'keypad_cursor_flag',
  'mouse_standard_flag',
  'mouse_button_flag',
  'mouse_all_flag',
  'mouse_utf8_flag',
  'mouse_sgr_flag',
  'bracket_paste_flag',
  'pane_key_mode',
  'pane_in_mode',
  'alternate-screen',
  'pane_tabs',
] as const;

/** The value of each format; empty for one that this tmux does not know. */
export type CaptureFields = Readonly<Record<(typeof FIELDS)[number], string>>;

/** Enough of tmux's screen to tell whether a mirror agrees with it. */
export interface QuickCapture {
  readonly fields: CaptureFields;
  /** The rows with their SGR sequences, whose effect carries from row to row. Line drawing stands between SO and SI. */
  readonly rows: readonly string[];
}

export interface CapturedScreen {
  readonly rows: readonly string[];
  /** The same text, plain, with wrapped rows joined. */
  readonly joined: readonly string[];
}

/** All that tmux can tell of a pane's terminal. */
export interface Capture extends QuickCapture {
  readonly screen: CapturedScreen;
  /** The main screen, while the alternate one shows. */
  readonly saved: CapturedScreen;
  /** The start of an escape sequence whose end tmux has not yet read. */
  readonly unfinished: Uint8Array;
  /** If it was asked for: the end of the history, then the screen, with wrapped rows joined. */
  readonly withHistory: readonly string[] | undefined;
}

/** How much history a capture fetches: five times tmux's default `history-limit`. */
const HISTORY_ROWS = 10_000;

const FORMAT = FIELDS.map((field) => `#{${field}}`).join('|');

export function quickCaptureCommands(paneId: string): Command[] {
  // The capture goes first: it fails for a missing pane, which display-message does not.
  return [
    ['capture-pane', '-peN', '-t', paneId],
    ['display-message', '-p', '-t', paneId, FORMAT],
  ];
}

export function captureCommands(paneId: string, withHistory: boolean): Command[] {
  const captures = [['-pJ'], ['-peNaq'], ['-pJaq'], ['-pPC']];
  if (withHistory) captures.push(['-peJ', '-S', `-${HISTORY_ROWS}`]);
  return [
    ...quickCaptureCommands(paneId),
    ...captures.map((flags): Command => ['capture-pane', ...flags, '-t', paneId]),
  ];
}

export function readQuickCapture([rows = [], format = []]: string[][]): QuickCapture {
  const values = (format[0] ?? '').split('|');
  const fields = Object.fromEntries(FIELDS.map((field, index) => [field, values[index] ?? '']));
  return { fields: fields as CaptureFields, rows };
}

export function readCapture(replies: string[][]): Capture {
  const [rows = [], , joined = [], savedRows = [], savedJoined = [], unfinished = [], withHistory] = replies;
  return {
    ...readQuickCapture(replies),
    screen: { rows, joined },
    saved: { rows: savedRows, joined: savedJoined },
    unfinished: unescapeOctal(unfinished.join('')),
    withHistory,
  };
}

function unescapeOctal(text: string): Uint8Array {
  const bytes = Buffer.from(text)
    .toString('latin1')
    .replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(Number.parseInt(octal, 8)));
  return Buffer.from(bytes, 'latin1');
}
