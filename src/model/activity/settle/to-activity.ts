import type { Verdict } from '../facts.ts';
import type { Activity } from '../types.ts';

export const UNKNOWN: Activity = { state: 'unknown', evidence: 'none', since: 0, unseen: false };

/** The public `Activity` for a verdict. `since` and `unseen` carry on from the previous one. */
export function activityOf(
  { state, evidence, question, dialog, waitingIn, exitCode, program }: Verdict,
  previous: Activity,
  now: number,
): Activity {
  return {
    state,
    evidence,
    since: state === previous.state ? previous.since : now,
    unseen: state !== 'busy' && (previous.unseen || previous.state === 'busy'),
    ...(question && { prompt: question.text }),
    ...(question?.kind && { promptKind: question.kind }),
    ...(waitingIn && { waitingIn }),
    ...(dialog && { choices: dialog.choices.map(({ label, selected }) => ({ label, selected })) }),
    ...(dialog?.detail !== undefined && { detail: dialog.detail }),
    ...(exitCode !== undefined && { exitCode }),
    ...(program !== undefined && { program }),
  };
}

/** Better evidence for the same state is not worth an event, and nor is the status line of an editor or a pager. */
export function deservesEvent(next: Activity, previous: Activity): boolean {
  if (next.state !== previous.state || next.unseen !== previous.unseen) return true;
  if (next.program !== previous.program || next.promptKind !== previous.promptKind) return true;
  if (next.detail !== previous.detail || labelsOf(next) !== labelsOf(previous)) return true;
  return next.promptKind !== undefined && next.prompt !== previous.prompt;
}

function labelsOf({ choices }: Activity): string | undefined {
  return choices?.map(({ label }) => label).join('\n');
}
