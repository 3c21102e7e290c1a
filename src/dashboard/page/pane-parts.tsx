// What a card and an enlarged pane both say about their pane.

import type { JSX } from 'preact';
import { type PaneView, type State, TIMELINE_MS } from '../protocol.ts';
import { clock, settings } from './client.ts';
import { Icon } from './icons.tsx';
import { duration, statusOf, wordFor } from './labels.ts';
import { useStore } from './store.ts';

const STRIP = { width: 100, height: 12 };
/** Height tells the states apart, as well as colour. */
const BAR_HEIGHTS: Record<State, number> = { waiting: 12, busy: 7, idle: 2, exited: 1, unknown: 0 };
/** The shortest time that the strip spans. The span grows with the dashboard's age. */
const SHORTEST_TIMELINE_MS = 30_000;
const PORTS_SHOWN = 3;

interface Props {
  pane: PaneView;
  /** Off for a pane that is out of sight. */
  ticking?: boolean;
}

export function Badge({ pane, ticking = true }: Props): JSX.Element {
  const now = useStore(clock, ticking);
  const status = statusOf(pane);
  return (
    <span class="badge" data-status={status} title={`Since ${new Date(pane.since).toLocaleString()}`}>
      <Icon name={status} />
      <b>{wordFor(pane)}</b>
      <time>{duration(now - pane.since)}</time>
    </span>
  );
}

export function Timeline({ pane: { timeline }, ticking = true }: Props): JSX.Element {
  const now = Math.max(useStore(clock, ticking), timeline.at(-1)?.at ?? 0);
  const length = Math.min(TIMELINE_MS, Math.max(SHORTEST_TIMELINE_MS, now - settings.value.startedAt));
  const xOf = (time: number): number => Math.max(0, STRIP.width * (1 - (now - time) / length));
  return (
    <svg
      class="timeline"
      viewBox={`0 0 ${STRIP.width} ${STRIP.height}`}
      preserveAspectRatio="none"
      role="img"
    >
      <title>{`Activity in the last ${duration(length)}`}</title>
      {timeline.map(({ state, at }, index) => {
        const end = xOf(timeline[index + 1]?.at ?? now);
        // However brief a state was, it gets a sliver.
        const width = Math.max(1, end - xOf(at));
        const height = BAR_HEIGHTS[state];
        return (
          <rect
            key={index}
            data-state={state}
            x={end - width}
            y={STRIP.height - height}
            width={width}
            height={height}
          />
        );
      })}
    </svg>
  );
}

export function Ports({ pane: { ports } }: Props): JSX.Element | null {
  if (ports.length === 0) return null;
  const all = ports.map((port) => `:${port}`);
  return (
    <b class="ports" title={`Listening on ${all.join(' ')}`}>
      {all.slice(0, PORTS_SHOWN).join(' ') +
        (all.length > PORTS_SHOWN ? ` +${all.length - PORTS_SHOWN}` : '')}
    </b>
  );
}

export function Facts({ pane }: Props): JSX.Element {
  const { program, directory, title } = pane;
  return (
    <p class="facts" title={[program, directory, title].filter(Boolean).join('\n')}>
      <b class="program">{program}</b>
      <Ports pane={pane} />
      <span class="directory">
        <bdi>{directory}</bdi>
      </span>
    </p>
  );
}
