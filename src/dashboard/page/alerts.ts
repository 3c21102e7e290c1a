// How the page calls for attention from another tab: its title, its icon and notifications.

import type { PaneKey, PaneView } from '../protocol.ts';
import { byUrgency } from './arrange.ts';
import { link, model, problem } from './client.ts';
import { nameOf, needsYou, type Status, statusOf, whereabouts, wordFor } from './labels.ts';
import type { Model, Place } from './model.ts';
import { openPane } from './opened.ts';
import { preference } from './store.ts';

const CALM_COLOUR = '#5b6472';
const ICON_COLOURS: Partial<Record<Status, string>> = {
  waiting: '#e08a00',
  failed: '#d9363e',
  passed: '#1f9d55',
  done: '#2563d4',
};

export const canNotify = 'Notification' in window;
export const notifying = preference('notifications', ['off', 'on']);

const showing = new Map<PaneKey, Notification>();

export function startAlerts(): void {
  if (!canNotify || Notification.permission !== 'granted') notifying.set('off');
  link.follow(labelTab);
  model.follow(labelTab);
  model.follow(notifyOfNews);
  labelTab();
}

export async function toggleNotifications(): Promise<void> {
  if (notifying.value === 'on') notifying.set('off');
  else if ((await Notification.requestPermission()) === 'granted') notifying.set('on');
  else
    problem.set({
      message: 'The browser blocks notifications from this page. Allow them in its site settings.',
    });
}

function labelTab(): void {
  const cutOff = link.value === 'lost' || link.value === 'expired';
  const urgent = cutOff ? [] : byUrgency(model.value.places.values());
  const title = `${cutOff ? 'Disconnected · ' : ''}${urgent.length > 0 ? `(${urgent.length}) ` : ''}panewire`;
  if (document.title !== title) document.title = title;

  const colour = urgent[0] && ICON_COLOURS[statusOf(urgent[0].pane)];
  const icon = document.querySelector('link[rel=icon]') as HTMLLinkElement;
  const href = iconIn(colour ?? CALM_COLOUR);
  if (icon.href !== href) icon.href = href;
}

function iconIn(colour: string): string {
  const shapes = `<rect width="16" height="16" rx="4" fill="${colour}"/><path d="M2.5 8h2.5l2-4 2 8 2-4h2.5" fill="none" stroke="#fff" stroke-width="1.5" stroke-linecap="round" stroke-linejoin="round"/>`;
  return `data:image/svg+xml,${encodeURIComponent(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">${shapes}</svg>`)}`;
}

function notifyOfNews({ places }: Model, before: Model): void {
  for (const [key, notification] of showing) {
    const place = places.get(key);
    if (place && needsYou(place.pane)) continue;
    notification.close();
    showing.delete(key);
  }
  if (notifying.value === 'off' || document.hasFocus()) return;
  for (const place of byUrgency(places.values())) {
    if (isNews(place.pane, before.places.get(place.pane.key)?.pane)) notify(place);
  }
}

/** What a pane shows when the page first learns its state is no news. */
function isNews(pane: PaneView, earlier: PaneView | undefined): boolean {
  if (!earlier || earlier.state === 'unknown') return false;
  return !needsYou(earlier) || earlier.stamp !== pane.stamp;
}

function notify(place: Place): void {
  const { pane } = place;
  const title = `${wordFor(pane)}: ${nameOf(place)}`;
  const body = [pane.prompt, whereabouts(place)].filter(Boolean).join('\n');
  try {
    showing.get(pane.key)?.close();
    const notification = new Notification(title, { body });
    notification.onclick = () => {
      window.focus();
      openPane(pane.key);
    };
    showing.set(pane.key, notification);
  } catch {
    // Phones' browsers grant the permission, and then take notifications only from a service worker.
    notifying.set('off');
    problem.set({ message: 'This browser cannot show notifications from a page.' });
  }
}
