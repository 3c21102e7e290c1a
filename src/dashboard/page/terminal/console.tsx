import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Frame, Key, PaneView } from '../../protocol.ts';
import { enter, settings } from '../client.ts';
import { cellSize } from './look.ts';
import { Pace } from './pace.ts';
import { Screen } from './screen.ts';
import { type Display, stream } from './screens.ts';

/** Up to fifty frames a second, shared by the panes that are printing. */
const PACE = new Pace(20, 20);

/** A full-size terminal: its text can be selected and, if input is allowed, typed into. */
class ConsoleDisplay implements Display {
  readonly pace = PACE;
  readonly screen: Screen;
  readonly #onHold: (holding: boolean) => void;
  readonly #listening = new AbortController();
  #pointerDown = false;
  #held: Frame | undefined;

  constructor(parent: HTMLElement, key: Key, onHold: (holding: boolean) => void) {
    const options = { capture: true, signal: this.#listening.signal };
    this.screen = new Screen(parent);
    this.#onHold = onHold;
    this.screen.terminal.onSelectionChange(() => this.#release());
    parent.addEventListener('pointerdown', () => this.#press(true), options);
    for (const type of ['pointerup', 'pointercancel'])
      addEventListener(type, () => this.#press(false), options);
    parent.addEventListener('focusout', () => this.screen.terminal.clearSelection(), options);
    this.screen.terminal.attachCustomKeyEventHandler((event) => this.#takes(event));
    parent.addEventListener('paste', (event) => paste(key, event), options);
    this.screen.terminal.options.disableStdin = !settings.value.allowInput;
    this.screen.onTyped((text) => enter({ type: 'type', key, text }));
  }

  /** A new frame would clear the selection, so it waits. */
  async draw(frame: Frame): Promise<void> {
    const selected = this.screen.terminal.hasSelection();
    this.#held = selected || this.#pointerDown ? frame : undefined;
    this.#onHold(selected);
    if (!this.#held) await this.screen.draw(frame);
  }

  dispose(): void {
    this.#listening.abort();
    this.screen.dispose();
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
function paste(key: Key, event: ClipboardEvent): void {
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

  const { width, height } = cellSize(fontSize);
  return (
    <div class="console">
      <div
        ref={box}
        style={{ width: `${Math.ceil(pane.cols * width)}px`, height: `${pane.rows * height}px` }}
      />
      {holding && <p class="held">Paused while text is selected</p>}
    </div>
  );
}
