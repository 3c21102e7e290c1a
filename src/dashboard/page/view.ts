import { preference } from './store.ts';

/** Whether the overview shows cards or a compact list. */
export const view = preference('view', ['cards', 'list']);

export function toggleView(): void {
  view.set(view.value === 'list' ? 'cards' : 'list');
}

export const phone = matchMedia('(max-width: 640px)');
