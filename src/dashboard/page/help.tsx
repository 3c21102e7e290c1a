import type { JSX } from 'preact';
import { IconButton } from './icons.tsx';
import { Modal } from './modal.tsx';
import { helping } from './shortcuts.ts';

const SHORTCUTS: Record<string, [keys: string, meaning: string][]> = {
  Anywhere: [
    ['← ↓ ↑ →', 'Move between panes (also h j k l)'],
    ['n', 'Open the next pane that needs you'],
    ['a', 'Go to its choices or its field'],
    ['x', 'Dismiss it'],
    ['t', 'Light or dark'],
  ],
  Overview: [
    ['/', 'Filter'],
    ['⇧ Enter', 'In the filter: search scrollback'],
    ['Enter', 'Open the pane'],
    ['c', 'Start a pane'],
    ['v', 'Cards or list'],
  ],
  'Enlarged window': [
    ['o', 'Next pane'],
    ['z', 'This pane alone, or all'],
    ['PgUp', 'Read its history'],
    ['Enter', 'Type into the pane'],
    ['Ctrl ]', 'Stop typing'],
    ['Esc', 'Back to the overview'],
  ],
};

export function Help(): JSX.Element {
  const close = (): void => helping.set(false);
  return (
    <Modal class="help" label="Keyboard shortcuts" onClose={close}>
      <header>
        <h2>Keyboard shortcuts</h2>
        <IconButton icon="close" label="Close" onClick={close} />
      </header>
      {Object.entries(SHORTCUTS).map(([where, shortcuts]) => (
        <section key={where}>
          <h3>{where}</h3>
          {shortcuts.map(([keys, meaning]) => (
            <p key={keys}>
              <span>{meaning}</span>
              {keys.split(' ').map((key) => (
                <kbd key={key}>{key}</kbd>
              ))}
            </p>
          ))}
        </section>
      ))}
    </Modal>
  );
}
