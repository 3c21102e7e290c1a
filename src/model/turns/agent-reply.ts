import { indentOf, isBlank, keyOf, type Line, type Page } from './page.ts';
import { findEcho, findSeen, type Span } from './turn-start.ts';

/** How a turn began. */
export interface Opening {
  /** The last message, if it is known. */
  readonly message: string | undefined;
  /** The turn began with an answer to a dialog, so part of what follows the message is old. */
  readonly isAnswer: boolean;
  /** The conversation on the screen at that moment. */
  readonly before: Page;
}

/** An echo with fewer lines of text above it may be a copy that the agent pins to the top of the screen. */
const LINES_ABOVE_ECHO = 3;
/** So many blank rows in a row show that the conversation does not fill the screen. */
const SPARE_ROWS = 4;
/** With this share of an earlier page found again, the turn's start is in sight. */
const SEEN_SHARE = 0.6;
/** An agent keeps at most so many lines of its own between the conversation and its input box. */
const MAX_FIXTURES = 5;
/** A status and a hint, which a narrow pane puts on a row each. */
const MAX_STATUS_ROWS = 2;

const BULLET = /^\s*[●•⏺✦◆◇■][\ufe0e\ufe0f]? /u;
const BULLET_WIDTH = 2;
const RULE = /^\s*[─━═▔▁▀▄╌]{20,}$/u;
const BAR_ONLY = /^\s*[┃▌▎]$/u;
const ATTACHMENT = /^\s*[⎿└┃▌]/u;
const QUOTATION = /^\s*[│┃▌▎]/u;
const TIP = /^(?:\s*[⎿└]|※)\s+Tip:/u;
/** A key's hint that is set apart at the end of a row, such as `? for shortcuts`. */
const SIDE_HINT = /\S {3,}\S+ (?:for|to) [\p{L} ]+$/u;
/** A notice at the left edge, such as `Press Ctrl+O to expand`. */
const KEY_NOTICE = /^(?:press )?(?:ctrl|alt|shift)\+\w+ to /iu;
const DURATION = /\b\d+(?:\.\d+)? ?(?:ms|[hms])\b/u;
/** Such as `✻ Baked for 3s`, or `▣ Build · model · 1.2s`. */
const SUMMARY = /^\s*(?:[^\p{L}\p{N}\s●•⏺✦◆◇■*+#>|/-]+\s+(?:\p{L}+ for <?\d|.* [·•] )|─+ \p{L}+ for \d)/u;
/** Text that starts further right than this, with nothing before it, is set against the right margin. */
const FAR_RIGHT = 24;

/** Whether `lines` reach back to where the turn began. */
export function reachesStart(lines: readonly Line[], opening: Opening): boolean {
  const echo = findEcho(lines, opening.message);
  if (!echo) return findSeen(lines, conversationBefore(opening)).share >= SEEN_SHARE;
  const above = lines.slice(0, echo.start).filter((line) => !isBlank(line));
  return above.length >= LINES_ABOVE_ECHO || (echo.start > 0 && hasSpareRows(lines));
}

/** For an agent that does not scroll: whether this page holds the whole turn. */
export function holdsTurn(page: Page, { message }: Opening): boolean {
  return findEcho(page, message) !== undefined || hasSpareRows(page);
}

/** Whether the only echo is the first row of a full page, where agents pin a copy of one that has scrolled away. */
export function mayBePinned(lines: readonly Line[], { message }: Opening): boolean {
  return findEcho(lines, message)?.start === 0 && !hasSpareRows(lines);
}

/** Whether the page ends in the line with which the agent closes a turn, so that nothing can follow below it. */
export function showsEnd(page: Page): boolean {
  return (
    page
      .filter((line) => !isBlank(line))
      .slice(-2)
      .some(isSummary) || page.slice(-SPARE_ROWS).every(isBlank)
  );
}

/** The page before the turn, without the lines that move with the input box and would be found again below the reply. */
function conversationBefore({ before, isAnswer }: Opening): Page {
  const touchesBox = !isAnswer && before.at(-2)?.text === '';
  return withoutFoot(touchesBox ? before.slice(0, -1) : before, []);
}

/** Where the lines that were seen before the turn end. */
function endOfSeen(lines: readonly Line[], opening: Opening, echo: Span | undefined): number {
  const seen = conversationBefore(opening);
  if (!echo) return findSeen(lines, seen).end;
  if (!opening.isAnswer) return 0;
  // Earlier turns cannot be found below the echo, and a new line that repeats one of theirs is still new.
  return findSeen(lines, seen.slice(findEcho(seen, opening.message)?.start), echo.start).end;
}

function hasSpareRows(lines: readonly Line[]): boolean {
  return lines.some((_, y) => y >= SPARE_ROWS && lines.slice(y - SPARE_ROWS, y).every(isBlank));
}

/** What the agent said in the turn, out of the conversation that `lines` hold. */
export function agentReply(lines: readonly Line[], opening: Opening, fixtures: Page): string {
  const echo = findEcho(lines, opening.message);
  const start = Math.max(endOfSeen(lines, opening, echo), echo ? afterAttachments(lines, echo.end) : 0);
  const said = withoutFoot(aboveDivider(lines.slice(start), fixtures), fixtures);
  const first = said.findIndex((line) => !isDecoration(line) && !isSummary(line));
  return first < 0 ? '' : withoutGutter(said.slice(first)).join('\n');
}

/**
 * The lines that the agent keeps above its input box, such as its directory or a hint. They were the last of the page
 * `before` the message, and unlike the end of an earlier reply, they have not stayed above the message's echo.
 */
export function fixturesOf(lines: readonly Line[], { message, isAnswer, before }: Opening): Page {
  const echo = isAnswer ? undefined : findEcho(lines, message);
  const above = new Set(lines.slice(0, echo?.start ?? 0).map(({ text }) => keyOf(text)));
  const stayed = before.findLastIndex(({ text }) => keyOf(text) !== '' && above.has(keyOf(text)));
  const last = before.slice(stayed >= 0 ? stayed + 1 : before.findLastIndex(isBlank) + 1);
  return echo ? last.filter((line) => !isBlank(line)).slice(-MAX_FIXTURES) : [];
}

/** Skips what hangs on the echo, such as the files that the message named, unless it is all that there is. */
function afterAttachments(lines: readonly Line[], echoEnd: number): number {
  let end = echoEnd;
  while (ATTACHMENT.test(lines[end]?.text ?? '')) end++;
  return lines.slice(end).some((line) => !isDecoration(line) && !isSummary(line)) ? end : echoEnd;
}

/**
 * Some agents keep a divider under the conversation, and write their status on top of it. That text can be anything,
 * such as the names of running hooks, so it is known by its place: it touches a divider that was there before the turn.
 */
function aboveDivider(lines: readonly Line[], fixtures: Page): readonly Line[] {
  const known = fixtures.findLast(isDivider);
  const divider = lines.findLastIndex(({ text }) => text === known?.text);
  if (divider < 0 || divider < lines.length - MAX_FIXTURES) return lines;
  const status = lines.slice(0, divider).findLastIndex(isBlank) + 1;
  const isSetApart = status > 0 && divider - status <= MAX_STATUS_ROWS;
  return lines.slice(0, isSetApart ? status : divider);
}

/** Takes off the end whatever is no part of the reply: fixtures, hints, and how long the turn took. */
function withoutFoot(lines: readonly Line[], fixtures: Page): Line[] {
  // The last paragraph touches the input box. It is the agent's own from a rule on, or all of it if it is faint,
  // if it starts left of all that the agent said, or if it shares its rows with hints.
  const paragraph = Math.max(lines.findLastIndex(isBlank) + 1, lines.length - MAX_FIXTURES);
  const last = lines.slice(paragraph);
  const margin = lines
    .slice(0, paragraph)
    .reduce((least, line) => Math.min(least, marginOf(line)), Number.POSITIVE_INFINITY);
  const isOutdented = (line: Line): boolean => Number.isFinite(margin) && marginOf(line) < margin;
  const isOwn = (line: Line): boolean =>
    line.muted || isOutdented(line) || RULE.test(line.text) || SIDE_HINT.test(line.text);
  const isNotice = lines[paragraph - 1]?.text === '' && last.every(isOwn);
  const own = isNotice ? 0 : last.findIndex(isDivider);
  const kept = own < 0 ? [...lines] : lines.slice(0, paragraph + own);
  const unused = [...fixtures];
  // What an agent says under a bullet is indented, so it never starts at the left edge.
  const isIndented = kept.some(({ text }) => BULLET.test(text));
  for (let line = kept.at(-1); line; line = kept.at(-1)) {
    const fixture = unused.findIndex((each) => isSameFixture(each, line));
    const isHint =
      TIP.test(line.text) ||
      (indentOf(line) > FAR_RIGHT && line.muted !== false) ||
      (KEY_NOTICE.test(line.text) && isIndented);
    if (fixture >= 0) unused.splice(fixture, 1);
    else if (!isDecoration(line) && !isSummary(line) && !isHint) break;
    kept.pop();
  }
  return kept;
}

/** The column where a line's words begin, after any bullet. A line that begins with another symbol has no say. */
function marginOf(line: Line): number {
  if (BULLET.test(line.text)) return indentOf(line) + BULLET_WIDTH;
  return /^\s*[\p{L}\p{N}~/]/u.test(line.text) ? indentOf(line) : Number.POSITIVE_INFINITY;
}

/** A fixture's end may change, as a branch's status or a count of tokens does. */
function isSameFixture(a: Line, b: Line): boolean {
  const [one, other] = [a, b].map(({ text }) => keyOf(text).replace(/\d+/g, '').slice(0, 16));
  return one !== '' && one === other && indentOf(a) === indentOf(b);
}

/** A rule in a reply is indented with it. */
function isDivider({ text }: Line): boolean {
  return RULE.test(text) && text[0] !== ' ';
}

function isDecoration(line: Line): boolean {
  return isBlank(line) || RULE.test(line.text) || BAR_ONLY.test(line.text) || /^\s*╰─+╯$/u.test(line.text);
}

/** A reply can end in such words too, as in `✓ Built for 3s`. The agent's own line is faint, or left of the reply. */
function isSummary(line: Line): boolean {
  const { text } = line;
  if (QUOTATION.test(text)) return false;
  if (SUMMARY.test(text)) return (DURATION.test(text) && indentOf(line) === 0) || line.muted === true;
  return DURATION.test(text) && /^\s*\p{L}+ for <?\d|[·•]/u.test(text) && line.muted === true;
}

/** Agents indent what they say, and put a bullet in the indentation where each part of it begins. */
function withoutGutter(lines: readonly Line[]): string[] {
  // A tool's panel may reach further left than what the agent says.
  const filled = lines.filter((line) => !isBlank(line) && !/^\s*[┃▌▎]/u.test(line.text));
  const edge = filled.reduce((least, line) => Math.min(least, indentOf(line)), Number.POSITIVE_INFINITY);
  const opener = filled.find(
    (line) => indentOf(line) === edge && (BULLET.test(line.text) || /^\s*[\p{L}\p{N}]/u.test(line.text)),
  );
  const hasBullets = BULLET.test(opener?.text ?? '');
  const margin = hasBullets ? edge + BULLET_WIDTH : edge;
  return lines.map((line) =>
    hasBullets && indentOf(line) === edge && BULLET.test(line.text)
      ? line.text.replace(BULLET, '')
      : line.text.slice(Math.min(margin, Math.max(indentOf(line), 0))),
  );
}
