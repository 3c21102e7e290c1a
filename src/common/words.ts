// Text as words of a command line, where it must stay text.

/** Writes any string as one word of a POSIX shell, with quotes only if it needs them. */
export function quoteShell(text: string): string {
  return /^[\w@%+:,./-]+$/.test(text) ? text : quotePosix(text);
}

/** Always in quotes, so that it is never an alias, a keyword or an assignment. */
export function quotePosix(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

export function quoteFish(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}

/** The words that make tmux run a string through the shell, or an array as it stands. */
export function programWords(program: string | readonly string[] | undefined): readonly string[] {
  if (program === undefined) return [];
  if (typeof program === 'string') return [program];
  // tmux hands a single word to the shell.
  return program.length === 1 ? ['/bin/sh', '-c', 'exec "$0"', ...program] : program;
}

/**
 * A command as it is meant, where it has come from a Windows file: a shell would take a byte-order mark, or the
 * CR of a CRLF, for part of a word. The words of an array are literal, and stay as they are.
 */
export function cleanCommand<Command>(command: Command): Command {
  return typeof command === 'string' ? (command.replace(/^\ufeff|\r(?=\n|$)/g, '') as Command) : command;
}
