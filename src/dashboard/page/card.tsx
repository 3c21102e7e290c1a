import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { keepFocusOn } from './focus.ts';
import { cellsOf } from './layout.ts';
import type { Place } from './model.ts';
import { openPane } from './opened.ts';
import { Badge, Facts, Timeline } from './pane-parts.tsx';
import { Question } from './question.tsx';
import { Preview } from './terminal/preview.tsx';
import { useVisible } from './visibility.ts';
import { needsYou, statusOf, whereabouts } from './words.ts';

const MAP = { width: 18, height: 13 };

interface Props {
  place: Place;
  /** Off while the enlarged window covers the cards. */
  live: boolean;
}

/** A change in one pane leaves every other card as it is. */
export function Card({ place, live }: Props): JSX.Element {
  return useMemo(() => <CardBody place={place} live={live} />, [place, live]);
}

function CardBody({ place, live }: Props): JSX.Element {
  const { window, pane } = place;
  const card = useRef<HTMLElement>(null);
  const visible = useVisible(card);
  const urgent = needsYou(pane);
  useLayoutEffect(() => keepFocusOn(pane.key), [pane.key]);
  return (
    <article
      class={urgent ? 'card urgent' : 'card'}
      ref={card}
      data-key={pane.key}
      data-pane={pane.id}
      data-status={statusOf(pane)}
    >
      <header>
        <span class="index" title={`Window ${window.index}`}>
          {window.index}
        </span>
        <h4>
          <button type="button" class="open" onClick={() => openPane(pane.key)}>
            {window.name || pane.id}
          </button>
        </h4>
        {window.panes.length > 1 && <WindowMap place={place} />}
        <span class="aside">{urgent ? whereabouts(place) : pane.title}</span>
        <Badge pane={pane} ticking={visible} />
      </header>
      <div class="glass">{visible && <Preview paneKey={pane.key} live={live} />}</div>
      <Question pane={pane} />
      <footer>
        <Facts pane={pane} />
        <Timeline pane={pane} ticking={visible} />
      </footer>
    </article>
  );
}

/** The window's splits in miniature, with this pane filled in. */
function WindowMap({ place: { window, pane } }: { place: Place }): JSX.Element {
  const across = MAP.width / (window.layout.cols + 1);
  const down = MAP.height / (window.layout.rows + 1);
  return (
    <svg class="window-map" viewBox={`0 0 ${MAP.width} ${MAP.height}`} role="img">
      <title>{`Pane ${window.panes.indexOf(pane.key) + 1} of ${window.panes.length}`}</title>
      {cellsOf(window.layout).map(({ paneId, x, y, cols, rows }) => (
        <rect
          key={paneId}
          class={paneId === pane.id ? 'own' : undefined}
          x={x * across}
          y={y * down}
          width={(cols + 1) * across}
          height={(rows + 1) * down}
          rx="2"
        />
      ))}
    </svg>
  );
}
