import { busy, type Facts, HOLD_MS, type ScreenReading, type Verdict } from '../facts.ts';
import type { ForegroundJob, JobProcess } from '../probe.ts';
import { isPromptlessRepl, isRelay, isRunning, isSupervisor, watchesTerminal } from '../programs.ts';
import { announcesWork, INTERRUPT_HINT, looksLikeWork, SPINNER } from '../shapes.ts';
import { earlierQuestion, instruction } from './earlier-question.ts';
import {
  cursorLine,
  dependsOnLineMode,
  endsInWork,
  isCertainQuestion,
  isOnOwnLine,
  isSplashScreen,
  readScreen,
  showsWatcher,
  statusRows,
} from './question.ts';

/** Added to a program's timer, so that what the program prints when it fires is seen before a verdict counts. */
const TIMER_MARGIN_MS = 100;

/** Full-screen programs keep slow timers for their own purposes; only a fast one is an animation. */
const FRAME_MS = 250;

/** Judges a job by what the kernel says it waits for. Gives nothing if the kernel shows too little. */
export function byProcess(facts: Facts, job: ForegroundJob): Verdict | undefined {
  const { processes } = job;
  if (processes.length === 1 && processes.every(isSupervisor))
    return busy('process', 'The program is ending');
  const reader = processes.find(isBlockedReader) ?? processes.findLast(watchesTerminal);
  const running = isRunning(job);
  // A multiplexer's client hands the terminal to its server, and so waits for nothing that can be seen.
  const relays = processes.some((each) => isRelay(each.name) && (each === reader || facts.modes.alternate));
  if (relays && (!reader || (isRelay(reader.name) && reader.terminal !== 'reading'))) return undefined;
  if (!reader) return withoutReader(facts, job);

  const atCursor = readScreen(facts);
  const blocked = isBlockedReader(reader);
  if (!blocked && !atCursor.dialog && showsWatcher(facts))
    return busy('process', 'The program is watching for changes');
  const canRedraw = couldRedraw(reader, job);
  const isPromptAtCursor = atCursor.shape !== 'none' && atCursor.shape !== 'text' && !isOnOwnLine(facts);
  const earlier =
    isPromptAtCursor || isCertainQuestion(atCursor) ? undefined : earlierQuestion(facts, blocked);
  const isBareRead = atCursor.shape === 'none' && awaitsOnlyTerminal(reader, job);
  const reading = earlier ?? (isBareRead ? instruction(facts, reader, canRedraw) : undefined) ?? atCursor;
  const ignoresMotion = earlier !== undefined || isCertainQuestion(atCursor);
  // A pager may be fed by a program that is still running, and a question asked while other threads work.
  const asksAnyway =
    ignoresMotion || (blocked ? reading.shape !== 'none' : facts.modes.alternate && !reader.running);
  if (running && !asksAnyway) return busy('process', 'The job is using the processor');
  if (!ignoresMotion && !wantsInput(reader, job, reading, facts))
    return busy('process', 'The program polls the terminal among other things, and the screen asks nothing');

  if (canRedraw && !ignoresMotion && statusRows(facts).some((row) => INTERRUPT_HINT.test(row)))
    return busy('output', 'The screen says which key interrupts the work');
  return {
    state: 'waiting',
    evidence: 'process',
    reason: blocked ? 'A process is blocked reading the terminal' : 'A process polls the terminal for input',
    holdMs: ignoresMotion ? HOLD_MS.burst : holdFor(reader, canRedraw, reading, facts),
    ignoresMotion,
    // A log that goes on beside a blocked read does not end the wait.
    canRedraw: canRedraw && !blocked,
    question: reading.question,
    dialog: reading.dialog,
    wantsLineMode: dependsOnLineMode(reading) && !facts.modes.alternate && !facts.modes.bracketedPaste,
  };
}

/** Where the system does not say what a process waits for, `ps` still shows work: a `sleep`, or the processor in use. */
function withoutReader({ usesProcessor }: Facts, job: ForegroundJob): Verdict | undefined {
  const { processes } = job;
  if (!processes.some(({ terminal }) => terminal === 'unknown'))
    return busy('process', 'Nothing in the job waits for the terminal');
  if (isRunning(job) || usesProcessor) return busy('process', 'The job is using the processor');
  return processes.some(({ name }) => name === 'sleep')
    ? busy('process', 'The job is in a sleep')
    : undefined;
}

function awaitsOnlyTerminal(reader: JobProcess, job: ForegroundJob): boolean {
  if (isBlockedReader(reader)) return true;
  const hasChildren = job.processes.some(({ parent }) => parent === reader.pid);
  const awaitsMore =
    reader.timeoutMs !== undefined ||
    reader.sockets ||
    reader.watchesFiles ||
    reader.sideThread ||
    hasChildren;
  return reader.terminal === 'listening' && !awaitsMore;
}

/** The process's main thread is blocked reading the terminal, so only input can wake it. */
function isBlockedReader({ terminal, sideThread }: JobProcess): boolean {
  return terminal === 'reading' && !sideThread;
}

/** A program that polls the terminal along with a timer, socket or child wants input only if its screen says so. */
function wantsInput(
  reader: JobProcess,
  job: ForegroundJob,
  { shape, question }: ScreenReading,
  facts: Facts,
): boolean {
  if (awaitsOnlyTerminal(reader, job)) return true;
  const { alternate, applicationCursor, cursorVisible } = facts.modes;
  // A full-screen program that has drawn nothing yet, or says so, is still starting.
  if (alternate) return shape !== 'none' && !endsInWork(facts);
  if (applicationCursor && !cursorVisible) return true;
  if (shape === 'none') return isPromptlessRepl(reader.name);
  if (shape === 'text') return !looksLikeWork(cursorLine(facts));
  if (!isOnOwnLine(facts) || question?.kind !== 'text' || question.text.endsWith('?')) return true;
  // A server's last line may well end in a colon, or say which key stops it; so may `Fetching these:`.
  return !reader.sockets && !announcesWork(question.text);
}

function couldRedraw(reader: JobProcess, job: ForegroundJob): boolean {
  if (reader.timeoutMs !== undefined || reader.sockets || reader.sideThread) return true;
  return job.processes.length > 1 || (reader.terminal !== 'listening' && (reader.threads ?? 1) > 1);
}

function holdFor(reader: JobProcess, canRedraw: boolean, { shape }: ScreenReading, facts: Facts): number {
  const { alternate } = facts.modes;
  if (canRedraw && shape !== 'asks' && isSplashScreen(facts)) return HOLD_MS.unknownScreen;
  const timer = reader.timeoutMs ?? Number.POSITIVE_INFINITY;
  // A document may hold any text, so on a full screen a time or a percentage needs a timer to go with it.
  const showsStatus = (!alternate || timer < HOLD_MS.tick) && statusRows(facts).some(looksLikeWork);
  const showsSpinner = alternate && facts.screen.rows.some((row) => SPINNER.test(row));
  if (canRedraw && (showsStatus || showsSpinner)) return HOLD_MS.tick;

  const soon = timer + TIMER_MARGIN_MS <= (alternate ? FRAME_MS : HOLD_MS.tick);
  const forTimer = soon ? timer + TIMER_MARGIN_MS : 0;
  if (shape === 'text' && canRedraw && !isBlockedReader(reader)) return HOLD_MS.tick;
  if (shape === 'none' || reader.sockets || reader.sideThread) return Math.max(forTimer, HOLD_MS.redraw);
  return Math.max(forTimer, HOLD_MS.burst);
}
