import { statSync } from 'node:fs';
import { ignore } from '../../common/timing.ts';
import { type ConnectOptions, connect, PanewireError, type Tmux } from '../../index.ts';
import { connectOptionsOf, isRemote, type Target } from '../rpc/address.ts';
import { Failure } from '../rpc/protocol.ts';

interface Hooks {
  /** More options for each new connection. */
  options(): ConnectOptions;
  /** `started` says that there was no server, so this connection has started one. */
  connected(tmux: Tmux, started: boolean): void;
  warn(message: string): void;
}

/** The service's connection: made on first need, and given up once its server or its socket is gone. */
export class LazyTmux {
  current: Tmux | undefined;
  readonly #target: Target;
  readonly #hooks: Hooks;
  /** Connections to servers whose socket was deleted or replaced. Calls that began on one may still use it. */
  readonly #replaced: Tmux[] = [];
  #socketInode: bigint | undefined;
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
      if ((await this.#isInSync(tmux)) && this.#hasItsSocket(tmux)) return tmux;
    }
    const connecting = this.#connect(start);
    this.#connecting = connecting.then(ignore, ignore).then(() => {
      this.#connecting = undefined;
    });
    await this.#connecting;
    return connecting;
  }

  closeReplaced(): void {
    for (const tmux of this.#replaced.splice(0)) this.#closeLater(tmux);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#connecting;
    this.closeReplaced();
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

  /** Callers mean the server that tmux's own command would reach now. Ours runs on without its socket. */
  #hasItsSocket(tmux: Tmux): boolean {
    if (this.current !== tmux) return false;
    if (this.#inodeOf(tmux) === this.#socketInode) return true;
    this.#hooks.warn(
      `The socket ${tmux.socketPath} was deleted or replaced. Its server still runs, and makes the socket again on SIGUSR1.`,
    );
    this.current = undefined;
    this.#replaced.push(tmux);
    return false;
  }

  #inodeOf({ socketPath }: Tmux): bigint | undefined {
    if (isRemote(this.#target) || socketPath === undefined) return undefined;
    return statSync(socketPath, { bigint: true, throwIfNoEntry: false })?.ino;
  }

  async #connect(start: boolean): Promise<Tmux | undefined> {
    const options = { ...connectOptionsOf(this.#target), ...this.#hooks.options(), shareSeen: true };
    let started = false;
    const tmux = await connect({ ...options, create: false }).catch((error) => {
      if (!isNoServer(error)) throw error;
      started = error.reason === 'no-server';
      return start ? connect({ ...options, create: true }) : undefined;
    });
    if (!tmux) return undefined;
    tmux.on('session-removed', () => setImmediate(() => this.#dropIfGone(tmux)));
    // The library reconnects by the socket's path, so after that it has the server of the present socket.
    tmux.on('reconnected', () => {
      if (this.current === tmux) this.#socketInode = this.#inodeOf(tmux);
    });
    this.current = tmux;
    this.#socketInode = this.#inodeOf(tmux);
    this.#hooks.connected(tmux, started);
    return tmux;
  }

  /** A link that is only down keeps its model, and the library brings it back. */
  #dropIfGone(tmux: Tmux): boolean {
    if (this.current !== tmux) return true;
    if (tmux.connected || tmux.sessions.length > 0) return false;
    this.current = undefined;
    this.#closeLater(tmux);
    return true;
  }

  #closeLater(tmux: Tmux): void {
    this.#closing = Promise.allSettled([this.#closing, tmux.close()]);
  }
}

/** Whether a connection that may create nothing failed only because there is nothing to attach to. */
export function isNoServer(error: unknown): error is PanewireError {
  return error instanceof PanewireError && (error.reason === 'no-server' || error.reason === 'no-session');
}
