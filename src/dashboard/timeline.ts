import { type Span, TIMELINE_MS } from './protocol.ts';

/** About one span for every two pixels of the strip that shows the timeline. */
const MAX_SPANS = 60;

/** The timeline after one more report, without what has grown too old or too fine to show. */
export function extend(timeline: readonly Span[], next: Span): readonly Span[] {
  if (timeline.at(-1)?.state === next.state) return timeline;
  const spans = [...timeline, next];
  const oldestShown = spans.findLastIndex(({ at }) => at <= next.at - TIMELINE_MS);
  return spans.slice(Math.max(0, oldestShown)).slice(-MAX_SPANS);
}
