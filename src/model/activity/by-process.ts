import { busy, type Facts, HOLD_MS, type Verdict } from './facts.ts';
import type { ForegroundJob, JobProcess } from './probe/types.ts';
import { attends, isRelay } from './programs.ts';
import { cursorLine, type Reading, readScreen } from './question.ts';
import { INTERRUPT_HINT, looksLikeWork, SPINNER } from './shapes.ts';

/** Spinners and timers sit within this many rows of the prompt that they belong to. */
const STATUS_ROWS = 6;

/** Lets a timer that is about to fire show what it does. */
const TIMER_MARGIN_MS = 100;

/** Full-screen programs keep slow timers for their own purposes; only a fast one is an animation. */
const FRAME_MS = 250;

/** The kernel's verdict on a job that is not a shell at its prompt; nothing where it cannot see enough. */
export function byProcess(facts: Facts, job: ForegroundJob): Verdict | undefined {
  const { processes } = job;
  const reader = processes.find(isBlockedReader) ?? processes.findLast(attends);
  const running = processes.some((each) => each.running);
  if (!reader) {
    const hidden = processes.some(({ terminal }) => terminal === 'unknown');
    return hidden && !running ? undefined : busy('process');
  }
  if (isRelay(reader.name) && reader.terminal !== 'reading') return undefined;

  const reading = readScreen(facts);
  // A pager or a menu may be fed by a program that is still running.
  const fed =
    !reader.running && (facts.modes.alternate || (isBlockedReader(reader) && reading.shape !== 'none'));
  if (running && !fed) return busy('process');
  if (!wantsInput(reader, job, reading, facts)) return busy('process');

  const lively = isLively(reader, job);
  const kind = reading.question?.kind;
  const firm = kind === 'yes-no' || kind === 'password' || kind === 'menu';
  if (lively && !firm && statusRows(facts).some((row) => INTERRUPT_HINT.test(row))) return busy('output');
  return {
    state: 'waiting',
    evidence: 'process',
    holdMs: firm ? HOLD_MS.burst : holdFor(reader, lively, reading, facts),
    firm,
    lively,
    question: reading.question,
    wantsLineMode: kind === 'text' && !facts.modes.alternate && !facts.modes.bracketedPaste,
  };
}

/** Nothing but input can move it on. */
function isBlockedReader({ terminal, sideThread }: JobProcess): boolean {
  return terminal === 'reading' && !sideThread;
}

/** A terminal in a poll set only shows that a program listens, so the screen must agree, unless it awaits nothing else. */
function wantsInput(
  reader: JobProcess,
  job: ForegroundJob,
  { shape, question }: Reading,
  facts: Facts,
): boolean {
  if (isBlockedReader(reader)) return true;
  const hasChildren = job.processes.some(({ parent }) => parent === reader.pid);
  const awaitsMore = reader.timeoutMs !== undefined || reader.sockets || reader.sideThread || hasChildren;
  if (reader.terminal === 'listening' && !awaitsMore) return true;

  const { alternate, applicationCursor, cursorVisible } = facts.modes;
  if (alternate || (applicationCursor && !cursorVisible)) return true;
  if (shape === 'none') return false;
  if (shape === 'text') return !looksLikeWork(cursorLine(facts));
  // A server's last line may well end in a colon, or say which key stops it.
  const onOwnLine = cursorLine(facts).trim() === '' && cursorVisible;
  return !(reader.sockets && onOwnLine && question?.kind === 'text' && !question.text.endsWith('?'));
}

function isLively(reader: JobProcess, job: ForegroundJob): boolean {
  if (reader.timeoutMs !== undefined || reader.sockets || reader.sideThread) return true;
  return job.processes.length > 1 || (reader.terminal !== 'listening' && (reader.threads ?? 1) > 1);
}

function holdFor(reader: JobProcess, lively: boolean, { shape }: Reading, facts: Facts): number {
  const { alternate } = facts.modes;
  const showsWork = alternate
    ? facts.screen.rows.some((row) => SPINNER.test(row))
    : statusRows(facts).some(looksLikeWork);
  if (lively && showsWork) return HOLD_MS.tick;

  const timer = reader.timeoutMs ?? Number.POSITIVE_INFINITY;
  const soon = timer + TIMER_MARGIN_MS <= (alternate ? FRAME_MS : HOLD_MS.tick);
  const forTimer = soon ? timer + TIMER_MARGIN_MS : 0;
  if (shape === 'text' && lively && !isBlockedReader(reader)) return HOLD_MS.tick;
  if (shape === 'none' || reader.sockets || reader.sideThread) return Math.max(forTimer, HOLD_MS.redraw);
  return Math.max(forTimer, HOLD_MS.burst);
}

export function statusRows({ screen, modes }: Facts): string[] {
  const { rows, cursor } = screen;
  const near = modes.cursorVisible ? rows.slice(0, cursor.y + STATUS_ROWS) : rows;
  return near.filter((row) => row !== '').slice(-STATUS_ROWS);
}
