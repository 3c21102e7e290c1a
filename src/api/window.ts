import { assertName } from '../control/attach.ts';
import { PanewireError } from '../control/errors.ts';
import type { Layout } from '../control/layout.ts';
import { type Command, escapeFormat } from '../control/quote.ts';
import type { WindowState } from '../model/state.ts';
import type { Engine } from './engine.ts';
import type { Slot } from './handles.ts';
import type { Pane, PaneJson } from './pane.ts';
import { requireSize } from './program.ts';
import { remove, sessionsEndingWith } from './removal.ts';
import type { Session } from './session.ts';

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

/** A tmux window, which may be linked into several sessions. Once it is gone, it keeps its last values. */
export class Window {
  readonly #engine: Engine;
  readonly #slot: Slot<WindowState>;

  /** @internal */
  constructor(engine: Engine, slot: Slot<WindowState>) {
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
    return ids.flatMap((id) => this.#engine.handles.sessions.get(id)?.handle ?? []);
  }

  get panes(): Pane[] {
    return this.#slot.state.paneIds.flatMap((id) => this.#pane(id) ?? []);
  }

  get activePane(): Pane | undefined {
    return this.#pane(this.#slot.state.activePaneId);
  }

  async rename(name: string): Promise<void> {
    assertName('window', name);
    await this.#change('rename', ['rename-window', '-t', this.id, '--', escapeFormat(name)]);
  }

  /** Makes it its session's current window. A linked window takes the session to do that in. */
  async select(session?: Session | string): Promise<void> {
    const target = session === undefined ? this.id : `${this.#engine.handles.idOf(session)}:${this.id}`;
    await this.#change('select', ['select-window', '-t', target]);
  }

  /** Moves it to another session or index, without making it the current window there. */
  async move({ session, index }: MoveOptions): Promise<void> {
    if (index !== undefined && !(Number.isInteger(index) && index >= 0)) {
      throw new PanewireError('INVALID_ARGUMENT', `A window's index is a whole number from 0, not ${index}.`);
    }
    const [from] = this.#slot.state.sessionIds;
    const to = session === undefined ? from : this.#engine.handles.idOf(session);
    const ending = sessionsEndingWith(this.#engine, this.id).filter((id) => id === from && id !== to);
    const command: Command = ['move-window', '-d', '-s', `${from}:${this.id}`, '-t', `${to}:${index ?? ''}`];
    await remove(this.#engine, this.#slot, command, ending);
  }

  /** Moves each pane to its neighbour's place: towards the first pane's (`up`), or away from it. */
  async rotate(direction: 'up' | 'down' = 'up'): Promise<void> {
    await this.#change('rotate', ['rotate-window', direction === 'down' ? '-D' : '-U', '-t', this.id]);
  }

  /** From now on the window keeps this size, whatever the size of those who look at it. */
  async resize(size: { cols?: number; rows?: number }): Promise<void> {
    await this.#change('resize', ['resize-window', '-t', this.id, ...requireSize(size)]);
  }

  kill(): Promise<void> {
    return remove(
      this.#engine,
      this.#slot,
      ['kill-window', '-t', this.id],
      sessionsEndingWith(this.#engine, this.id),
    );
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

  #change(verb: string, command: Command): Promise<unknown> {
    return this.#engine.change(`${verb} a window`, this.#slot, command);
  }

  #pane(id: string): Pane | undefined {
    return this.#slot.gone ? undefined : this.#engine.handles.panes.get(id)?.handle;
  }
}
