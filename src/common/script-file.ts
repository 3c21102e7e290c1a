import { readFileSync } from 'node:fs';
import { quoteShell } from './words.ts';

/**
 * The text of a shell script that ships beside the code. Lines that are only a comment, blank lines and
 * indentation are dropped, because the text is sent over connections and shown in process lists.
 */
export function readScript(file: URL): string {
  return readFileSync(file, 'utf8')
    .split('\n')
    .map((line) => line.trimStart())
    .filter((line) => line !== '' && !line.startsWith('#'))
    .join('\n');
}

/** A POSIX script's text, after lines that set its variables and its arguments. */
export function withValues(
  script: string,
  variables: Readonly<Record<string, string | number>>,
  args: readonly (string | number)[] = [],
): string {
  const lines = Object.entries(variables).map(([name, value]) => `${name}=${quoteShell(String(value))}`);
  if (args.length > 0) lines.push(`set -- ${args.map((arg) => quoteShell(String(arg))).join(' ')}`);
  return [...lines, script].join('\n');
}
