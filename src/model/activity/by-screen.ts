import { statusRows } from './by-process.ts';
import { startsWithKnownPrompt } from './by-shell.ts';
import { isContinuation } from './continuation.ts';
import { busy, type Facts, HOLD_MS, type Verdict } from './facts.ts';
import { attends, interactiveShell, isRelay, isShell } from './programs.ts';
import { cursorLine, readScreen } from './question.ts';
import {
  endsLikeShellPrompt,
  hasShellSigil,
  INTERRUPT_HINT,
  looksLikeQuestion,
  looksLikeWork,
} from './shapes.ts';
import type { PromptingShell } from './types.ts';

/** What is in front, going by names alone. */
interface Front {
  readonly shell?: PromptingShell;
  /** It could be showing any program, as ssh does. */
  readonly relay: boolean;
}

/** A shell's prompt where the kernel cannot confirm it: no probe, another user, or beyond ssh. */
export function byPromptShape(facts: Facts): Verdict | undefined {
  const { shell, relay } = frontOf(facts);
  const { modes, knownShell } = facts;
  const line = cursorLine(facts);
  if ((!shell && !relay) || (modes.alternate && !relay) || line.trim() === '') return undefined;

  const known = startsWithKnownPrompt(line, knownShell?.prompts);
  if ((shell || knownShell) && isContinuation(shell?.name ?? 'sh', facts.screen, knownShell?.prompts ?? [])) {
    const question = { text: line.trim(), kind: 'text' } as const;
    return { state: 'waiting', evidence: 'output', holdMs: HOLD_MS.redraw, question };
  }
  // A shell that brackets pastes at its prompt is not there while the mode is off.
  if (shell && modes.bracketedPaste === false && knownShell?.bracketsPaste && !endsLikeShellPrompt(line))
    return undefined;
  const editing = modes.bracketedPaste && (hasShellSigil(line) || (shell && !looksLikeQuestion(line)));
  const halfTyped = !knownShell && shell && hasShellSigil(line) && !looksLikeQuestion(line);
  if (!known && !editing && !halfTyped && !endsLikeShellPrompt(line)) return undefined;
  const sure = editing || (known && !knownShell?.bracketsPaste);
  const holdMs = sure ? HOLD_MS.burst : HOLD_MS.redraw;
  return { state: 'idle', evidence: 'output', holdMs, firm: Boolean(editing), shell };
}

/** The last resort: the screen's shapes, the terminal's modes, the program's name, and silence. */
export function byScreen(facts: Facts): Verdict {
  const { shape, question } = readScreen(facts);
  const { modes, lineMode, stillMs } = facts;
  const { shell, relay } = frontOf(facts);
  const working = busy(stillMs < HOLD_MS.silence ? 'output' : 'silence');
  const firm = shape === 'asks' && question?.kind !== 'text';
  if (!firm && statusRows(facts).some((row) => INTERRUPT_HINT.test(row))) return working;

  const multiplexed = relay && modes.alternate && facts.knownShell !== undefined && cursorLine(facts) === '';
  const takesKeys = (modes.alternate && !multiplexed) || (!relay && lineMode?.canonical === false);
  const onOwnLine = cursorLine(facts).trim() === '' && modes.cursorVisible;
  const asks = shape === 'asks' && !(onOwnLine && question?.text.endsWith(':') && !firm);
  if (asks || (shape === 'prompt' && !multiplexed) || takesKeys) {
    const showsWork = !firm && !modes.alternate && statusRows(facts).some(looksLikeWork);
    const holdMs = showsWork ? HOLD_MS.tick : firm || modes.alternate ? HOLD_MS.redraw : HOLD_MS.guess;
    const wantsLineMode = !relay && question?.kind === 'text';
    return { state: 'waiting', evidence: 'output', holdMs, lively: true, question, wantsLineMode };
  }
  // A program that is not a shell is in front, or a known prompt has not come back: silence is not rest.
  const commandUnderWay = facts.inRun || facts.mark === 'command' || facts.knownShell !== undefined;
  if (commandUnderWay || (!shell && !relay && !isShell(facts.command)) || hasKnownProgram(facts))
    return working;
  return { state: 'idle', evidence: 'silence', holdMs: HOLD_MS.silence, lively: true };
}

function hasKnownProgram({ job }: Facts): boolean {
  return job?.processes.some(({ name }) => !isShell(name) && !isRelay(name)) ?? false;
}

function frontOf({ job, command }: Facts): Front {
  if (!job) return { shell: isShell(command) ? { name: command } : undefined, relay: isRelay(command) };
  const last = job.processes.at(-1);
  const name = last && !attends(last) ? interactiveShell(last) : undefined;
  const relay = job.processes.some((each) => isRelay(each.name) && (attends(each) || each === last));
  return { shell: name ? { name, pid: last?.pid } : undefined, relay };
}
