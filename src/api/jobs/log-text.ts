import { PanewireError } from '../../common/errors.ts';
import { Transcript } from '../../model/transcript/transcript.ts';
import { type LogFiles, type Position, START } from './log-files.ts';
import type { JobRecord } from './record.ts';

export interface LogOptions {
  /** Only the last so many lines. */
  tail?: number;
  /** Keep colours and styles, as SGR sequences. */
  colors?: boolean;
  /** What the job printed, with every escape sequence and carriage return, in place of the rendered text. */
  raw?: boolean;
}

export const DROPPED = '[... the log was rotated, and older output dropped here ...]';

/** Enough for most tails. A longer one is read again from further back. */
const FIRST_TAIL_BYTES = 64 * 1024;
const GROWTH = 8;

/** Above the most that a log keeps, and below the longest string. */
const RENDER_LIMIT = 400 * 1024 * 1024;

/** A switch of screens, with its direction, or else a way to clear one. */
const SCREEN_CHANGE = /\x1b\[\?(?:1049|1047|47)([hl])|\x1b\[(?:1;1)?H\x1b\[0?J|\x1b\[[23]J|\x1bc/g;

/** A log's text, and the position that it reaches. */
export async function readLog(
  log: LogFiles,
  record: JobRecord,
  options: LogOptions,
): Promise<{ text: string; next: Position }> {
  const { tail } = options;
  if (tail === undefined) return textFrom(log, START, record, options);
  if (!(Number.isInteger(tail) && tail >= 0))
    throw new PanewireError('INVALID_ARGUMENT', `tail must be a whole number of lines, not ${String(tail)}.`);
  for (let bytes = FIRST_TAIL_BYTES; ; bytes *= GROWTH) {
    const start = await log.back(bytes);
    const { text, next } = await textFrom(log, start, record, options);
    const lines = options.raw ? text.split(/(?<=\n)/) : text.split('\n');
    // The first screenful of a reading that starts midway may be drawn wrongly.
    if (start !== START && lines.length <= tail + record.rows) continue;
    return { text: lines.slice(Math.max(0, lines.length - tail)).join(options.raw ? '' : '\n'), next };
  }
}

async function textFrom(
  log: LogFiles,
  start: Position,
  record: JobRecord,
  { raw, colors }: LogOptions,
): Promise<{ text: string; next: Position }> {
  const stretches: Buffer[][] = [[]];
  let next = start;
  for await (const piece of log.from(start)) {
    next = piece.next;
    if (piece.bytes === 'dropped') stretches.push([]);
    else stretches.at(-1)?.push(piece.bytes);
  }
  const texts = stretches
    .map((pieces) => Buffer.concat(pieces))
    .map((bytes) => (raw ? bytes.toString() : render(bytes, record, colors)));
  return { text: texts.join(`\n${DROPPED}\n`), next };
}

function render(bytes: Buffer, { cols, rows }: JobRecord, colors: boolean | undefined): string {
  const pages = splitAtClears(bytes).map((page) => {
    const transcript = new Transcript({ cols, rows, colors, limit: RENDER_LIMIT });
    transcript.write(page);
    return transcript.read().text;
  });
  return pages.filter((text) => text !== '').join('\n');
}

/** A watcher that clears the screen before each build must not wipe the earlier builds from its log. */
function splitAtClears(bytes: Buffer): Buffer[] {
  const pages: Buffer[] = [];
  let start = 0;
  let alternate = false;
  for (const { index, 1: direction } of bytes.toString('latin1').matchAll(SCREEN_CHANGE)) {
    if (direction) alternate = direction === 'h';
    if (direction || alternate) continue;
    pages.push(bytes.subarray(start, index));
    start = index;
  }
  return [...pages, bytes.subarray(start)];
}
