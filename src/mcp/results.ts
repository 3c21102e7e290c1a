import type { Activity, RunResult } from '../index.ts';
import type { TurnResult } from '../service/operations/turns.ts';
import type { WaitResult } from '../service/operations/wait.ts';
import type { Outcome } from '../service/operations/waiting.ts';
import { Failure } from '../service/rpc/protocol.ts';
import { headAndTail, type Limit, shorten } from './bounds.ts';
import type { ToolContext, ToolResult } from './tool.ts';

/** A dialog's detail is what the model is asked to approve, so it gets more room than a name. */
const LONGEST_DETAIL = 1500;
const LONGEST_LABEL = 100;
const MOST_CHOICES = 30;

/** A pane's state, and what the model should do next. */
export function paneState(paneId: string, activity: Partial<Activity>): ToolResult {
  const { state, prompt, promptKind, waitingIn, detail, choices, exitCode } = activity;
  return {
    paneId,
    state,
    prompt: shorten(prompt),
    promptKind,
    waitingIn,
    detail: shorten(detail, LONGEST_DETAIL),
    choices: choices
      ?.slice(0, MOST_CHOICES)
      .map(({ label, selected }) => ({ label: shorten(label, LONGEST_LABEL), selected })),
    // `exitCode` means that the program, or the caller's own run, has ended. An idle shell's may be anyone's command.
    [state === 'idle' ? 'lastExitCode' : 'exitCode']: exitCode,
    next: nextStep(paneId, activity),
  };
}

function nextStep(
  paneId: string,
  { state, promptKind, waitingIn, choices }: Partial<Activity>,
): string | undefined {
  if (state === 'busy') return 'Still working. Call wait, or interrupt with send and keys ["Ctrl-c"].';
  if (state !== 'waiting') return undefined;
  if (promptKind === 'password')
    return `It wants a password. Ask the person to type it: panewire attach ${paneId}`;
  if (promptKind === 'menu' && choices)
    return 'Pick one with choose. To tick several, use send with keys such as Down, Space and Enter.';
  if (promptKind === 'menu') return 'Choose with send and keys, such as ["Down", "Space", "Enter"].';
  return waitingIn === 'repl' ? 'Go on with ask.' : 'Answer with send.';
}

export function runOutput(
  { paneId, output, runId }: { paneId: string; output: string; runId?: string },
  limit: Limit,
): ToolResult {
  const rest = (offset: number): string =>
    `read with ${JSON.stringify({ pane: paneId, lastRun: true, runId, offset })}`;
  const { text, truncated } = headAndTail(output, limit, rest);
  return { runId, output: text, truncated };
}

export function finishedRun(run: RunResult, limit: Limit): ToolResult {
  const { paneId, exitCode, durationMs, truncated } = run;
  const bounded = runOutput(run, limit);
  return {
    paneId,
    state: 'idle',
    exitCode,
    durationMs,
    ...bounded,
    truncated: truncated || bounded.truncated,
  };
}

export function screenText(paneId: string, text: string | undefined, limit: Limit): ToolResult {
  return {
    ...headAndTail(text ?? '', limit, () => `read with ${JSON.stringify({ pane: paneId, all: true })}`),
  };
}

/** The result of a wait for one pane, or for any of several. A timeout is no error here: it sets `timedOut`. */
export async function afterWait(
  context: ToolContext,
  pane: string | string[],
  waiting: Promise<Outcome & Pick<WaitResult, 'match' | 'ports'>>,
): Promise<ToolResult> {
  try {
    const outcome = await waiting;
    const { id, run, match, ports, screen } = outcome;
    if (run) return finishedRun(run, context.limit);
    const listening = ports && { ports, next: undefined };
    return {
      ...paneState(id, outcome),
      match: shorten(match),
      ...listening,
      ...screenText(id, screen, context.limit),
    };
  } catch (error) {
    // Input that was held back until it timed out is a failure, since `timedOut` promises that it was delivered.
    if (!isTimeout(error) || error.details.sent === false) throw error;
    return Array.isArray(pane) ? { timedOut: true } : timedOut(context, pane, error);
  }
}

export async function afterTurn(
  context: ToolContext,
  pane: string,
  taking: Promise<TurnResult>,
): Promise<ToolResult> {
  try {
    const turn = await taking;
    const rest = (offset: number): string =>
      `read with ${JSON.stringify({ pane: turn.id, lastReply: true, offset })}`;
    const { text: reply, truncated } = headAndTail(turn.reply, context.limit, rest);
    return { ...paneState(turn.id, turn), reply, truncated: turn.truncated || truncated };
  } catch (error) {
    if (!isTimeout(error)) throw error;
    const next = error.details.sent
      ? 'The input was delivered, and the turn goes on. For its reply, call ask without text.'
      : 'The program was not ready in time, so nothing was typed. Call again.';
    return { ...(await timedOut(context, pane, error)), next };
  }
}

/** A wait that has run out while its program goes on. A silent tmux is a failure. */
export function isTimeout(error: unknown): error is Failure {
  return error instanceof Failure && error.code === 'TIMEOUT' && !error.details.unanswered;
}

async function timedOut(
  { call, limit }: ToolContext,
  pane: string,
  { details }: Failure,
): Promise<ToolResult> {
  const now = await call('status', { pane });
  return { ...paneState(now.id, now), timedOut: true, ...screenText(now.id, details.screen, limit) };
}
