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

/** The text unchanged for a pipe, and with its control characters spelled out for a terminal. */
export function verbatim(text: string): string {
  return process.stdout.isTTY ? printable(text, { lines: true }) : text;
}

/** The unsafe characters that JSON and YAML leave as they are, though terminals obey them. */
export const LEFT_RAW = /[\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

/** For text in which such characters stand only inside double quotes. */
export function escapeInQuotes(text: string): string {
  return text.replace(LEFT_RAW, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function toJson(value: unknown, indent?: number): string {
  return escapeInQuotes(JSON.stringify(value, undefined, indent));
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

/** A pane's state with its question or exit code, such as `waiting: Name?`. */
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

/** One line for each choice, with `>` before the selected one. */
export function choiceLines(choices: readonly { label: string; selected: boolean }[] = []): string[] {
  return choices.map(({ label, selected }) => `${selected ? '>' : ' '} ${label}`);
}
