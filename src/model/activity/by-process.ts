import { busy, type Facts, HOLD_MS, type Verdict } from './facts.ts';
import type { ForegroundJob, JobProcess } from './probe/types.ts';
import { attends, isRelay, isSupervisor } from './programs.ts';
import { cursorLine, isOnOwnLine, isUnmistakable, type Reading, readScreen, statusRows } from './question.ts';
import { INTERRUPT_HINT, looksLikeWork, SPINNER } from './shapes.ts';

/** Lets a timer that is about to fire show what it does. */
const TIMER_MARGIN_MS = 100;

/** Full-screen programs keep slow timers for their own purposes; only a fast one is an animation. */
const FRAME_MS = 250;

/** The kernel's verdict on a job that is not a shell at its prompt; nothing where it cannot see enough. */
export function byProcess(facts: Facts, job: ForegroundJob): Verdict | undefined {
  const { processes } = job;
  if (processes.length === 1 && processes.every(isSupervisor)) return busy('process');
  const reader = processes.find(isBlockedReader) ?? processes.findLast(attends);
  const running = processes.some((each) => each.running);
  // A multiplexer's client hands the terminal to its server, and so waits for nothing that can be seen.
  const relays = processes.some((each) => isRelay(each.name) && (each === reader || facts.modes.alternate));
  if (relays && (!reader || (isRelay(reader.name) && reader.terminal !== 'reading'))) return undefined;
  if (!reader) {
    const hidden = processes.some(({ terminal }) => terminal === 'unknown');
    return hidden && !running ? undefined : busy('process');
  }

  const reading = readScreen(facts);
  const firm = isUnmistakable(reading.question);
  // A pager may be fed by a program that is still running, and a question asked while other threads work.
  const asksAnyway =
    firm || (isBlockedReader(reader) ? reading.shape !== 'none' : facts.modes.alternate && !reader.running);
  if ((running && !asksAnyway) || !wantsInput(reader, job, reading, facts)) return busy('process');

  const lively = isLively(reader, job);
  if (lively && !firm && statusRows(facts).some((row) => INTERRUPT_HINT.test(row))) return busy('output');
  return {
    state: 'waiting',
    evidence: 'process',
    holdMs: firm ? HOLD_MS.burst : holdFor(reader, lively, reading, facts),
    firm,
    lively,
    question: reading.question,
    wantsLineMode: reading.question?.kind === 'text' && !facts.modes.alternate && !facts.modes.bracketedPaste,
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
  if (!isOnOwnLine(facts) || question?.kind !== 'text' || question.text.endsWith('?')) return true;
  // A server's last line may well end in a colon, or say which key stops it; so may `Fetching these:`.
  return !reader.sockets && !/^\p{L}+ing\b/u.test(question.text);
}

function isLively(reader: JobProcess, job: ForegroundJob): boolean {
  if (reader.timeoutMs !== undefined || reader.sockets || reader.sideThread) return true;
  return job.processes.length > 1 || (reader.terminal !== 'listening' && (reader.threads ?? 1) > 1);
}

function holdFor(reader: JobProcess, lively: boolean, { shape }: Reading, facts: Facts): number {
  const { alternate } = facts.modes;
  const timer = reader.timeoutMs ?? Number.POSITIVE_INFINITY;
  // A document may hold any text, so on a full screen a time or a percentage needs a timer to go with it.
  const showsStatus = (!alternate || timer < HOLD_MS.tick) && statusRows(facts).some(looksLikeWork);
  const showsSpinner = alternate && facts.screen.rows.some((row) => SPINNER.test(row));
  if (lively && (showsStatus || showsSpinner)) return HOLD_MS.tick;

  const soon = timer + TIMER_MARGIN_MS <= (alternate ? FRAME_MS : HOLD_MS.tick);
  const forTimer = soon ? timer + TIMER_MARGIN_MS : 0;
  if (shape === 'text' && lively && !isBlockedReader(reader)) return HOLD_MS.tick;
  if (shape === 'none' || reader.sockets || reader.sideThread) return Math.max(forTimer, HOLD_MS.redraw);
  return Math.max(forTimer, HOLD_MS.burst);
}
