import { atContinuation, busy, type Facts, HOLD_MS, type Verdict } from '../facts.ts';
import {
  interactiveShell,
  isFilter,
  isPromptlessRepl,
  isRelay,
  isRelayed,
  isShell,
  namesOf,
  watchesTerminal,
} from '../programs.ts';
import {
  announcesWork,
  endsLikeShellPrompt,
  hasShellSigil,
  INTERRUPT_HINT,
  isCountdown,
  isKnownReplPrompt,
  looksLikeQuestion,
  looksLikeWork,
  startsWithAny,
} from '../shapes.ts';
import type { PromptingShell } from '../types.ts';
import { isContinuation } from './continuation.ts';
import { questionByWords } from './earlier-question.ts';
import {
  cursorLine,
  dependsOnLineMode,
  endsInWork,
  isCertainQuestion,
  isOnOwnLine,
  readScreen,
  showsWatcher,
  statusRows,
} from './question.ts';
import { viewerOf } from './viewers.ts';

/** What kind of program is in the foreground, going by names alone. */
interface Foreground {
  readonly shell?: PromptingShell;
  /** A relay such as ssh, which could be showing any program. */
  readonly relay: boolean;
  /** A program that is neither a shell nor a relay. */
  readonly program: boolean;
}

/** The last resort: the screen's shapes, the terminal's modes, the program's name, and silence. */
export function byScreen(seen: Facts): Verdict {
  const foreground = foregroundOf(seen);
  const facts = foreground.relay ? withoutStatusLine(seen) : seen;
  return (
    atPrompt(facts, foreground) ??
    atQuestion(facts, foreground) ??
    atBareRead(facts, foreground) ??
    bySilence(facts, foreground)
  );
}

function atPrompt(facts: Facts, { shell, relay }: Foreground): Verdict | undefined {
  const { modes, knownShell } = facts;
  const line = cursorLine(facts);
  if ((!shell && !relay) || (modes.alternate && !relay)) return undefined;
  const atRest = { state: 'idle', evidence: 'output', shell } as const;
  // Beyond a relay, a line editor that has closed and opened again may be another program's.
  const isShellsEditor = facts.lineEditor === 'stayed open' || (facts.lineEditor === 'closed' && shell);
  const isCovered = isShellsEditor && modes.bracketedPaste && !modes.alternate && line.trim() === '';
  if (isCovered)
    return {
      ...atRest,
      reason: "Something has printed over the shell's prompt",
      holdMs: HOLD_MS.redraw,
      ignoresMotion: true,
    };
  if (line.trim() === '') return undefined;
  if (modes.alternate && hasPanels(facts)) return undefined;
  const prompts = knownShell?.prompts ?? [];
  if ((shell || knownShell) && isContinuation(shell?.name ?? 'sh', facts.screen, prompts))
    return atContinuation(line, 'output', HOLD_MS.redraw);

  const known = startsWithAny(line, prompts);
  if (!known && showsOtherProgram(facts)) return undefined;
  const editing =
    modes.bracketedPaste && (known || hasShellSigil(line) || (shell && !looksLikeQuestion(line)));
  // A shell known to turn bracketed paste on at its prompt is not at its prompt while that mode is off.
  const isSameShell = shell !== undefined && shell.name === knownShell?.name && shell.pid === knownShell.pid;
  const away = isSameShell && knownShell.bracketsPaste && modes.bracketedPaste === false;
  const halfTyped = !knownShell && shell && hasShellSigil(line) && !looksLikeQuestion(line);
  const isPrompt = endsLikeShellPrompt(line) || (!away && (known || editing || halfTyped));
  if (!isPrompt) return undefined;
  // Beyond a relay, a new shell's first prompt may be followed at once by a command that was typed ahead.
  const isSure = (editing && (known || !relay)) || (known && !away);
  const holdMs = isSure ? HOLD_MS.burst : away ? HOLD_MS.guess : HOLD_MS.redraw;
  return {
    ...atRest,
    reason: "The cursor follows a shell's prompt",
    holdMs,
    ignoresMotion: Boolean(editing),
  };
}

/** The prompts of psql and of zsh's `select` end as root's does, and a menu's pointer is a sigil. */
function showsOtherProgram(facts: Facts): boolean {
  return isKnownReplPrompt(cursorLine(facts)) || readScreen(facts).dialog !== undefined;
}

