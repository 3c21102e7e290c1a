// Moving the keyboard's focus among cards and among an enlarged window's panes.

import type { PaneKey } from '../protocol.ts';

export type Direction = 'left' | 'right' | 'up' | 'down';

/** Distance up or down counts this much more than distance across, so that a step never skips a row. */
const VERTICAL_COST = 20;

let focusedCard: PaneKey | undefined;
let wasWriting = false;
let typingInto: PaneKey | undefined;

addEventListener('focusin', ({ target }) => {
  if (!(target instanceof Element)) return;
  focusedCard = keyOf(target.closest('.card'));
  wasWriting = target.matches('.card textarea');
  typingInto = target.matches('textarea') ? keyOf(target.closest('.tile')) : undefined;
});

export function keyOf(element: Element | null | undefined): PaneKey | undefined {
  return Number(element?.getAttribute('data-key')) || undefined;
}

export function focusCard(key: PaneKey | undefined, options?: FocusOptions): void {
  const card = document.querySelector(key === undefined ? '.card' : `.card[data-key="${key}"]`);
  card?.querySelector<HTMLElement>('.open')?.focus({ preventScroll: true });
  if (!options?.preventScroll) card?.scrollIntoView({ block: 'nearest' });
}

/** A card that moves to another section is made anew there, and takes the focus with it. */
export function keepFocusOn(key: PaneKey): void {
  if (key === focusedCard && document.activeElement === document.body)
    focusCard(key, { preventScroll: true });
}

/** The same for its field for a message. Call it before `keepFocusOn`. */
export function keepWritingIn(field: HTMLElement): void {
  if (wasWriting && keyOf(field.closest('.card')) === focusedCard && document.activeElement === document.body)
    field.focus({ preventScroll: true });
}

/** A change of layout recreates the tiles, and the one that was being typed into must keep the focus. */
export function focusTile(tile: HTMLElement): void {
  if (tile.contains(document.activeElement)) return;
  const field = keyOf(tile) === typingInto ? tile.querySelector('textarea') : undefined;
  (field ?? tile).focus();
}

/** The nearest of `candidates` that lies in that direction. */
export function neighbour(
  from: Element,
  direction: Direction,
  candidates: Iterable<Element>,
): Element | undefined {
  const origin = from.getBoundingClientRect();
  return [...candidates]
    .map((element) => ({ element, cost: costOfStep(origin, element.getBoundingClientRect(), direction) }))
    .filter(({ cost }) => cost < Infinity)
    .sort((a, b) => a.cost - b.cost)[0]?.element;
}

function costOfStep(a: DOMRect, b: DOMRect, direction: Direction): number {
  const gaps = {
    left: a.left - b.right,
    right: b.left - a.right,
    up: a.top - b.bottom,
    down: b.top - a.bottom,
  };
  const across = direction === 'left' || direction === 'right' ? gaps[direction] : Math.abs(a.left - b.left);
  const down = direction === 'up' || direction === 'down' ? gaps[direction] : Math.abs(a.top - b.top);
  return gaps[direction] < 0 ? Infinity : across + VERTICAL_COST * down;
}
