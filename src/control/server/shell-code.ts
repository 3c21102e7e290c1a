import { readScript } from '../../common/script-file.ts';
import { quoteShell } from '../../common/words.ts';

type ScriptName =
  | 'client-watchdog'
  | 'hold-lock'
  | 'last-command'
  | 'load-buffer'
  | 'lock'
  | 'one-off-client'
  | 'private-server'
  | 'relayed-client'
  | 'survey';

const texts = new Map<ScriptName, string>();

/** One of the files in `scripts/`, after lines that set its variables (each gets `pw_` in front) and arguments. */
export function shellCode(
  name: ScriptName,
  variables: Record<string, string | number> = {},
  args: readonly string[] = [],
): string {
  const text = texts.get(name) ?? readScript(new URL(`./scripts/${name}.sh`, import.meta.url));
  texts.set(name, text);
  const lines = Object.entries(variables).map(([key, value]) => `pw_${key}=${quoteShell(String(value))}`);
  if (args.length > 0) lines.push(`set -- ${args.map(quoteShell).join(' ')}`);
  return [...lines, text].join('\n');
}
