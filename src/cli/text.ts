// Names, titles and output belong to whoever wrote them; none of it may steer the reader's terminal.

/** Control characters, and those that reverse the direction of what follows. */
const UNSAFE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

export function printable(text: string, { lines = false } = {}): string {
  return text.replace(UNSAFE, (character) => {
    if (character === '\n' || character === '\t') return lines ? character : ' ';
    const code = character.charCodeAt(0);
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u${code.toString(16)}`;
  });
}

/** Text that a pipe gets exactly, and a terminal gets harmless. */
export function verbatim(text: string): string {
  return process.stdout.isTTY ? printable(text, { lines: true }) : text;
}

/** JSON escapes the C0 controls by itself, but not the C1 ones, which terminals obey too. */
export function toJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, undefined, indent).replace(
    /[\x7f-\x9f]/g,
    (character) => `\\u00${character.charCodeAt(0).toString(16)}`,
  );
}

export function usesColor(): boolean {
  return Boolean(process.stdout.isTTY) && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

/** A length of time in its largest whole unit, such as `3m`. */
export function age(ms: number): string {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  if (seconds < 60) return `${seconds}s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)}m`;
  return seconds < 86_400 ? `${Math.floor(seconds / 3600)}h` : `${Math.floor(seconds / 86_400)}d`;
}

/** How a pane stands, in one line. */
export function stateLine({
  state,
  prompt,
  exitCode,
}: {
  state: string;
  prompt?: string;
  exitCode?: number;
}): string {
  const detail = state === 'exited' ? exitCode : prompt;
  return printable(detail === undefined ? state : `${state}: ${detail}`);
}
