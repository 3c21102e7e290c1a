import { assertName } from '../control/attach.ts';
import { escapeFormat } from '../control/quote.ts';
import type { SessionState } from '../model/state.ts';
import type { Engine } from './engine.ts';
import type { Slot } from './handles.ts';
import { remove } from './removal.ts';
import type { Window, WindowJson } from './window.ts';

export interface SessionJson {
  id: string;
  name: string;
  attached: number;
  activeWindow: string | undefined;
  windows: (WindowJson & { index: number })[];
}

/** A tmux session. Its fields are live; once it is gone, they keep their last values. */
export class Session {
  readonly #engine: Engine;
  readonly #slot: Slot<SessionState>;

  /** @internal */
  constructor(engine: Engine, slot: Slot<SessionState>) {
    this.#engine = engine;
    this.#slot = slot;
  }

  get id(): string {
    return this.#slot.state.id;
  }

  get name(): string {
    return this.#slot.state.name;
  }

  /** How many people are attached; control clients do not count. */
  get attached(): number {
    return this.#slot.state.attached;
  }

  /** In the order of their indexes. */
  get windows(): Window[] {
    return this.#slot.state.links.flatMap(({ windowId }) => this.#window(windowId) ?? []);
  }

  get activeWindow(): Window | undefined {
    return this.#window(this.#slot.state.activeWindowId);
  }

  /** The window's number in this session. */
  indexOf(window: Window): number | undefined {
    return this.#slot.state.links.find(({ windowId }) => this.#window(windowId) === window)?.index;
  }

  async rename(name: string): Promise<void> {
    const engine = this.#engine;
    engine.assertWritable('rename a session');
    assertName('session', name);
    await engine.exclusively(() =>
      engine.change('rename a session', this.#slot, [
        'rename-session',
        '-t',
        this.id,
        '--',
        escapeFormat(name),
      ]),
    );
  }

  kill(): Promise<void> {
    return remove(this.#engine, this.#slot, ['kill-session', '-t', this.id], [this.id]);
  }

  toJSON(): SessionJson {
    const windows = this.#slot.state.links.flatMap(({ index, windowId }) => {
      const window = this.#window(windowId);
      return window ? { index, ...window.toJSON() } : [];
    });
    return {
      id: this.id,
      name: this.name,
      attached: this.attached,
      activeWindow: this.activeWindow?.id,
      windows,
    };
  }

  #window(id: string): Window | undefined {
    return this.#slot.gone ? undefined : this.#engine.handles.windows.get(id)?.handle;
  }
}
