import { isContinuation } from './continuation.ts';
import { busy, type Facts, HOLD_MS, type Verdict } from './facts.ts';
import type { JobProcess } from './probe/types.ts';
import { attends, interactiveShell } from './programs.ts';
import { cursorLine } from './question.ts';
import { endsLikeShellPrompt, hasShellSigil, looksLikeQuestion, SECRET, YES_NO } from './shapes.ts';

/** Whether a shell's wait is for its next command, or inside one (`read`, `select`). */
type Wait = 'command' | 'editor' | 'builtin' | 'unsure';

/** The verdict when an interactive shell is waiting for a command; nothing if it is doing anything else. */
export function byShell(facts: Facts): Verdict | undefined {
  const process = facts.job?.processes.find((each) => attends(each) && interactiveShell(each));
  const name = process && interactiveShell(process);
  if (!process || !name) return undefined;
  // fish runs commands' builtins in its own group, and keeps an eye on the terminal meanwhile.
  if (process.terminal === 'possibly' && facts.job?.processes.some(({ parent }) => parent === process.pid))
    return undefined;
  const wait = waitOf(name, process, facts);
  if (wait === 'builtin') return undefined;

  const line = cursorLine(facts);
  const prompts = facts.knownShell?.prompts ?? [];
  if (
    facts.mark === 'continuation' ||
    (facts.mark !== 'prompt' && isContinuation(name, facts.screen, prompts))
  ) {
    const question = { text: line.trim(), kind: 'text' } as const;
    return { state: 'waiting', evidence: 'process', holdMs: HOLD_MS.burst, firm: true, question };
  }
  if (wait !== 'command' && !isPrimary(line, wait, process, facts)) return undefined;
  if (process.running && !isDrawn(line, facts)) return busy('process');
  const holdMs = isDrawn(line, facts) ? HOLD_MS.none : HOLD_MS.redraw;
  return { state: 'idle', evidence: 'process', holdMs, firm: true, shell: { name, pid: process.pid } };
}

function waitOf(name: string, { terminal, read, timeoutMs }: JobProcess, { modes, knownShell }: Facts): Wait {
  // dash reads commands by the buffer, and `read` takes single bytes. In bash it is the other way round.
  if (name === 'dash' && read) return read.size > 1 ? 'command' : 'builtin';
  if (name === 'bash' && read && read.size > 1) return 'builtin';
  if (name === 'zsh' && read?.fd === 0 && knownShell?.bracketsPaste) return 'builtin';
  if (modes.bracketedPaste) return 'editor';
  if (modes.bracketedPaste === false && knownShell?.bracketsPaste && terminal === 'reading') return 'builtin';
  if (name === 'bash' && timeoutMs !== undefined) return 'builtin';
  return terminal === 'reading' && (read?.fd ?? 0) === 0 ? 'unsure' : 'editor';
}

/** A line editor also serves `read -e`, `vared` and fish's `read`, so the text has a say. */
function isPrimary(line: string, wait: Wait, { waitSite }: JobProcess, { knownShell, mark }: Facts): boolean {
  if (mark === 'prompt' || startsWithKnownPrompt(line, knownShell?.prompts)) return true;
  if (wait === 'unsure') return hasShellSigil(line) || line.startsWith('> ');
  if (line.startsWith('read> ')) return false;
  if (hasShellSigil(line) || !looksLikeQuestion(line)) return true;
  if (knownShell) return waitSite !== undefined && waitSite === knownShell.waitSite;
  return !YES_NO.test(line) && !SECRET.test(line) && !line.trimEnd().endsWith('?');
}

/** The kernel is ahead of the screen. The prompt is the last thing printed, so with it all output is in. */
function isDrawn(line: string, { modes, knownShell, mark }: Facts): boolean {
  if (line.trim() === '') return false;
  if (modes.bracketedPaste || mark === 'prompt') return true;
  if (modes.bracketedPaste === false && knownShell?.bracketsPaste) return false;
  return startsWithKnownPrompt(line, knownShell?.prompts) || endsLikeShellPrompt(line) || !knownShell;
}

export function startsWithKnownPrompt(line: string, prompts: readonly string[] = []): boolean {
  return prompts.some((prompt) => line.startsWith(prompt));
}
