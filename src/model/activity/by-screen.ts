import { isContinuation } from './continuation.ts';
import { busy, continuing, type Facts, HOLD_MS, type Verdict } from './facts.ts';
import { attends, interactiveShell, isRelay, isShell } from './programs.ts';
import { cursorLine, isOnOwnLine, isUnmistakable, readScreen, statusRows } from './question.ts';
import {
  endsLikeShellPrompt,
  hasShellSigil,
  INTERRUPT_HINT,
  looksLikeQuestion,
  looksLikeWork,
  startsWithAny,
} from './shapes.ts';
import type { PromptingShell } from './types.ts';

/** What is in front, going by names alone. */
interface Front {
  readonly shell?: PromptingShell;
  /** It could be showing any program, as ssh does. */
  readonly relay: boolean;
  /** It is neither a shell nor a relay. */
  readonly program: boolean;
}

/** The last resort: the screen's shapes, the terminal's modes, the program's name, and silence. */
export function byScreen(seen: Facts): Verdict {
  const front = frontOf(seen);
  const facts = front.relay ? withoutStatusLine(seen) : seen;
  return atPrompt(facts, front) ?? atQuestion(facts, front) ?? bySilence(facts, front);
}

function atPrompt(facts: Facts, { shell, relay }: Front): Verdict | undefined {
  const { modes, knownShell } = facts;
  const line = cursorLine(facts);
  if ((!shell && !relay) || (modes.alternate && !relay) || line.trim() === '') return undefined;
  const prompts = knownShell?.prompts ?? [];
  if ((shell || knownShell) && isContinuation(shell?.name ?? 'sh', facts.screen, prompts))
    return continuing(line, 'output', HOLD_MS.redraw);

  const known = startsWithAny(line, prompts);
  const editing =
    modes.bracketedPaste && (known || hasShellSigil(line) || (shell && !looksLikeQuestion(line)));
  // A shell that brackets pastes at its prompt is not there while the mode is off.
  const isSameShell = shell !== undefined && shell.name === knownShell?.name && shell.pid === knownShell.pid;
  const away = isSameShell && knownShell.bracketsPaste && modes.bracketedPaste === false;
  const halfTyped = !knownShell && shell && hasShellSigil(line) && !looksLikeQuestion(line);
  const isPrompt = endsLikeShellPrompt(line) || (!away && (known || editing || halfTyped));
  if (!isPrompt) return undefined;
  const holdMs = editing || (known && !away) ? HOLD_MS.burst : away ? HOLD_MS.guess : HOLD_MS.redraw;
  return { state: 'idle', evidence: 'output', holdMs, firm: Boolean(editing), shell };
}

function atQuestion(facts: Facts, { relay }: Front): Verdict | undefined {
  const { shape, question } = readScreen(facts);
  const { alternate } = facts.modes;
  const sure = isUnmistakable(question);
  // Many a line of a log ends in a colon.
  const asks = shape === 'asks' && (sure || !isOnOwnLine(facts) || !question?.text.endsWith(':'));
  if (!asks && shape !== 'prompt' && !alternate) return undefined;
  if (!sure && statusRows(facts).some((row) => INTERRUPT_HINT.test(row))) return busy('output');

  const showsWork = !sure && !alternate && statusRows(facts).some(looksLikeWork);
  const holdMs = showsWork ? HOLD_MS.tick : sure || alternate ? HOLD_MS.redraw : HOLD_MS.guess;
  const wantsLineMode = !relay && question?.kind === 'text';
  return { state: 'waiting', evidence: 'output', holdMs, lively: true, question, wantsLineMode };
}

/** Silence is not rest while a program is known to be in front, or a known prompt has not come back. */
function bySilence({ inRun, mark, knownShell, stillMs }: Facts, { program }: Front): Verdict {
  if (program || inRun || mark === 'command' || knownShell)
    return busy(stillMs < HOLD_MS.silence ? 'output' : 'silence');
  return { state: 'idle', evidence: 'silence', holdMs: HOLD_MS.silence, lively: true };
}

/** A multiplexer shows ordinary lines on the alternate screen, with nothing under the cursor but its status line. */
function withoutStatusLine(facts: Facts): Facts {
  const { screen, modes } = facts;
  const rows = screen.rows.slice(0, -1);
  const { y } = screen.cursor;
  const isOrdinary = modes.cursorVisible && y < rows.length && rows.slice(y + 1).every((row) => row === '');
  if (!modes.alternate || !isOrdinary) return facts;
  return { ...facts, screen: { ...screen, rows }, modes: { ...modes, alternate: false } };
}

function frontOf({ job, command }: Facts): Front {
  const program = (job?.processes.map(({ name }) => name) ?? [command]).some(
    (name) => !isShell(name) && !isRelay(name),
  );
  if (!job)
    return { shell: isShell(command) ? { name: command } : undefined, relay: isRelay(command), program };
  const last = job.processes.at(-1);
  const name = last && !attends(last) ? interactiveShell(last) : undefined;
  const relay = job.processes.some((each) => isRelay(each.name) && (attends(each) || each === last));
  return { shell: name ? { name, pid: last?.pid } : undefined, relay, program };
}
