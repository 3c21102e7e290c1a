/* Tells a prompt from what has been typed after it, by the text on the screen. No I/O. */
import type { ScreenText } from '../../model/screen/types.ts';

/** Most prompts end in one of these, and hardly any command does. */
const ENDING_SIGN = /[$#%>❯»λ] *$/u;

/**
 * Whether the cursor's line is certainly a prompt with nothing after it. `known` is the last line that was.
 * A line of several words that is not like `known` could be anything: `➜  dir cat > ` ends as a prompt does.
 */
export function isBarePrompt(line: string, known: string | undefined): boolean {
  if (line.trim() === '') return true;
  const rest = known ? afterPrompt(line, known) : undefined;
  if (rest !== undefined) return rest.trim() === '';
  const sign = ENDING_SIGN.exec(line)?.[0].trim();
  if (!sign) return false;
  if (known === undefined || !known.trimEnd().endsWith(sign))
    return !/\s/.test(line.trimEnd()) && known !== '';
  // The prompt has changed, as after `cd`. Typed text that ended in its sign would have added one.
  return line.split(sign).length === known.split(sign).length;
}

export function endsInSign(line: string): boolean {
  return ENDING_SIGN.test(line);
}

/**
 * What had been typed in `lines`, which end with the cursor's, now that `prompt` has been seen bare.
 * A draft can have several lines only in an editor that takes pastes.
 */
export function draftIn(lines: readonly string[], prompt: string, takesPastes: boolean): string {
  const last = lines.at(-1) ?? '';
  const draft = afterPrompt(last, prompt) ?? afterEnding(last, prompt);
  // Without a line editor, a line that was entered ahead leaves its prompt in front of the next one.
  if (!takesPastes && prompt && draft?.startsWith(prompt)) return draftIn([draft], prompt, false);
  if (draft !== undefined || !takesPastes) return draft ?? '';
  const first = lines.findLastIndex((line) => afterPrompt(line, prompt) !== undefined);
  return first < 0 ? '' : (afterPrompt(lines.slice(first).join('\n'), prompt) ?? '');
}

/** The last `count` typed characters of a line in which `prompt` may have been printed among them. */
export function pendingIn(line: string, prompt: string, count: number): string {
  if (count <= 0) return '';
  const tailOf = (text: string): string => [...text].slice(-count).join('');
  if (line.endsWith(prompt + tailOf(line))) return tailOf(line);
  const at = line.lastIndexOf(prompt);
  return tailOf(line.slice(0, at) + line.slice(at + prompt.length));
}

/** The lines down to the cursor's, which ends at the cursor, with wrapped rows joined. */
export function linesToCursor({ rows, wrapped, cursor, beforeCursor }: ScreenText): string[] {
  const lines: string[] = [];
  for (let y = 0; y <= cursor.y; y++) lines.push((wrapped[y] ? (lines.pop() ?? '') : '') + (rows[y] ?? ''));
  return [...lines.slice(0, -1), beforeCursor];
}

/** The text under and after the cursor, without a prompt at the right margin. */
export function afterCursor({ rows, wrapped, cursor, beforeCursor }: ScreenText): string {
  let first = cursor.y;
  while (first > 0 && wrapped[first]) first--;
  let last = cursor.y;
  while (wrapped[last + 1]) last++;
  const line = rows.slice(first, last + 1).join('');
  return line.slice(beforeCursor.length).replace(/ {3}.*/, '');
}

/** The rest of a line that starts with `prompt`. Numbers may differ, as a clock's or a status does. */
export function afterPrompt(line: string, prompt: string): string | undefined {
  if (line.startsWith(prompt)) return line.slice(prompt.length);
  const source = prompt.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replace(/\d+(?=\D)/g, '\\d+');
  const match = new RegExp(`^${source}`).exec(line);
  return match ? line.slice(match[0].length) : undefined;
}

/** For a prompt that has changed in other ways: the rest of the line after its sign, or else its last word. */
function afterEnding(line: string, prompt: string): string | undefined {
  const ending = (ENDING_SIGN.exec(prompt) ?? /\S+ +$/.exec(prompt))?.[0];
  // fish indents the later lines of a command.
  const at = ending && !line.startsWith('  ') ? line.indexOf(ending) : -1;
  return ending && at >= 0 ? line.slice(at + ending.length) : undefined;
}
