import { atContinuation, type Facts, HOLD_MS, type Verdict } from '../facts.ts';
import type { JobProcess } from '../probe.ts';
import { interactiveShell, watchesTerminal } from '../programs.ts';
import {
  endsLikeShellPrompt,
  hasShellSigil,
  looksLikeQuestion,
  SECRET,
  startsWithAny,
  YES_NO,
} from '../shapes.ts';
import { isContinuation } from './continuation.ts';
import { cursorLine } from './question.ts';

/**
 * What a shell is reading the terminal for.
 * - `command`: certainly for its next command.
 * - `editor`: in its line editor, which also serves `read -e`, `vared` and fish's `read`.
 * - `builtin`: inside `read` or `select`.
 * - `unsure`: a plain read, for either.
 */
type Wait = 'command' | 'editor' | 'builtin' | 'unsure';

/** bash without a line editor reads commands by the terminal's block size; its `read` has a buffer of its own. */
const TERMINAL_BLOCK_BYTES = 1024;

/** The verdict when an interactive shell is waiting for a command; nothing if it is doing anything else. */
export function byShell(seen: Facts): Verdict | undefined {
  const processes = seen.job?.processes ?? [];
  const process = processes.find((each) => watchesTerminal(each) && interactiveShell(each));
  const name = process && interactiveShell(process);
  if (!process || !name) return undefined;
  // fish waits for a command substitution in the same call as for keys.
  if (process.terminal === 'possibly' && processes.some(({ parent }) => parent === process.pid))
    return undefined;

  const isKnown = seen.knownShell?.name === name && seen.knownShell.pid === process.pid;
  const facts = isKnown ? seen : { ...seen, knownShell: undefined };
  const wait = waitOf(name, process, facts);
  if (wait === 'builtin') return undefined;
  const line = cursorLine(facts);
  if (facts.mark !== 'prompt' && isContinuation(name, facts.screen, facts.knownShell?.prompts ?? []))
    return atContinuation(line, 'process', HOLD_MS.burst);
  if (facts.mark === 'continuation') return atContinuation(line, 'process', HOLD_MS.burst);
  if (wait !== 'command' && !isPrimary(line, wait, process, facts)) return undefined;
  // An editor with a short timer is in the middle of something, such as keys typed ahead.
  const isPausing = process.timeoutMs !== undefined && process.timeoutMs < HOLD_MS.redraw;
  const holdMs = isDrawn(line, facts) && !isPausing ? HOLD_MS.none : HOLD_MS.redraw;
  return {
    state: 'idle',
    evidence: 'process',
    reason: 'The shell is waiting for a command',
    holdMs,
    ignoresMotion: true,
    shell: { name, pid: process.pid },
  };
}

function waitOf(name: string, { terminal, read, timeoutMs }: JobProcess, { modes, knownShell }: Facts): Wait {
  // dash reads commands by the buffer, and its `read` takes single bytes.
  if (name === 'dash' && read) return read.size > 1 ? 'command' : 'builtin';
  if (name === 'bash' && read && read.size > 1 && read.size !== TERMINAL_BLOCK_BYTES) return 'builtin';
  if (modes.bracketedPaste) return 'editor';
  // Where the kernel shows the call, zsh's editor and its `read` differ by descriptor.
  const mayBeEditor = name === 'zsh' && read?.fd !== 0 && modes.bracketedPaste === undefined;
  if (terminal === 'reading' && knownShell?.bracketsPaste && !mayBeEditor) return 'builtin';
  if (name === 'bash' && timeoutMs !== undefined) return 'builtin';
  return terminal === 'reading' && (read?.fd ?? 0) === 0 && !mayBeEditor ? 'unsure' : 'editor';
}

function isPrimary(line: string, wait: Wait, { waitSite }: JobProcess, { knownShell, mark }: Facts): boolean {
  if (mark === 'prompt' || startsWithAny(line, knownShell?.prompts) || hasShellSigil(line)) return true;
  if (wait === 'unsure')
    return line.startsWith('> ') || (!knownShell && line !== '' && !looksLikeQuestion(line));
  if (line.startsWith('read> ')) return false;
  if (!knownShell) return !YES_NO.test(line) && !SECRET.test(line) && !line.trimEnd().endsWith('?');
  // bash always waits for a command at the same place; other shells' editors have several.
  const isAtUsualSite = waitSite !== undefined && waitSite === knownShell.waitSite;
  if (knownShell.name === 'bash' && waitSite !== undefined) return isAtUsualSite;
  return isAtUsualSite || !looksLikeQuestion(line);
}

/** Whether the prompt is on the screen. The kernel can show a waiting shell before its last output has reached us. */
function isDrawn(line: string, { modes, knownShell, mark }: Facts): boolean {
  if (line.trim() === '') return false;
  if (modes.bracketedPaste || mark === 'prompt') return true;
  if (modes.bracketedPaste === false && knownShell?.bracketsPaste) return false;
  return startsWithAny(line, knownShell?.prompts) || endsLikeShellPrompt(line) || !knownShell;
}
