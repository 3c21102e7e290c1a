import { isCompleting } from './input-box.ts';
import { hasText, type Row } from './rows.ts';
import type { InputBox, StatusLine } from './types.ts';

/** Tips, queued messages and a task list can stand between a status line and the box. */
const MAX_ROWS_ABOVE = 8;

const STOP_KEY = /\b(esc(ape)?|ctrl[-+]c)\b(?: again| twice)?:?(?: to)? (interrupt|stop|cancel|abort)\b/i;
/** One frame of a spinner, and then a word. */
const SPINNING = /^(?:[⠁-⣿◜-◟◴-◷◰-◳▖▘▝▗]{1,3}|[■⬝▰▱]{4,})\s+\S*\p{L}/u;
/** A footer may also name a setting so, such as `● Thinking on`. */
const PULSING = /^[○◎◉●◐-◓∙·✢-✽] \p{Lu}\p{Ll}+ing\b/u;
/** A symbol, then a few words that trail off or that have a timer or the stop key after them. */
const SYMBOL = /^[^\p{L}\p{N}\s>›❯⎿└↳]{1,3}\s+(?=\p{L})/u;
const TRAILS_OFF = /^[\p{L}\p{N}' -]{2,60}(…|\.\.\.)(\s+[(·•\d].*)?$/u;
const TIMER = /[(·•]\s*(\d+[hm] ?)*\d+(\.\d)?s\s*([)·•,]|$)/u;
/** Agents start their replies with these, so a row that does may be the reply itself. */
const REPLY_BULLET = /^[●•⏺✦◆◇■-]\s/u;

/** The sign of work beside an input box: in its frame or footer, or in the last rows above it. */
export function readStatusLine(rows: readonly Row[], box: InputBox): StatusLine | undefined {
  const frame = [rows[box.top], rows[box.bottom]].filter((row): row is Row => row?.rule !== undefined);
  const footer = isCompleting(box) ? [] : rows.slice(box.bottom + 1);
  const own = [...frame, ...footer].find(({ text }) => STOP_KEY.test(text) || SPINNING.test(text));
  if (own) return { row: own.y, text: own.text, place: 'footer', certain: true };

  const pulsing = footer.find(({ text }) => PULSING.test(text));
  if (pulsing) return { row: pulsing.y, text: pulsing.text, place: 'footer', certain: false };

  const above = rows.slice(0, box.top).filter(hasText).slice(-MAX_ROWS_ABOVE);
  const row = above.findLast(showsWork);
  if (!row) return undefined;
  // A reply is indented under its bullet, and goes on after what it quotes.
  const isLast = above.every(({ y, start }) => y <= row.y || start > row.start);
  return {
    row: row.y,
    text: row.text,
    place: row.start,
    certain: row.start === 0 && isLast && !REPLY_BULLET.test(row.text),
  };
}

function showsWork({ text }: Row): boolean {
  // The echo of a message starts with the box's sigil.
  if (/^[>›❯] /u.test(text)) return false;
  if (SPINNING.test(text)) return true;
  const words = text.replace(SYMBOL, '');
  const stopKey = STOP_KEY.exec(words);
  if (stopKey && /[(·•,]\s*(press )?$/iu.test(words.slice(0, stopKey.index)) && /[(·•]/u.test(words))
    return true;
  return words !== text && (TRAILS_OFF.test(words) || (/^\p{L}+ing\b/u.test(words) && TIMER.test(words)));
}
