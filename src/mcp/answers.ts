import type { Activity, RunResult } from '../index.ts';
import { Failure } from '../service/protocol.ts';
import type { Outcome } from '../service/waiting.ts';
import { ends, short } from './bounds.ts';
import type { Answer, Ask } from './tool.ts';

/** How a pane stands, and what to do about it. */
export function standing(paneId: string, { state, prompt, promptKind }: Partial<Activity>): Answer {
  const answer =
    promptKind === 'menu'
      ? 'Choose with send and keys, such as ["Down", "Space", "Enter"].'
      : promptKind === 'password'
        ? `It wants a password. Ask the person to type it: panewire attach ${paneId}`
        : 'Answer with send.';
  const next = {
    waiting: answer,
    busy: 'Still working. Call wait, or interrupt with send and keys ["Ctrl-c"].',
  };
  return { paneId, state, prompt: short(prompt), promptKind, next: next[state as keyof typeof next] };
}

export function runOutput(paneId: string, output: string): Answer {
  const { text, truncated } = ends(
    output,
    (offset) => `read with ${JSON.stringify({ pane: paneId, lastRun: true, offset })}`,
  );
  return { output: text, truncated };
}

export function finished({ paneId, output, exitCode, durationMs, truncated }: RunResult): Answer {
  const bounded = runOutput(paneId, output);
  return {
    paneId,
    state: 'idle',
    exitCode,
    durationMs,
    ...bounded,
    truncated: truncated || bounded.truncated,
  };
}

export function screenText(paneId: string, text = ''): Answer {
  return { ...ends(text, () => `read with ${JSON.stringify({ pane: paneId, all: true })}`) };
}

/** A wait that runs out is news about the pane, and no failure of the tool. */
export async function afterWait(
  ask: Ask,
  pane: string,
  waiting: Promise<Outcome & { match?: string }>,
): Promise<Answer> {
  try {
    const outcome = await waiting;
    const { id, run, exitCode, match, screen } = outcome;
    if (run) return finished(run);
    return { ...standing(id, outcome), exitCode, match: short(match), ...screenText(id, screen) };
  } catch (error) {
    if (!(error instanceof Failure) || error.code !== 'TIMEOUT') throw error;
    const now = await ask('status', { pane });
    return { ...standing(now.id, now), timedOut: true, ...screenText(now.id, error.details.screen) };
  }
}
