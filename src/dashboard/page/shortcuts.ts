import { byUrgency } from './arrange.ts';
import { model, settings } from './client.ts';
import { type Direction, focusCard, keyOf, neighbour } from './focus.ts';
import { form } from './forms.tsx';
import { reading, stopReading, toggleReading } from './history.tsx';
import { opened, openPane } from './opened.ts';
import { dismiss } from './requests.ts';
import { Store } from './store.ts';
import { toggleTheme } from './theme.ts';
import { phone, toggleView } from './view.ts';

export const helping = new Store(false);
/** The enlarged view shows the selected pane alone. At first it does on a phone. */
export const solo = new Store(phone.matches);

const DIRECTIONS: Record<string, Direction> = {
  ArrowLeft: 'left',
  ArrowRight: 'right',
  ArrowUp: 'up',
  ArrowDown: 'down',
  h: 'left',
  l: 'right',
  k: 'up',
  j: 'down',
};

const ANYWHERE: Record<string, () => void> = {
  '?': () => helping.set(true),
  n: openNextUrgent,
  t: toggleTheme,
  a: focusAnswer,
  x: dismissCurrent,
};

const OVERVIEW: Record<string, () => void> = {
  '/': () => document.querySelector<HTMLElement>('.filter input')?.focus(),
  c: () => form.set(settings.value.allowInput ? { kind: 'start' } : undefined),
  v: toggleView,
};

const ENLARGED: Record<string, () => void> = {
  z: () => solo.set(!solo.value),
  o: selectNextPane,
  PageUp: toggleReading,
};

export function onKeyDown(event: KeyboardEvent): void {
  const action = helping.value || form.value || event.isComposing ? undefined : actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
}

export function startTyping(): void {
  if (settings.value.allowInput) selectedTile()?.querySelector('textarea')?.focus();
}

function actionFor({ key, ctrlKey, metaKey, altKey, target }: KeyboardEvent): (() => void) | undefined {
  const element = target as HTMLElement;
  if (ctrlKey && key === ']') return () => selectedTile()?.focus();
  if (key === 'Escape' && element.matches('.answer *')) return leaveAnswer;
  const typing = element.matches(settings.value.allowInput ? 'input, textarea' : 'input');
  if (typing || ctrlKey || metaKey || altKey) return undefined;
  if (key === 'Escape' && reading.value) return stopReading;
  if (element.matches('.history') && /^(Arrow|Page)/.test(key)) return undefined;
  const direction = DIRECTIONS[key];
  if (direction) return () => move(direction);
  if (key === 'Enter' && element.matches('.tile')) return startTyping;
  return ANYWHERE[key] ?? (opened.value === undefined ? OVERVIEW : ENLARGED)[key];
}

function move(direction: Direction): void {
  const enlarged = opened.value !== undefined;
  const from = enlarged ? selectedTile() : focusedCard();
  const to = keyOf(
    from && neighbour(from, direction, document.querySelectorAll(enlarged ? '.tile' : '.card')),
  );
  if (from && to === undefined) return;
  if (enlarged) openPane(to);
  else focusCard(to);
}

function openNextUrgent(): void {
  const keys = byUrgency(model.value.places.values()).map(({ pane }) => pane.key);
  if (keys.length > 0) openPane(after(keys));
}

function selectNextPane(): void {
  openPane(after(model.value.places.get(opened.value ?? 0)?.window.panes ?? []));
}

/** The key after the open pane's, going round; the first if that is not among them. */
function after(keys: readonly number[]): number | undefined {
  return keys[(keys.indexOf(opened.value ?? 0) + 1) % keys.length];
}

function dismissCurrent(): void {
  const place = model.value.places.get(opened.value ?? keyOf(focusedCard()) ?? 0);
  if (place) dismiss(place.pane);
}

function focusAnswer(): void {
  const holder = opened.value === undefined ? focusedCard() : document.querySelector('.enlarged');
  holder?.querySelector<HTMLElement>('.answer :is(input, textarea), .choices button')?.focus();
}

function leaveAnswer(): void {
  if (opened.value === undefined) focusCard(keyOf(focusedCard()));
  else selectedTile()?.focus();
}

function focusedCard(): Element | null {
  return document.activeElement?.closest('.card') ?? null;
}

function selectedTile(): HTMLElement | null {
  return document.querySelector('.tile.selected');
}
