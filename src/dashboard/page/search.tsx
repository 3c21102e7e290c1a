// Finding text that the page does not have: on screens, for the filter, and in the panes' history.

import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { HISTORY_LINES, type Hit, type Results } from '../protocol.ts';
import { type ScreenMatches, textWordsOf } from './arrange.ts';
import { reading } from './history.tsx';
import { Icon } from './icons.tsx';
import { counted, nameOf, whereabouts } from './labels.ts';
import type { Model, Place } from './model.ts';
import { openPane } from './opened.ts';
import { attempt, request } from './requests.ts';

/** Screens are searched after this pause in typing, and then again and again, as they go on changing. */
const TYPING_PAUSE_MS = 80;
const FIND_EVERY_MS = 1000;

export function useScreenMatches(filter: string): ScreenMatches {
  const [matches, setMatches] = useState<ScreenMatches>(new Map());
  useEffect(() => {
    const words = textWordsOf(filter);
    if (words.length === 0) return;
    let isCurrent = true;
    let timer = setTimeout(async function find() {
      const result = document.hidden
        ? undefined
        : await request({ type: 'find', words }).catch(() => undefined);
      if (!isCurrent) return;
      if (result) setMatches(new Map(result.found.map(({ key, words }) => [key, words])));
      timer = setTimeout(find, FIND_EVERY_MS);
    }, TYPING_PAUSE_MS);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [filter]);
  return matches;
}

/** A button that searches every pane's history for the text, and then the hits. Give it the text as its key. */
export function HistorySearch({ text, model }: { text: string; model: Model }): JSX.Element {
  const [searching, setSearching] = useState(false);
  const [result, setResult] = useState<Results['search'] | undefined>(undefined);
  const search = async (): Promise<void> => {
    setSearching(true);
    setResult(await attempt({ type: 'search', text }));
    setSearching(false);
  };
  return (
    <section class="history-search" aria-label="Scrollback">
      <header class="heading">
        <button type="button" class="secondary" disabled={searching} onClick={search}>
          <Icon name="history" />
          <span>Search scrollback for “{text}”</span>
          <kbd>⇧ Enter</kbd>
        </button>
        <span class="aside" role="status">
          {searching ? 'Searching…' : result && outcomeOf(result)}
        </span>
      </header>
      {result && result.hits.length > 0 && (
        <div class="hits">
          {result.hits.map((hit) => {
            const place = model.places.get(hit.key);
            return place && <HitButton key={`${hit.key} ${hit.line}`} hit={hit} place={place} text={text} />;
          })}
        </div>
      )}
    </section>
  );
}

function outcomeOf({ hits, more, unread }: Results['search']): string {
  const found =
    hits.length === 0
      ? `Not in the last ${HISTORY_LINES.toLocaleString('en')} lines of any pane`
      : `${counted(hits.length, 'line')}${more ? ' shown, of more' : ''}`;
  return unread > 0 ? `${found}; ${counted(unread, 'pane')} could not be read` : found;
}

function HitButton({ hit, place, text }: { hit: Hit; place: Place; text: string }): JSX.Element {
  const { key, line, excerpt } = hit;
  const at = Math.max(0, excerpt.toLowerCase().indexOf(text.toLowerCase()));
  const open = (): void => {
    openPane(key);
    reading.set({ key, hit: { line, excerpt } });
  };
  return (
    <button type="button" class="hit" onClick={open}>
      <b title={whereabouts(place)}>{nameOf(place)}</b>
      <span>
        {excerpt.slice(0, at)}
        <mark>{excerpt.slice(at, at + text.length)}</mark>
        {excerpt.slice(at + text.length)}
      </span>
    </button>
  );
}
