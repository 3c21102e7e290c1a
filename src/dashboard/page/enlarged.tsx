import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { type LayoutCell, NAMED_KEYS, type PaneView } from '../protocol.ts';
import { enter, link, send, settings } from './client.ts';
import { focusCard } from './focus.ts';
import { reading, stopReading, toggleReading } from './history.tsx';
import { Icon, IconButton } from './icons.tsx';
import { needsYou, statusOf, whereabouts } from './labels.ts';
import { Modal } from './modal.tsx';
import type { Model, Place } from './model.ts';
import { LinkBanner, Toast } from './notices.tsx';
import { openPane } from './opened.ts';
import { DismissButton, PaneTools } from './pane-tools.tsx';
import { Question } from './question.tsx';
import { solo, startTyping } from './shortcuts.ts';
import { Splits } from './splits.tsx';
import { useStore } from './store.ts';

const KEY_CAPS = {
  Escape: 'Esc',
  Tab: 'Tab',
  'Shift-Tab': '⇧Tab',
  Space: 'Space',
  Left: '←',
  Up: '↑',
  Down: '↓',
  Right: '→',
  Enter: '↵',
  'Ctrl-c': '^C',
};

/** The selected pane's window, over the overview. */
export function Enlarged({ place, model }: { place: Place; model: Model }): JSX.Element {
  const { window, pane } = place;
  const siblings = window.panes.flatMap((key) => model.places.get(key)?.pane ?? []);
  // In a zoomed window, one pane has outgrown its place in the layout.
  const alone = useStore(solo) || window.zoomed;
  const isReading = useStore(reading) !== undefined;
  const close = (): void => openPane(undefined);
  useAcknowledgement(pane);
  useReturnToCard(pane);
  return (
    <Modal class="enlarged" label={window.name} onClose={close}>
      <header>
        <h2>
          <span class="aside">{whereabouts(place)} ›</span> {window.name}
        </h2>
        <span class="aside">
          {[pane.closed && 'closed', window.zoomed && 'zoomed', pane.title].filter(Boolean).join(' · ')}
        </span>
        <IconButton icon="history" label="History" pressed={isReading} onClick={toggleReading} />
        <DismissButton place={place} />
        <PaneTools place={place} />
        {siblings.length > 1 && !window.zoomed && (
          <IconButton icon="zoom" label="This pane alone" pressed={alone} onClick={() => solo.set(!alone)} />
        )}
        <IconButton icon="close" label="Back to the overview" onClick={close} />
      </header>
      <LinkBanner />
      {alone && siblings.length > 1 && <Tabs panes={siblings} selected={pane} />}
      <Splits
        layout={alone ? cellFor(pane) : window.layout}
        panes={new Map(siblings.map((each) => [each.id, each]))}
        selected={pane.key}
      />
      {pane.detail && <pre class="detail">{pane.detail}</pre>}
      <Question pane={pane} />
      <footer>
        {settings.value.allowInput && !pane.closed ? <Typing pane={pane} /> : <NoTyping pane={pane} />}
      </footer>
      <Toast />
    </Modal>
  );
}

function Tabs({ panes, selected }: { panes: readonly PaneView[]; selected: PaneView }): JSX.Element {
  return (
    <nav class="tabs" aria-label="Panes">
      {panes.map((pane) => (
        <button
          key={pane.key}
          type="button"
          data-status={statusOf(pane)}
          aria-pressed={pane === selected}
          onClick={() => openPane(pane.key)}
        >
          <Icon name={statusOf(pane)} />
          {pane.program} <span class="aside">{pane.id}</span>
        </button>
      ))}
    </nav>
  );
}

/** Typing starts only when asked for, or an Escape meant for the page would interrupt an agent. */
function Typing({ pane: { key } }: { pane: PaneView }): JSX.Element {
  const press = (name: (typeof NAMED_KEYS)[number]): void => {
    stopReading();
    enter({ type: 'press', key, name });
  };
  return (
    <>
      <button type="button" class="hint until-typing" onClick={startTyping}>
        <Icon name="pen" /> Type into this pane <kbd>Enter</kbd>
      </button>
      <p class="hint while-typing">
        <Icon name="pen" /> Keys go to this pane.{' '}
        <span class="with-keys">
          Stop with <kbd>Ctrl</kbd>
          <kbd>]</kbd>
        </span>
      </p>
      <div class="key-bar">
        {NAMED_KEYS.map((name) => (
          <button
            key={name}
            type="button"
            aria-label={`Press ${name}`}
            title={`Press ${name}`}
            onPointerDown={(event) => event.preventDefault()}
            onClick={() => press(name)}
          >
            {KEY_CAPS[name]}
          </button>
        ))}
      </div>
    </>
  );
}

function NoTyping({ pane }: { pane: PaneView }): JSX.Element {
  if (pane.closed)
    return <p class="hint">This pane has closed. Its last screen stays until you dismiss it.</p>;
  return (
    <p class="hint">
      <Icon name="eye" /> View only. Start with <code>--allow-input</code> to type.
    </p>
  );
}

function cellFor({ id, cols, rows }: PaneView): LayoutCell {
  return { type: 'pane', paneId: id, x: 0, y: 0, cols, rows };
}

/** An open pane has been seen, and so has whatever it finishes while someone is looking. */
function useAcknowledgement(pane: PaneView): void {
  const { key, stamp } = pane;
  const live = useStore(link) === 'live';
  const hasNews = pane.unseen || (statusOf(pane) === 'failed' && needsYou(pane));
  useLayoutEffect(() => {
    if (!hasNews || !live) return;
    const acknowledge = (): unknown => document.hasFocus() && send({ type: 'acknowledge', key, stamp });
    acknowledge();
    addEventListener('focus', acknowledge);
    return () => removeEventListener('focus', acknowledge);
  }, [key, stamp, hasNews, live]);
}

function useReturnToCard({ key }: PaneView): void {
  const last = useRef(key);
  last.current = key;
  useLayoutEffect(() => () => queueMicrotask(() => focusCard(last.current, { preventScroll: true })), []);
}
