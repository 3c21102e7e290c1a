import { endsLikeShellPrompt, hasShellSigil, isKnownReplPrompt, YES_NO, yesNoIn } from '../shapes.ts';
import { hasBullet, plainQuestion } from './heading.ts';
import { hasText, type Row } from './rows.ts';
import type { Dialog, DialogChoice, View } from './types.ts';

/** A key and its label. Several may share a row, as in `1) red   2) green`. */
const KEYED = /(?:^|\s\s|\t)\s*[[(]?(\d{1,3}|[a-zA-Z](?=[)\]]))[.):\]]\s+(\S+(?: \S+)*)/g;
/** A numbered list with no prompt under it is a menu only if its heading asks for a choice. */
const ASKS_TO_CHOOSE = /\?$|\b(choose|select|pick|enter|menu|options?)\b/i;

const ANSWERS = /[[(<]\s*(y(?:es)?\s*[/|,]\s*no?\b[^)>]*?)\s*[\])>](?![\])])/i;
const SPELT_OUT = /\((\w)\)([^/[(:?]*[^\s/[(:?,])/g;
const LABELS: Readonly<Record<string, string>> = { y: 'Yes', yes: 'Yes', n: 'No', no: 'No' };

/** A menu that is answered by typing a key: a shell's `select`, inquirer's rawlist, `git add -i`, or `[y/N]`. */
export function readTypedMenu(view: View, rows: readonly Row[]): Dialog | undefined {
  const last = rows.findLast(hasText);
  const atCursor = rows[view.screen.cursor.y];
  if (!last || !atCursor || atCursor.y > last.y + 2) return undefined;
  const line = hasText(atCursor) ? atCursor : last;
  if (line === last && isCommandLine(line)) return undefined;
  const finished = line === atCursor ? undefined : yesNoIn(line.text);
  if (finished) return finished.isAnswered ? undefined : yesNoDialog(finished.question, line.y);
  if (line === last && YES_NO.test(line.text)) return yesNoDialog(line.text, line.y);
  if (line !== last) return hasBullet(line) ? menuUnder(rows, line) : undefined;
  // The cursor is on an empty row just under the list, or at a prompt under it.
  if (line !== atCursor && keyedIn(line).length > 0) return menuAbove(rows, line.y + 1, undefined);
  // A REPL's prompt follows any output, a numbered list too.
  return /[?:#>\]]/.test(line.text) && !isKnownReplPrompt(`${line.text} `)
    ? (menuAbove(rows, line.y, line) ?? repeatedMenu(rows, line))
    : undefined;
}

/** The answers that a question such as `Proceed? [y/N]` or `(Y)es/(N)o [Yes]:` offers. */
export function yesNoDialog(line: string, row: number): Dialog | undefined {
  const listed = ANSWERS.exec(line)?.[1]?.split(/\s*[/|,]\s*/) ?? [];
  const fallback = /\[(\w+)\][:?]?\s*$/.exec(line)?.[1]?.toLowerCase();
  const capitals = listed.filter((key) => /^[A-Z]/.test(key));
  const answers =
    listed.length > 0
      ? listed
          .filter((key) => /^\w+$/.test(key))
          .map((key) => ({ key, label: LABELS[key.toLowerCase()] ?? key }))
      : [...line.matchAll(SPELT_OUT)].map(([, key = '', rest]) => ({ key, label: key + rest }));
  if (answers.length < 2) return undefined;
  const choices = answers.map(({ key, label }) => ({
    label,
    selected: fallback
      ? [key, label].some((each) => each.toLowerCase() === fallback)
      : capitals.join() === key,
    key: label === key ? key : key.toLowerCase(),
    row,
  }));
  return {
    question: plainQuestion(line),
    choices,
    orientation: 'horizontal',
    pickBy: 'typing',
    top: row,
    bottom: row,
  };
}

function isCommandLine({ text }: Row): boolean {
  return (
    !/^[#?]{2}/.test(text) &&
    (/^\S*[$%❯➜]\s/u.test(text) || (endsLikeShellPrompt(`${text} `) && !text.endsWith('>')))
  );
}

/** After the first answer, `select` repeats its prompt but not its list. */
function repeatedMenu(rows: readonly Row[], prompt: Row): Dialog | undefined {
  const [opening] = /^.*?[?:#]+/.exec(prompt.text) ?? [];
  for (let y = prompt.y - 1; opening && y > 0 && !isCommandLine(rows[y] as Row); y--) {
    const dialog = rows[y]?.text.startsWith(opening) && menuAbove(rows, y, { ...prompt, text: opening });
    if (dialog) return dialog;
  }
  return undefined;
}

function menuUnder(rows: readonly Row[], line: Row): Dialog | undefined {
  const below = rows.slice(line.y + 1);
  const end = below.findIndex((row) => keyedIn(row).length === 0);
  return typedDialog(below.slice(0, end < 0 ? undefined : end), line, line.y);
}

function menuAbove(rows: readonly Row[], end: number, prompt: Row | undefined): Dialog | undefined {
  const foot = rows[end - 1]?.text === '' && !rows[end - 1]?.rule ? end - 1 : end;
  const first = rows.slice(0, foot).findLastIndex((row) => keyedIn(row).length === 0) + 1;
  const above = rows.slice(Math.max(first - 2, 0), first).findLast(hasText);
  const heading = above && !hasShellSigil(above.text) ? above : undefined;
  if (!prompt && !(heading && ASKS_TO_CHOOSE.test(heading.text))) return undefined;
  // A prompt such as `#?` or `Answer:` says less than the heading does.
  const prefersHeading = !prompt || !/\p{L}/u.test(prompt.text) || (heading && hasBullet(heading));
  const question = (prefersHeading && heading) || prompt;
  const dialog = typedDialog(rows.slice(first, foot), question, heading?.y ?? first);
  return dialog && { ...dialog, bottom: prompt?.y ?? dialog.bottom };
}

function typedDialog(list: readonly Row[], question: Row | undefined, top: number): Dialog | undefined {
  const choices = list.flatMap(keyedIn);
  // `select` fills its columns downwards.
  if (choices.every(({ key }) => /\d/.test(key ?? ''))) choices.sort((a, b) => Number(a.key) - Number(b.key));
  if (choices.length < 2 || new Set(choices.map(({ key }) => key)).size < choices.length) return undefined;
  const bottom = list.at(-1)?.y ?? top;
  return {
    question: question && plainQuestion(question.text),
    choices,
    orientation: 'vertical',
    pickBy: 'typing',
    top,
    bottom,
  };
}

function keyedIn({ text, y, rule }: Row): DialogChoice[] {
  const found = rule ? [] : [...text.matchAll(KEYED)];
  if (found[0]?.index !== 0) return [];
  return found.map(([, key, label = '']) => ({ label, selected: false, key, row: y }));
}
