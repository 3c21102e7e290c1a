import type { JSX } from 'preact';
import { useLayoutEffect, useMemo } from 'preact/hooks';
import { keepFocusOn } from './focus.ts';
import { nameOf, needsYou, statusOf, whereabouts } from './labels.ts';
import type { Place } from './model.ts';
import { openPane } from './opened.ts';
import { Badge, Ports } from './pane-parts.tsx';
import { DismissButton } from './pane-tools.tsx';

/** A pane in the compact list. To the keyboard it is a card like any other. */
export function Row({ place }: { place: Place }): JSX.Element {
  return useMemo(() => <RowBody place={place} />, [place]);
}

function RowBody({ place }: { place: Place }): JSX.Element {
  const { session, pane } = place;
  const status = statusOf(pane);
  const news = (status === 'waiting' && pane.prompt) || pane.summary || pane.title;
  useLayoutEffect(() => keepFocusOn(pane.key), [pane.key]);
  return (
    <article
      class={needsYou(pane) ? 'card row urgent' : 'card row'}
      data-key={pane.key}
      data-pane={pane.id}
      data-status={status}
    >
      <Badge pane={pane} />
      <h4>
        <button type="button" class="open" onClick={() => openPane(pane.key)}>
          {nameOf(place)}
        </button>
        <span class="aside" title={whereabouts(place)}>
          {session.name}
        </span>
      </h4>
      <p class="summary">
        <Ports pane={pane} />
        <span>{news || `${pane.program}  ${pane.directory}`}</span>
      </p>
      <DismissButton place={place} />
    </article>
  );
}
