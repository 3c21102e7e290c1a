// A pane's history, read back over its live screen. It is a copy, so nothing moves in tmux.

import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Hit, PaneKey } from '../protocol.ts';
import { opened } from './opened.ts';
import { attempt } from './requests.ts';
import { Store, useStore } from './store.ts';
import { PALETTES } from './terminal/appearance.ts';
import { type Run, styledRuns } from './terminal/sgr.ts';
import { theme } from './theme.ts';

interface Reading {
  readonly key: PaneKey;
  /** The line to begin at. */
  readonly hit?: Pick<Hit, 'line' | 'excerpt'>;
  /** How far above the end to begin, in pixels. */
  readonly scrolledUp?: number;
}

export const reading = new Store<Reading | undefined>(undefined);
opened.follow((key) => key === reading.value?.key || stopReading());

export function stopReading(): void {
  reading.set(undefined);
}

export function toggleReading(): void {
  const key = opened.value;
  reading.set(reading.value || key === undefined ? undefined : { key });
}

/** Render it only for the pane that is being read. */
export function History({ from, fontSize }: { from: Reading; fontSize: number }): JSX.Element | null {
  const [text, setText] = useState<string | undefined>(undefined);
  useEffect(() => {
    void attempt({ type: 'history', key: from.key }).then((result) =>
      result ? setText(result.text) : reading.value === from && stopReading(),
    );
  }, [from]);
  return text === undefined ? null : <Lines text={text} from={from} fontSize={fontSize} />;
}

function Lines({ text, from, fontSize }: { text: string; from: Reading; fontSize: number }): JSX.Element {
  const box = useRef<HTMLElement>(null);
  const palette = PALETTES[useStore(theme)];
  const lines = useMemo(() => {
    const all = styledRuns(text, palette);
    const found = from.hit && lineOfHit(all, from.hit);
    return all.map((runs, index) => (
      <div key={index} class={index === found ? 'found' : undefined}>
        {runs.map(({ text, style }, at) =>
          style ? (
            <span key={at} style={style}>
              {text}
            </span>
          ) : (
            text
          ),
        )}
      </div>
    ));
  }, [text, palette, from]);
  useLayoutEffect(() => {
    const element = box.current as HTMLElement;
    const found = element.querySelector<HTMLElement>('.found');
    const end = element.scrollHeight - element.clientHeight;
    element.scrollTop = found ? found.offsetTop - element.clientHeight / 2 : end - (from.scrolledUp ?? 0);
    // The focus lets the arrow and page keys scroll. A person who is typing keeps theirs.
    if (!document.activeElement?.matches('textarea, input')) element.focus({ preventScroll: true });
    const tile = element.closest<HTMLElement>('.tile');
    return () => void (document.activeElement === element && tile?.focus());
  }, [from]);
  const leaveAtEnd = ({ deltaY }: WheelEvent): void => {
    const { scrollTop, scrollHeight, clientHeight } = box.current as HTMLElement;
    if (deltaY > 0 && scrollTop + clientHeight >= scrollHeight - 1) stopReading();
  };
  return (
    <>
      <section
        class="history"
        ref={box}
        tabIndex={-1}
        aria-label="History"
        style={{ fontSize: `${fontSize}px`, color: palette.foreground }}
        onWheel={leaveAtEnd}
      >
        {lines}
      </section>
      <button type="button" class="held" onClick={stopReading}>
        Back to live ↓
      </button>
    </>
  );
}

/** Output since the search may have pushed the line up, so the nearest one with its text is taken. */
function lineOfHit(
  lines: readonly Run[][],
  { line, excerpt }: NonNullable<Reading['hit']>,
): number | undefined {
  const textOf = (runs: readonly Run[]): string => runs.map(({ text }) => text).join('');
  return lines
    .flatMap((runs, index) => (textOf(runs).includes(excerpt) ? [index] : []))
    .sort((a, b) => Math.abs(a - line) - Math.abs(b - line))[0];
}
