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

interface ErrorDetails {
  screen?: string;
  sent?: boolean;
  cause?: unknown;
}

/** Every failure of panewire. Branch on `code`; show `message`. */
export class PanewireError extends Error {
  override readonly name = 'PanewireError';
  readonly code: ErrorCode;
  /** With `TIMEOUT`: the pane's text at that moment. */
  declare readonly screen?: string;
  /** With `DISCONNECTED`: whether tmux may have run the request. */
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
