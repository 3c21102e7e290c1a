import { PanewireError } from '../../common/errors.ts';
import { assertName, pickSession } from '../../control/link/attach.ts';
import { escapeFormat } from '../../control/protocol/quote.ts';
import type { Engine } from '../engine/engine.ts';
import type { SessionSlot } from '../engine/registry.ts';
import { handleOf } from './handle-cache.ts';
import { printAs } from './printing.ts';
import { Window, type WindowJson } from './window.ts';

export interface SessionJson {
  id: string;
  name: string;
  attached: number;
  activeWindow: string | undefined;
  windows: (WindowJson & { index: number })[];
}

const HANDLES = new WeakMap<SessionSlot, Session>();

/** A tmux session. Its fields are live; once it is gone, they keep their last values. */
export class Session {
  readonly #engine: Engine;
  readonly #slot: SessionSlot;

  /** @internal */
  static of(engine: Engine, slot: SessionSlot): Session {
    return handleOf(HANDLES, slot, () => new Session(engine, slot));
  }

  /** @internal */
  static withId(engine: Engine, id: string): Session | undefined {
    const slot = engine.session(id);
    return slot && Session.of(engine, slot);
  }

  /** @internal */
  constructor(engine: Engine, slot: SessionSlot) {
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
    return this.#engine.remove(this.#slot, ['kill-session', '-t', this.id]);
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
    return this.#slot.gone ? undefined : Window.withId(this.#engine, id);
  }
}

printAs(Session, ({ id, name, attached, windows }) => ({ id, name, attached, windows }));

/** @internal */
export function allSessions(engine: Engine): Session[] {
  return [...engine.tree.sessions.keys()].flatMap((id) => Session.withId(engine, id) ?? []);
}

/**
 * The id of the session that a caller means by a handle, an id or an exact name.
 * @internal
 */
export function sessionIdOf(engine: Engine, session: Session | string): string {
  const all = allSessions(engine);
  const found =
    typeof session === 'string' ? pickSession(all, session) : all.find((handle) => handle === session);
  if (found) return found.id;
  const wanted = typeof session === 'string' ? session : session.name;
  throw new PanewireError(
    'NOT_FOUND',
    `There is no session ${wanted}. There are: ${all.map(({ name }) => name).join(', ')}.`,
  );
}