function atQuestion(facts: Facts, { relay }: Foreground): Verdict | undefined {
  const reading = readScreen(facts);
  const { shape, question, dialog } = reading;
  const { alternate } = facts.modes;
  const sure = isCertainQuestion(reading);
  if (!sure && showsWatcher(facts)) return busy('output', 'The program is watching for changes');
  if (!sure && (onlyDisplays(facts) || endsInWork(facts)))
    return busy('output', 'The full-screen program only shows work going on');
  const text = question?.text ?? '';
  // Many a line of a log ends in a colon.
  const isLog = text.endsWith(':') && (isOnOwnLine(facts) || announcesWork(text));
  const asks = shape === 'asks' && (sure || !isLog);
  const isFullScreen = facts.modes.applicationCursor && !facts.modes.cursorVisible && shape !== 'none';
  if (!asks && shape !== 'prompt' && !isFullScreen) return undefined;
  if (!sure && statusRows(facts).some((row) => INTERRUPT_HINT.test(row)))
    return busy('output', 'The screen says which key interrupts the work');

  const showsWork = !sure && !alternate && statusRows(facts).some(looksLikeWork);
  const holdMs = showsWork ? HOLD_MS.tick : sure || alternate ? HOLD_MS.redraw : HOLD_MS.guess;
  return {
    state: 'waiting',
    evidence: 'output',
    reason: asks
      ? 'The screen shows a question'
      : "The screen shows a program's prompt, or a full-screen program",
    holdMs,
    ignoresMotion: dialog?.pickBy === 'arrows' || isCountdown(text),
    canRedraw: true,
    question,
    dialog,
    wantsLineMode: !relay && dependsOnLineMode(reading),
  };
}

/** A program that reads with no prompt, or after words with no mark at their end, such as `Your name `. */
function atBareRead(facts: Facts, { shell, relay }: Foreground): Verdict | undefined {
  const line = cursorLine(facts);
  const { question } = readScreen(facts);
  const waiting = {
    state: 'waiting',
    evidence: 'output',
    canRedraw: true,
    question,
    wantsLineMode: !relay && question !== undefined,
  } as const;
  if (/\?\.\.\.$/.test(line) || (/\p{L} $/u.test(line) && !looksLikeWork(line) && !announcesWork(line)))
    return { ...waiting, reason: 'The cursor has stopped after a label', holdMs: HOLD_MS.tick };
  if (line !== '' || !facts.modes.cursorVisible || facts.modes.alternate) return undefined;
  const above = questionByWords(facts);
  if (above)
    return {
      ...waiting,
      question: above.question,
      dialog: above.dialog,
      reason: 'A line above the cursor asks for input',
      holdMs: HOLD_MS.tick,
    };
  if (shell) return undefined;
  const [only, ...others] = facts.job?.processes ?? [];
  const isBareFilter = only && others.length === 0 && only.args.length === 1 && isFilter(only.name);
  // readline turns bracketed paste on only while it reads a line.
  const editsLine = relay && facts.modes.bracketedPaste && facts.lineEditor === 'closed';
  if (!isBareFilter && !editsLine && !namesOf(facts).some(isPromptlessRepl)) return undefined;
  return { ...waiting, reason: 'The program reads lines without showing a prompt', holdMs: HOLD_MS.guess };
}

/** `watch`, `less +F` and a gauge fill the screen but want no keys. */
function onlyDisplays({ screen: { rows }, modes }: Facts): boolean {
  const isGauge = rows.some((row) => /^\s*│[\s│]*\d{1,3}%[\s│]*│$/u.test(row));
  const follows = /^Every [\d.]+s: /.test(rows[0] ?? '') || /^Waiting for data\.\.\./.test(rows.at(-1) ?? '');
  return isGauge || (modes.alternate && follows);
}

/** A file manager such as mc has a shell's prompt under its framed panels. */
function hasPanels({ screen: { rows, cursor } }: Facts): boolean {
  return rows.slice(Math.max(cursor.y - 2, 0), cursor.y).some((row) => /^[└╚].*[┘╝]$/u.test(row));
}

/** Silence means `idle` only if no program is known to be running and no shell's prompt was ever seen. */
function bySilence({ inRun, mark, knownShell, stillMs }: Facts, { program }: Foreground): Verdict {
  if (program || inRun || mark === 'command' || knownShell)
    return busy(stillMs < HOLD_MS.silence ? 'output' : 'silence', 'The screen shows no prompt');
  return {
    state: 'idle',
    evidence: 'silence',
    reason: 'The screen is still, and nothing more is known',
    holdMs: HOLD_MS.silence,
    canRedraw: true,
  };
}

/** A multiplexer shows ordinary lines on the alternate screen, with nothing under the cursor but its status line. */
function withoutStatusLine(facts: Facts): Facts {
  const { screen, modes } = facts;
  const rows = screen.rows.slice(0, -1);
  const { y } = screen.cursor;
  const isOrdinary = modes.cursorVisible && y < rows.length && rows.slice(y + 1).every((row) => row === '');
  if (!modes.alternate || !isOrdinary || hasPanels(facts) || viewerOf(facts)) return facts;
  return { ...facts, screen: { ...screen, rows }, modes: { ...modes, alternate: false } };
}

function foregroundOf(facts: Facts): Foreground {
  const { job, command } = facts;
  const relay = isRelayed(facts);
  const program = (job?.processes.map(({ name }) => name) ?? [command]).some(
    (name) => !isShell(name) && !isRelay(name),
  );
  if (!job) return { shell: isShell(command) ? { name: command } : undefined, relay, program };
  const last = job.processes.at(-1);
  const name = last && !watchesTerminal(last) ? interactiveShell(last) : undefined;
  return { shell: name ? { name, pid: last?.pid } : undefined, relay, program };
}
