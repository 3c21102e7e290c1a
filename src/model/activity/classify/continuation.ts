import type { ScreenText } from '../../screen/types.ts';

/** zsh's continuation prompt names the open construct, as in `dquote> `. */
const ZSH_SECONDARY =
  /^((for|while|repeat|select|until|if|then|else|elif|elif-then|math|cond|cmdor|cmdand|pipe|errpipe|foreach|case|function|subsh|cursh|array|quote|dquote|bquote|cmdsubst|mathsubst|heredocd?|braceparam|always) ?)+> /;

/** Lines pasted into a shell without a line editor are echoed first, so its prompts pile up on one line. */
const PLAIN_SECONDARY = /^(\S*[$#] (?=> ))?(> )+/;

const OPENERS = /(?:^|[;&|({\s])(if|for|while|until|case|select)(?=\s)/g;
const CLOSERS = /(?:^|[;&\s])(fi|done|esac)(?=$|[;&|)\s])/g;

/** Whether the cursor follows a shell's secondary prompt. `prompts` are primary ones seen before. */
export function isContinuation(shell: string, screen: ScreenText, prompts: readonly string[]): boolean {
  const line = screen.beforeCursor;
  // fish edits all lines of a command at once, and only indents the later ones.
  if (shell === 'fish') return /^\s{2}/.test(line) && !prompts.some((prompt) => line.startsWith(prompt));
  if (ZSH_SECONDARY.test(line)) return true;
  if (!PLAIN_SECONDARY.test(line)) return false;
  if (!line.startsWith('> ')) return line.endsWith('> ');

  // `> ` is also a common primary prompt, so see whether the command above it is unfinished.
  const above = logicalLines(screen);
  const head = above.findLastIndex((row) => !/^>( |$)/.test(row));
  const isPrimaryToo = prompts.some((prompt) => prompt.startsWith('> '));
  if (head < 0 && !isPrimaryToo && above.length >= screen.rows.length / 2) return true;
  const typed = above.slice(isPrimaryToo ? head + 1 : Math.max(head, 0));
  if (isUnfinished(typed.map((row) => withoutPrompt(row, prompts)).join('\n'))) return true;
  // The later lines of a pasted command have no `> `, so read from the last known prompt instead.
  return !isPrimaryToo && prompts.length > 0 && isUnfinished(sinceLastPrompt(above, prompts));
}

function sinceLastPrompt(lines: readonly string[], prompts: readonly string[]): string {
  const start = lines.findLastIndex((row) => prompts.some((prompt) => row.startsWith(prompt)));
  return start < 0
    ? ''
    : lines
        .slice(start)
        .map((row) => withoutPrompt(row, prompts))
        .join('\n');
}

function withoutPrompt(row: string, prompts: readonly string[]): string {
  const prompt = prompts.find((known) => row.startsWith(known));
  return prompt ? row.slice(prompt.length) : row.replace(/^(>( |$))+|^[^'"]*?[$#%] /, '');
}

function logicalLines({ rows, wrapped, cursor }: ScreenText): string[] {
  const lines: string[] = [];
  for (let y = 0; y <= cursor.y; y++) lines.push((wrapped[y] ? (lines.pop() ?? '') : '') + (rows[y] ?? ''));
  return lines.slice(0, -1);
}

/** A rough reading of POSIX shell syntax: enough to tell an open construct from a whole command. */
function isUnfinished(source: string): boolean {
  const bare = source
    .replace(/(?<!<)<<-?\s*['"\\]?(\w+)['"]?[\s\S]*?\n\s*\1$/gm, '')
    .replace(/\\[\s\S]|'[^']*'|"(?:\\[\s\S]|[^"\\])*"|`[^`]*`|(?<!\S)#.*/g, '_');
  const count = (pattern: RegExp): number => bare.match(pattern)?.length ?? 0;
  if (/['"`]|(?<!<)<<(?!<)|(\\|\||&&|\(\))\s*$/.test(bare)) return true;
  return count(/[({]/g) > count(/[)}]/g) || count(OPENERS) > count(CLOSERS);
}
