import { ignore } from '../common/timing.ts';
import { type ConnectOptions, connect, type Tmux } from '../index.ts';
import type { Target } from './address.ts';
import { Failure } from './protocol.ts';

interface Hooks {
  /** More options for each new connection. */
  options(): ConnectOptions;
  connected(tmux: Tmux): void;
}

/** The service's connection: made on first need, and given up once its server is gone. */
export class LazyTmux {
  current: Tmux | undefined;
  readonly #target: Target;
  readonly #hooks: Hooks;
  #connecting: Promise<void> | undefined;
  #closing: Promise<unknown> = Promise.resolve();
  #closed = false;

  constructor(target: Target, hooks: Hooks) {
    this.#target = target;
    this.#hooks = hooks;
  }

  /** The connection, with a model that matches the server. With `start`, there always is one. */
  async get(start: boolean): Promise<Tmux | undefined> {
    for (;;) {
      while (this.#connecting) await this.#connecting;
      if (this.#closed) throw new Failure('DISCONNECTED', 'The service is stopping.', { sent: false });
      const tmux = this.current;
      if (!tmux) break;
      if (await this.#isInSync(tmux)) return tmux;
    }
    const connecting = this.#connect(start);
    this.#connecting = connecting.then(ignore, ignore).then(() => {
      this.#connecting = undefined;
    });
    await this.#connecting;
    return connecting;
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#connecting;
    await Promise.all([this.#closing, this.current?.close()]);
  }

  /** A caller may have changed or ended the server a moment ago, by its own tmux command. */
  async #isInSync(tmux: Tmux, tries = 2): Promise<boolean> {
    try {
      await tmux.sync();
      return true;
    } catch (error) {
      if (this.#dropIfGone(tmux)) return false;
      if (tries > 1) return this.#isInSync(tmux, tries - 1);
      throw error;
    }
  }

  async #connect(start: boolean): Promise<Tmux | undefined> {
    const tmux = await connect({ ...this.#target, ...this.#hooks.options(), create: start }).catch(
      (error) => {
        if (start || !isNoServer(Failure.from(error))) throw error;
      },
    );
    if (!tmux) return undefined;
    tmux.on('session-removed', () => setImmediate(() => this.#dropIfGone(tmux)));
    this.current = tmux;
    this.#hooks.connected(tmux);
    return tmux;
  }

  /** A link that is only down keeps its model, and the library brings it back. */
  #dropIfGone(tmux: Tmux): boolean {
    if (this.current !== tmux) return true;
    if (tmux.connected || tmux.sessions.length > 0) return false;
    this.current = undefined;
    this.#closing = Promise.allSettled([this.#closing, tmux.close()]);
    return true;
  }
}

/** Whether a connection that may create nothing failed only because there is nothing to attach to. */
export function isNoServer({ code, message }: Failure): boolean {
  return (code === 'CONNECT_FAILED' || code === 'NOT_FOUND') && message.startsWith('There is no ');
}
