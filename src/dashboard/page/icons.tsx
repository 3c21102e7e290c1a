import type { JSX } from 'preact';

const RING = 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2';

/** Strokes on a 16 by 16 grid. Each status has an outline of its own, so none depends on its colour. */
const PATHS = {
  waiting:
    'M3.5 1.8h9a2 2 0 0 1 2 2v6a2 2 0 0 1-2 2H8l-3 2.7v-2.7H3.5a2 2 0 0 1-2-2v-6a2 2 0 0 1 2-2M8 4.3v2.7M8 9.3v.01',
  failed: 'M5.5 2h5L14 5.5v5L10.5 14h-5L2 10.5v-5zM6 6l4 4M10 6l-4 4',
  passed: 'M2.5 8.5 6 12l7.5-8',
  done: 'M3.5 14V2.5h9L10.5 6l2 3.5h-9',
  busy: 'M14 8a6 6 0 1 1-6-6M11 2.8v.01M13.2 5v.01',
  idle: `${RING}M5.5 8h5`,
  open: 'M2 3h12v10H2zM2 6h12',
  exited: 'M3.5 3.5h9v9h-9z',
  unknown: 'M3 8v.01M8 8v.01M13 8v.01',
  logo: 'M2.5 8H5l2-4 2 8 2-4h2.5',
  host: 'M2 3h12v4H2zM2 9h12v4H2zM4.5 5v.01M4.5 11v.01',
  down: 'M8 2.2 14.5 13.5h-13zM8 6.5v3M8 11.5v.01',
  search: 'M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M10.5 10.5 14 14',
  bell: 'M4 6.5a4 4 0 0 1 8 0c0 3.5 1.5 5 1.5 5h-11S4 10 4 6.5M6.8 14h2.4',
  light:
    'M8 5.3a2.7 2.7 0 1 0 0 5.4 2.7 2.7 0 0 0 0-5.4M8 1.5v1M8 13.5v1M1.5 8h1M13.5 8h1M3.4 3.4l.7.7M11.9 11.9l.7.7M3.4 12.6l.7-.7M11.9 4.1l.7-.7',
  dark: 'M13.5 9.5A5.8 5.8 0 0 1 6.5 2.5a5.8 5.8 0 1 0 7 7',
  keyboard: 'M1.5 4h13v8.5h-13zM4.5 6.8v.01M8 6.8v.01M11.5 6.8v.01M5.5 9.8h5',
  eye: 'M1.5 8S4 3.5 8 3.5 14.5 8 14.5 8 12 12.5 8 12.5 1.5 8 1.5 8M8 6.3a1.7 1.7 0 1 0 0 3.4 1.7 1.7 0 0 0 0-3.4',
  pen: 'M2.5 13.5l.7-3 8-8 2.3 2.3-8 8z',
  close: 'M4 4l8 8M12 4l-8 8',
  dismiss: 'M2 3h12v3H2zM3 6v7h10V6M6.5 9h3',
  trash: 'M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.6 9h6.8l.6-9',
  plus: 'M8 3v10M3 8h10',
  list: 'M2.5 4h11M2.5 8h11M2.5 12h11',
  cards: 'M2.5 2.5h4.5v4.5H2.5zM9.5 2.5H14V7H9.5zM2.5 9.5H7V14H2.5zM9.5 9.5H14V14H9.5z',
  history: 'M2.3 9a5.8 5.8 0 1 0 .9-4.3M2.5 2v3h3M8 5v3.2l2 1.3',
  zoom: 'M9.5 2.5h4v4M6.5 13.5h-4v-4M13.5 2.5l-4 4M2.5 13.5l4-4',
  terminal: 'M1.5 2.5h13v11h-13zM4.5 6l2 2-2 2M8.5 10h3',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

interface IconButtonProps {
  icon: IconName;
  label: string;
  pressed?: boolean;
  onClick(event: MouseEvent): unknown;
}

export function IconButton({ icon, label, pressed, onClick }: IconButtonProps): JSX.Element {
  return (
    <button
      type="button"
      class={`icon-button for-${icon}`}
      title={label}
      aria-label={label}
      aria-pressed={pressed}
      onClick={onClick}
    >
      <Icon name={icon} />
    </button>
  );
}
