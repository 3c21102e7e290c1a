import { PanewireError } from '../../common/errors.ts';
import { assertName } from '../../control/link/attach.ts';
import type { Layout } from '../../control/protocol/layout.ts';
import { type Command, escapeFormat } from '../../control/protocol/quote.ts';
import type { Engine } from '../engine/engine.ts';
import type { WindowSlot } from '../engine/registry.ts';
import { holdName } from '../launch/placeholder.ts';
import { requireSize } from '../launch/program.ts';
import { handleOf } from './handle-cache.ts';
import { checked } from './option-names.ts';
import { Pane, type PaneJson } from './pane.ts';
import { printAs } from './printing.ts';
import { Session, sessionIdOf } from './session.ts';

export interface WindowJson {
  id: string;
  name: string;
  zoomed: boolean;
  activePane: string | undefined;
  layout: Layout;
  panes: PaneJson[];
}

export interface MoveOptions {
  /** A session, its id or its exact name. By default, the one that the window is in. */
  session?: Session | string;
  /** By default, the first free one. */
  index?: number;
}

const HANDLES = new WeakMap<WindowSlot, Window>();

/** A tmux window, which may be linked into several sessions. Once it is gone, it keeps its last values. */
export class Window {
  readonly #engine: Engine;
  readonly #slot: WindowSlot;

  /** @internal */
  static of(engine: Engine, slot: WindowSlot): Window {
    return handleOf(HANDLES, slot, () => new Window(engine, slot));
  }

  /** @internal */
  static withId(engine: Engine, id: string): Window | undefined {
    const slot = engine.window(id);
    return slot && Window.of(engine, slot);
  }

  /** @internal */
  constructor(engine: Engine, slot: WindowSlot) {
    this.#engine = engine;
    this.#slot = slot;
  }

  get id(): string {
    return this.#slot.state.id;
  }

  get name(): string {
    return this.#slot.state.name;
  }

  get layout(): Layout {
    return this.#slot.state.layout;
  }

  get zoomed(): boolean {
    return this.#slot.state.zoomed;
  }

  get sessions(): Session[] {
    const ids = this.#slot.gone ? [] : this.#slot.state.sessionIds;
    return ids.flatMap((id) => Session.withId(this.#engine, id) ?? []);
  }

  get panes(): Pane[] {
    return this.#slot.state.paneIds.flatMap((id) => this.#pane(id) ?? []);
  }

  get activePane(): Pane | undefined {
    return this.#pane(this.#slot.state.activePaneId);
  }

  async rename(name: string): Promise<void> {
    assertName('window', name);
    await this.#change(
      'rename',
      ['rename-window', '-t', this.id, '--', escapeFormat(name)],
      holdName(this.id),
    );
  }

  /** Makes it its session's current window. A linked window takes the session to do that in. */
  async select(session?: Session | string): Promise<void> {
    const target = session === undefined ? this.id : `${sessionIdOf(this.#engine, session)}:${this.id}`;
    await this.#change('select', ['select-window', '-t', target]);
  }

  /** Moves it to another session or index, without making it the current window there. */
  async move(options: MoveOptions): Promise<void> {
    const { session, index } = checked(this.#engine, 'move', options);
    if (index !== undefined && !(Number.isInteger(index) && index >= 0)) {
      throw new PanewireError('INVALID_ARGUMENT', `A window's index is a whole number from 0, not ${index}.`);
    }
    const [from] = this.#slot.state.sessionIds;
    const to = session === undefined ? from : sessionIdOf(this.#engine, session);
    const command: Command = ['move-window', '-d', '-s', `${from}:${this.id}`, '-t', `${to}:${index ?? ''}`];
    await this.#engine.remove(this.#slot, command);
  }

  /** Moves each pane to its neighbour's place: towards the first pane's (`up`), or away from it. */
  async rotate(direction: 'up' | 'down' = 'up'): Promise<void> {
    await this.#change('rotate', ['rotate-window', direction === 'down' ? '-D' : '-U', '-t', this.id]);
  }

  /** From now on the window keeps this size, whatever the size of those who look at it. */
  async resize(size: { cols?: number; rows?: number }): Promise<void> {
    checked(this.#engine, 'resize', size);
    await this.#change('resize', ['resize-window', '-t', this.id, ...requireSize(size)]);
  }

  kill(): Promise<void> {
    return this.#engine.remove(this.#slot, ['kill-window', '-t', this.id]);
  }

  toJSON(): WindowJson {
    const { id, name, zoomed, layout } = this;
    return {
      id,
      name,
      zoomed,
      activePane: this.activePane?.id,
      layout,
      panes: this.panes.map((pane) => pane.toJSON()),
    };
  }

  #change(verb: string, ...commands: Command[]): Promise<unknown> {
    return this.#engine.change(`${verb} a window`, this.#slot, ...commands);
  }

  #pane(id: string): Pane | undefined {
    return this.#slot.gone ? undefined : Pane.withId(this.#engine, id);
  }
}

printAs(Window, ({ id, name, zoomed, panes }) => ({ id, name, zoomed, panes }));
