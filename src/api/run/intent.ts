/* What a command's text says that it will do to its shell. Nothing here decides what is run. */

/** Escapes, quotes, comments and here-documents, whose contents are only text. */
const LITERAL_TEXT = /\\.|'[^']*'|"(?:[^"\\]|\\.)*"|(?<!\S)#[^\n]*|<<.*/gs;

/** A lone `&`, as opposed to `&&`, `2>&1`, `&>` or `|&`. */
const BACKGROUND = /(?<![&<>|])&(?![&>])/g;

/** `exec` as a command, and with a program, not just a redirection. */
const EXEC = /(?:^|[;&\n])\s*exec\s+(?![\d{}\w]*[<>]|&>)\S/;

export function jobsStartedBy(command: string | readonly string[]): number {
  return syntaxIn(command).match(BACKGROUND)?.length ?? 0;
}

export function replacesShell(command: string | readonly string[]): boolean {
  return typeof command === 'string' ? EXEC.test(syntaxIn(command)) : command[0] === 'exec';
}

function syntaxIn(command: string | readonly string[]): string {
  return typeof command === 'string' ? command.replace(LITERAL_TEXT, '_') : '';
}
