import { preference, Store } from './store.ts';

export type Theme = 'light' | 'dark';

const systemIsDark = matchMedia('(prefers-color-scheme: dark)');
const choice = preference<Theme | 'system'>('theme', ['system', 'light', 'dark']);

export const theme = new Store<Theme>('light');

/** Switches between light and dark. Choosing the system's own theme makes the page follow the system again. */
export function toggleTheme(): void {
  const next = theme.value === 'dark' ? 'light' : 'dark';
  choice.set(next === systemTheme() ? 'system' : next);
}

function systemTheme(): Theme {
  return systemIsDark.matches ? 'dark' : 'light';
}

function apply(): void {
  theme.set(choice.value === 'system' ? systemTheme() : choice.value);
  document.documentElement.dataset.theme = theme.value;
}

choice.follow(apply);
systemIsDark.addEventListener('change', apply);
apply();
