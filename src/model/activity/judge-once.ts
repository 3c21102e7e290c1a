import type { PaneState } from '../tree/state.ts';
import { busy, HOLD_MS } from './facts.ts';
import type { ProcessProbe } from './probe.ts';
import { parseStoredReport } from './report.ts';
import type { ActivityRule } from './rules/types.ts';
import { Sampler } from './sample/sampler.ts';
import { Observer } from './settle/observer.ts';
import { activityOf, UNKNOWN } from './settle/to-activity.ts';
import type { View } from './structure/index.ts';
import type { Activity } from './types.ts';

interface Glance {
  readonly view: View;
  readonly pane: PaneState;
  readonly probe: ProcessProbe | undefined;
  readonly rules: readonly ActivityRule[];
  /** The pane's last activity, from which `since` and `unseen` carry on. */
  readonly previous?: Activity;
  /** For how long the pane has printed nothing. */
  readonly quietMs: number;
}

/** A pane's activity from one capture and the probe, for a pane whose output is not streamed. */
export async function judgeOnce({
  view,
  pane,
  probe,
  rules,
  previous = UNKNOWN,
  quietMs,
}: Glance): Promise<Activity> {
  const observer = new Observer(rules, pane.title);
  observer.report.note(parseStoredReport(pane.report, pane.command), Number.NEGATIVE_INFINITY);
  const sampler = new Sampler({ view: () => view, pane: () => pane, refresh: async () => undefined, probe });
  const { verdict } = await sampler.sample(observer, false);
  // No second sample will show whether a timer ticks, so a verdict that needs a long hold needs as long a silence.
  const isEarly =
    verdict.holdMs >= HOLD_MS.tick && quietMs < verdict.holdMs && verdict.state !== previous.state;
  const held = isEarly
    ? { ...busy('output', 'The pane has just printed'), program: verdict.program }
    : verdict;
  return activityOf(held, previous, Date.now());
}
