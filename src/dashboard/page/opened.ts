// Which pane's window is enlarged. The address holds it, so Back and reloading both work.

import type { PaneKey } from '../protocol.ts';
import { link, model } from './client.ts';
import { Store } from './store.ts';

export const opened = new Store<PaneKey | undefined>(keyInAddress());

export function openPane(key: PaneKey | undefined): void {
  const address = key === undefined ? location.search : `#${key}`;
  if (opened.value === undefined) history.pushState(null, '', address);
  else history.replaceState(null, '', address);
  opened.set(key);
}

function keyInAddress(): PaneKey | undefined {
  return Number(location.hash.slice(1)) || undefined;
}

addEventListener('popstate', () => opened.set(keyInAddress()));

// When the open pane goes, a neighbour in its window takes its place.
model.follow(({ places }, before) => {
  const key = opened.value;
  if (key === undefined || places.has(key) || link.value === 'connecting') return;
  openPane(before.places.get(key)?.window.panes.find((other) => places.has(other)));
});
