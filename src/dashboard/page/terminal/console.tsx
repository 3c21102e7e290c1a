import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Frame, PaneKey, PaneView } from '../../protocol.ts';
import { enter, settings } from '../client.ts';
import { History, reading, stopReading } from '../history.tsx';
import { openPane } from '../opened.ts';
import { useStore } from '../store.ts';
import { phone } from '../view.ts';
import { cellSize } from './appearance.ts';
import { FrameThrottle } from './frame-throttle.ts';
import { Screen } from './screen.ts';
import { type Display, stream } from './screens.ts';

/** Up to fifty frames a second, shared by the panes that are printing. */
const THROTTLE = new FrameThrottle(20, 20);
/** What enlarged.css leaves above and below a terminal. */
const VIEWPORT_PADDING = 14;

/** A full-size terminal: its text can be selected and, if input is allowed, typed into. */
class ConsoleDisplay implements Display {
  readonly throttle = THROTTLE;
  readonly screen: Screen;
  readonly #onHold: (holding: boolean) => void;
  readonly #listening = new AbortController();
  /** On a phone the terminal can be larger than this box, which then scrolls. */
  readonly #viewport: HTMLElement;
  #offset = 0;
  #pointerDown = false;
  #held: Frame | undefined;

  constructor(parent: HTMLElement, key: PaneKey, onHold: (holding: boolean) => void) {
    const options = { capture: true, signal: this.#listening.signal };
    this.screen = new Screen(parent);
    this.#viewport = parent.parentElement as HTMLElement;
    this.#onHold = onHold;
    this.screen.terminal.onSelectionChange(() => this.#release());
    parent.addEventListener('pointerdown', () => this.#press(true), options);
    for (const type of ['pointerup', 'pointercancel'])
      addEventListener(type, () => this.#press(false), options);
    parent.addEventListener('focusout', () => this.screen.terminal.clearSelection(), options);
    this.screen.terminal.attachCustomKeyEventHandler((event) => this.#takes(event));
    parent.addEventListener('paste', (event) => paste(key, event), options);
    this.screen.terminal.options.disableStdin = !settings.value.allowInput;
    this.screen.onTyped((text) => {
      stopReading();
      enter({ type: 'type', key, text });
    });
  }

  /** While text is selected, a new frame is held back, because drawing it would clear the selection. */
  async draw(frame: Frame): Promise<void> {
    const selected = this.screen.terminal.hasSelection();
    this.#held = selected || this.#pointerDown ? frame : undefined;
    this.#onHold(selected);
    if (this.#held) return;
    await this.screen.draw(frame);
    this.#followText();
  }

  dispose(): void {
    this.#listening.abort();
    this.screen.dispose();
  }

  /** Scrolls only when the rows that matter have moved, so that a person can look at the others meanwhile. */
  #followText(): void {
    if (!phone.matches) return;
    const offset = this.screen.offsetIn(this.#viewport.clientHeight - VIEWPORT_PADDING);
    if (offset !== this.#offset) this.#viewport.scrollTop = offset;
    this.#offset = offset;
  }

  #press(down: boolean): void {
    this.#pointerDown = down;
    this.#release();
  }

  #release(): void {
    if (this.#held) void this.draw(this.#held);
  }

  /** Whether the key is the program's, and not the browser's or the page's. */
  #takes({ key, ctrlKey, shiftKey }: KeyboardEvent): boolean {
    if (!settings.value.allowInput) return false;
    const letter = key.toLowerCase();
    const copies = letter === 'c' && this.screen.terminal.hasSelection();
    return !(ctrlKey && (key === ']' || copies || (letter === 'v' && shiftKey)));
  }
}

/** The library pastes more safely than xterm.js: it asks tmux about brackets, and lets no text end them. */
function paste(key: PaneKey, event: ClipboardEvent): void {
  event.preventDefault();
  event.stopPropagation();
  const text = event.clipboardData?.getData('text/plain');
  if (text && settings.value.allowInput) enter({ type: 'paste', key, text: text.replaceAll('\r\n', '\n') });
}

export function Console({ pane, fontSize }: { pane: PaneView; fontSize: number }): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const display = useRef<ConsoleDisplay>(null);
  const [holding, setHolding] = useState(false);
  useLayoutEffect(() => {
    const created = new ConsoleDisplay(box.current as HTMLElement, pane.key, setHolding);
    const stop = stream(pane.key, created);
    display.current = created;
    return () => {
      stop();
      created.dispose();
    };
  }, [pane.key]);
  useLayoutEffect(() => {
    if (display.current) display.current.screen.terminal.options.fontSize = fontSize;
  }, [fontSize]);

  const read = useStore(reading);
  const readBack = ({ deltaX, deltaY, ctrlKey, currentTarget }: WheelEvent): void => {
    const viewport = currentTarget as HTMLElement;
    const canScroll = viewport.scrollTop > 0 || viewport.closest('.stage')?.scrollTop;
    if (-deltaY <= Math.abs(deltaX) || ctrlKey || canScroll || read?.key === pane.key) return;
    openPane(pane.key);
    reading.set({ key: pane.key, scrolledUp: -deltaY });
  };
  const { width, height } = cellSize(fontSize);
  return (
    <div class="console">
      <div class="viewport" onWheelCapture={readBack}>
        <div
          ref={box}
          style={{ width: `${Math.ceil(pane.cols * width)}px`, height: `${pane.rows * height}px` }}
        />
      </div>
      {holding && <p class="held">Paused while text is selected</p>}
      {read?.key === pane.key && <History from={read} fontSize={fontSize} />}
    </div>
  );
}
