import type { Verdict } from './facts.ts';
import type { Activity } from './types.ts';

export const UNKNOWN: Activity = { state: 'unknown', evidence: 'none', since: 0, unseen: false };

/** What users are told of a verdict, given what they were told before. */
export function activityOf(
  { state, evidence, question, program }: Verdict,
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
    ...(program !== undefined && { program }),
  };
}

/** Better evidence for the same state is not worth an event, and nor is the status line of an editor or a pager. */
export function isNews(next: Activity, previous: Activity): boolean {
  if (next.state !== previous.state || next.unseen !== previous.unseen) return true;
  if (next.program !== previous.program || next.promptKind !== previous.promptKind) return true;
  return next.promptKind !== undefined && next.prompt !== previous.prompt;
}
