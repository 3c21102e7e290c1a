import type { JSX } from 'preact';
import { settings } from './client.ts';
import { form } from './forms.tsx';
import { IconButton } from './icons.tsx';
import { needsYou } from './labels.ts';
import type { Place } from './model.ts';
import { attempt, dismiss } from './requests.ts';

export function DismissButton({ place: { pane } }: { place: Place }): JSX.Element | null {
  if (!needsYou(pane)) return null;
  // The second click of a double one would find the next card under it.
  return <IconButton icon="dismiss" label="Dismiss" onClick={({ detail }) => detail > 1 || dismiss(pane)} />;
}

/** The buttons that rename and close a pane, if input is allowed. */
export function PaneTools({ place }: { place: Place }): JSX.Element | null {
  const { key, state, closed } = place.pane;
  if (!settings.value.allowInput || closed) return null;
  const close = ({ detail: clicks }: MouseEvent): void => {
    if (clicks > 1) return;
    if (state === 'idle' || state === 'exited') void attempt({ type: 'close', key, confirmed: false });
    else form.set({ kind: 'close', place });
  };
  return (
    <span class="pane-tools">
      <IconButton icon="pen" label="Rename" onClick={() => form.set({ kind: 'rename', place })} />
      <IconButton icon="trash" label="Close pane" onClick={close} />
    </span>
  );
}
