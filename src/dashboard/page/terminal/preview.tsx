import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Frame, PaneKey } from '../../protocol.ts';
import { phone } from '../view.ts';
import { largestFont } from './appearance.ts';
import { FrameThrottle } from './frame-throttle.ts';
import { Screen } from './screen.ts';
import { type Display, stream } from './screens.ts';
import { TERMINAL_STYLES } from './styles.ts';

/** Up to six frames a second for one card, and twenty for all together. */
const THROTTLE = new FrameThrottle(160, 50);
/** Rather than shrink below legibility, a wide pane loses its right side. */
const FONT_SIZES = [9.5, 12] as const;
const PHONE_FONT_SIZES = [12, 12] as const;
/** A terminal is costly to make, and its card often leaves one place only to turn up in another. */
const KEEP_MS = 20_000;

const kept = new Map<PaneKey, { display: PreviewDisplay; timer: number }>();

/** A terminal that fits itself to a small box, and keeps its latest lines in sight. */
class PreviewDisplay implements Display {
  readonly throttle = THROTTLE;
  readonly element = document.createElement('div');
  readonly #screen: Screen;
  readonly #resizes: ResizeObserver;
  #box = new DOMRectReadOnly();

  constructor(parent: HTMLElement) {
    this.#screen = new Screen(apartFromPage(parent.appendChild(this.element)));
    this.#resizes = new ResizeObserver(([entry]) => {
      this.#box = entry?.contentRect ?? this.#box;
      this.#fit();
    });
    this.#resizes.observe(this.element);
  }

  async draw(frame: Frame): Promise<void> {
    await this.#screen.draw(frame);
    this.#fit();
  }

  dispose(): void {
    this.#resizes.disconnect();
    this.#screen.dispose();
  }

  #fit(): void {
    const { terminal } = this.#screen;
    if (!terminal.element?.isConnected) return;
    const sizes = phone.matches ? PHONE_FONT_SIZES : FONT_SIZES;
    terminal.options.fontSize = largestFont(sizes, ({ width }) => width * terminal.cols <= this.#box.width);
    terminal.element.style.marginTop = `${-this.#screen.offsetIn(this.#box.height)}px`;
  }
}

/** Each terminal brings some 800 style rules. Outside a shadow root, they slow down styling for the whole page. */
function apartFromPage(parent: HTMLElement): HTMLElement {
  const root = parent.attachShadow({ mode: 'open' });
  root.adoptedStyleSheets = [TERMINAL_STYLES];
  return root.appendChild(document.createElement('div'));
}

function displayIn(parent: HTMLElement, key: PaneKey): PreviewDisplay {
  const spare = kept.get(key);
  if (!spare) return new PreviewDisplay(parent);
  kept.delete(key);
  clearTimeout(spare.timer);
  parent.append(spare.display.element);
  return spare.display;
}

function keep(display: PreviewDisplay, key: PaneKey): void {
  const timer = setTimeout(() => {
    if (kept.get(key)?.display === display) kept.delete(key);
    display.dispose();
  }, KEEP_MS);
  kept.set(key, { display, timer });
}

/** A card's terminal. While it is not `live`, it keeps its last screen. */
export function Preview({ paneKey, live }: { paneKey: PaneKey; live: boolean }): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const display = useRef<PreviewDisplay>(null);
  useLayoutEffect(() => {
    const own = displayIn(box.current as HTMLElement, paneKey);
    display.current = own;
    return () => keep(own, paneKey);
  }, [paneKey]);
  useLayoutEffect(
    () => (live && display.current ? stream(paneKey, display.current) : undefined),
    [paneKey, live],
  );
  return <div class="preview" ref={box} inert />;
}
