// What both ends of the service's socket share. Every command-line call loads this, so it imports no code.

import type { ErrorCode } from '../../index.ts';

/** Who is asking. The service outlives its first caller, so its own directory and variables mean nothing. */
export interface Caller {
  cwd?: string;
  env?: Record<string, string | undefined>;
  /** Refuse every operation that changes something. */
  readOnly?: boolean;
  /** The same in every call of one client. The result of a detached run goes to the client that began it. */
  client?: string;
  /** Confines the caller: `own`, or a session. */
  scope?: string;
  /** The pids of the caller's parent, its parent and so on, which tell the pane that it runs in. */
  ancestors?: number[];
  /** The file mode mask of the programs that it starts. */
  umask?: number;
}

/** What every result and failure carries beside its own fields. */
export interface Advice {
  /** Commands that make sense next. */
  hints: string[];
  warnings: string[];
}

/** The answer to `service.status`. */
export interface ServiceStatus {
  version: string;
  pid: number;
  /** In milliseconds since the epoch. */
  startedAt: number;
  /** Whether it holds a connection to tmux. */
  connected: boolean;
}

/** A service that is told to stop ends after this long, whatever it is still waiting for. */
export const STOP_MS = 5000;

export interface FailureDetails extends Partial<Advice> {
  screen?: string;
  sent?: boolean;
  /** With `TIMEOUT`: tmux did not answer, so it is not known how far the call got. */
  unanswered?: boolean;
}

export type FailureCode = ErrorCode | 'CANCELLED' | 'INTERNAL';

/** A `PanewireError` that has crossed the socket, or that is raised where the library is not loaded. */
export class Failure extends Error {
  override readonly name = 'PanewireFailure';
  readonly code: FailureCode;
  readonly details: FailureDetails;

  constructor(code: FailureCode, message: string, details: FailureDetails = {}) {
    super(message);
    this.code = code;
    this.details = details;
  }

  static from(error: unknown): Failure {
    if (!(error instanceof Error)) return new Failure('INTERNAL', String(error));
    // Told by name, as the bundled command has its own copy of this class.
    if (error.name === 'PanewireFailure') return error as Failure;
    if (error.name !== 'PanewireError') return new Failure('INTERNAL', error.message);
    const { code, screen, sent } = error as Error & FailureDetails & { code: ErrorCode };
    return new Failure(code, error.message, { screen, sent });
  }
}

const NEWLINE = 0x0a;

/** Cuts a byte stream into lines. The returned function is false once a line is longer than `limit` bytes. */
export function lineSplitter(limit: number, onLine: (line: string) => void): (chunk: Buffer) => boolean {
  let parts: Buffer[] = [];
  let length = 0;
  return (chunk) => {
    for (let start = 0; start < chunk.length; ) {
      const end = chunk.indexOf(NEWLINE, start);
      const part = chunk.subarray(start, end < 0 ? undefined : end);
      length += part.length;
      if (length > limit) return false;
      parts.push(part);
      if (end < 0) break;
      const line = Buffer.concat(parts).toString();
      parts = [];
      length = 0;
      start = end + 1;
      if (line.trim() !== '') onLine(line);
    }
    return true;
  };
}

const UNITS: [spellings: RegExp, ms: number][] = [
  [/^(ms|msecs?|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, 60_000],
  [/^(h|hrs?|hours?)$/, 3_600_000],
  [/^(d|days?)$/, 86_400_000],
];

/** `500ms`, `30s`, `5min` or `1h30m` in milliseconds. A bare number could mean either unit, so only 0 may be one. */
export function parseDuration(text: string): number {
  if (text === '0') return 0;
  let total = 0;
  const rest = text.replace(/(\d+(?:\.\d+)?)([a-z]+)/gy, (_, amount: string, unit: string) => {
    total += Number(amount) * (UNITS.find(([spellings]) => spellings.test(unit))?.[1] ?? Number.NaN);
    return '';
  });
  if (text !== '' && rest === '' && !Number.isNaN(total)) return Math.ceil(total);
  throw new Failure('INVALID_ARGUMENT', `${JSON.stringify(text)} is not a time such as 500ms, 30s or 10m.`);
}
