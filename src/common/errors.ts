export type ErrorCode =
  | 'TMUX_NOT_FOUND'
  | 'UNSUPPORTED_VERSION'
  | 'CONNECT_FAILED'
  | 'COMMAND_FAILED'
  | 'INVALID_ARGUMENT'
  | 'NOT_FOUND'
  | 'PANE_GONE'
  | 'PANE_BUSY'
  | 'READ_ONLY'
  | 'TIMEOUT'
  | 'DISCONNECTED'
  | 'LIMIT';

/** Tells apart failures that share a `code` and that a program may want to handle differently. */
export type ErrorReason = 'dialog' | 'no-server' | 'no-session' | 'no-directory' | 'unsupported-shell';

interface ErrorDetails {
  reason?: ErrorReason;
  screen?: string;
  sent?: boolean;
  cause?: unknown;
}

/** Every failure of panewire. Branch on `code`; show `message`. */
export class PanewireError extends Error {
  override readonly name = 'PanewireError';
  readonly code: ErrorCode;
  /** What was missing: tmux's server or a session in `connect`, or the `cwd` of a new program. */
  declare readonly reason?: ErrorReason;
  /** With `TIMEOUT`, a wait's `PANE_GONE` for a program that ended, or a run that did not start: the pane's text at that moment. */
  declare readonly screen?: string;
  /** With `DISCONNECTED`: whether tmux may have run the request. From `ask` and `choose`: whether the input was sent. From a run: whether its command may run. */
  declare readonly sent?: boolean;

  constructor(code: ErrorCode, message: string, { cause, ...details }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    Object.assign(this, details);
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is PanewireError {
  return error instanceof PanewireError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
