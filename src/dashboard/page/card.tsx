import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import type { PaneView } from '../protocol.ts';
import { keepFocusOn } from './focus.ts';
import { nameOf, needsYou, statusOf, whereabouts } from './labels.ts';
import { cellsOf } from './layout.ts';
import type { Place } from './model.ts';
import { openPane } from './opened.ts';
import { Badge, Facts, Timeline } from './pane-parts.tsx';
import { DismissButton, PaneTools } from './pane-tools.tsx';
import { Question } from './question.tsx';
import { Preview } from './terminal/preview.tsx';
import { useVisible } from './visibility.ts';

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
        {window.index !== undefined && (
          <span class="index" title={`Window ${window.index}`}>
            {window.index}
          </span>
        )}
        <h4>
          <button type="button" class="open" onClick={() => openPane(pane.key)}>
            {nameOf(place)}
          </button>
        </h4>
        {window.panes.length > 1 && <WindowMap place={place} />}
        <span class="aside">{urgent ? whereabouts(place) : pane.title}</span>
        <Badge pane={pane} ticking={visible} />
        <DismissButton place={place} />
      </header>
      <Content pane={pane} visible={visible} live={live} />
      <Question pane={pane} />
      <footer>
        <Facts pane={pane} />
        <Timeline pane={pane} ticking={visible} />
        <PaneTools place={place} />
      </footer>
    </article>
  );
}

/** What is to be approved, or what an agent last said, is shown as text that wraps. Anything else is its screen. */
function Content({ pane, visible, live }: { pane: PaneView; visible: boolean; live: boolean }): JSX.Element {
  if (pane.detail) return <pre class="glass detail">{pane.detail}</pre>;
  if (pane.reply) {
    return (
      <div class="glass">
        <div class="reply">
          <p>{pane.reply}</p>
        </div>
      </div>
    );
  }
  return <div class="glass">{visible && <Preview paneKey={pane.key} live={live} />}</div>;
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
