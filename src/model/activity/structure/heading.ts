import { hasShellSigil } from '../shapes.ts';
import { hasText, isKeyHint, joinWrapped, type Row, wrapsInto } from './rows.ts';
import type { Dialog } from './types.ts';

export type Heading = Pick<Dialog, 'question' | 'detail' | 'top'>;

/** Prompt libraries start their question with one of these. */
const BULLET = /^[?◆▲△✋⚠]\s+/u;
/** What they put after it: a separator, or how to use the keys. */
const SUFFIX = /\s+(…|‣( true| false)?|›( - .*)?|\((use arrow|press <).*)$/iu;

/** Reads what stands above a dialog's choices, which start at row `first`. */
export function readHeading(rows: readonly Row[], first: number): Heading {
  const top = topOf(rows, first);
  const lines = joinRows(rows.slice(top, first)).flatMap(splitQuestion);
  const asks = (line: Row): boolean => /[?？]$/u.test(line.text);
  const last = lines.at(-1);
  const question =
    (last && asks(last) ? last : undefined) ??
    lines.find((line) => BULLET.test(line.text)) ??
    lines.find(asks) ??
    lines.find(hasText);
  const others = lines.filter((line) => line !== question && !isKeyHint(line) && line.text !== '>');
  const margin = Math.min(...others.filter(hasText).map(({ start }) => start));
  const indented = others.map((line) => ' '.repeat(hasText(line) ? line.start - margin : 0) + line.text);
  return {
    top,
    question: question && plainQuestion(question.text),
    detail: indented.join('\n') || undefined,
  };
}

export function plainQuestion(line: string): string {
  return line.replace(BULLET, '').replace(SUFFIX, '');
}

export function hasBullet({ text }: Row): boolean {
  return BULLET.test(text);
}

/** A dialog starts at the top of its frame, at a rule, at a prompt library's question, or after a gap or a command. */
function topOf(rows: readonly Row[], first: number): number {
  const { bar } = rows[first] as Row;
  const nearest = rows.slice(0, first).findLastIndex(hasText);
  for (let y = first - 1; y >= 0; y--) {
    const row = rows[y] as Row;
    if (bar !== undefined && row.bar === bar) continue;
    if (row.rule === 'divider') continue;
    if (row.rule || hasBullet(row)) return y;
    const isGap = y < nearest && row.text === '' && rows[y - 1]?.text === '' && !rows[y - 1]?.rule;
    const isCommand = row.start === 0 && hasShellSigil(row.text.slice(0, 80));
    if (bar !== undefined || isGap || isCommand) return y + 1;
  }
  return 0;
}

/** A paragraph that opens with a question goes on to explain it. */
function splitQuestion(line: Row): Row[] {
  const [, question, rest] = /^(\p{Lu}[^.?]*\?) (\(?\p{Lu}.*)$/u.exec(line.text) ?? [];
  return question && rest ? [question, rest].map((text) => ({ ...line, text })) : [line];
}

/** The rows that have text, with each wrapped sentence as one. */
function joinRows(rows: readonly Row[]): Row[] {
  const lines: Row[] = [];
  for (const [index, row] of rows.entries()) {
    const [above, line] = [rows[index - 1], lines.at(-1)];
    const continues = hasText(above) && hasText(row) && row.start === above.start && wrapsInto(above, row);
    if (line && continues && !/[?.:]$/.test(above.text))
      lines[lines.length - 1] = { ...line, text: joinWrapped(line.text, above, row) };
    else if (row.text !== '') lines.push(row);
  }
  return lines;
}
