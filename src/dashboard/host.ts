import { setTimeout as delay } from 'node:timers/promises';
import { EventEmitter } from 'eventemitter3';
import { ignore } from '../common/timing.ts';
import { unaliased } from '../control/protocol/command-names.ts';
import { type ConnectOptions, connect, PanewireError, type Tmux } from '../index.ts';
import type { HostView } from './protocol.ts';

export interface HostSpec {
  /** What the page calls it. */
  name: string;
  options: ConnectOptions;
}

/** The pause after a failed try doubles between these. */
const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 10_000;
/** A host shows as down only after this long, since closing the session that we are attached to also disconnects us briefly. */
const TRANSIENT_OUTAGE_MS = 1000;
/** `close` waits this long for an attempt to connect. One that ends later closes its own connection. */
const CLOSE_TIMEOUT_MS = 5000;

interface HostEvents {
  /** Emitted once. From then on the library reconnects by itself. */
  connected: [tmux: Tmux];
  status: [];
}

/** One tmux server, which may not be there yet, and may come and go. */
export class Host extends EventEmitter<HostEvents> {
  readonly name: string;
  status: HostView['status'] = 'connecting';
  reason: string | undefined;
  tmux: Tmux | undefined;
  /** The machine's own name, which is the title of every pane that has set none. */
  machine = '';
  home = '';
  readonly #options: ConnectOptions;
  readonly #closing = new AbortController();
  readonly #connecting: Promise<void>;
  #outageTimer: NodeJS.Timeout | undefined;

  constructor({ name, options }: HostSpec, allowInput: boolean) {
    super();
    this.name = name;
    const readOnly = options.readOnly || !allowInput;
    this.#options = { ...options, create: false, reconnect: true, shareSeen: true, readOnly };
    this.#connecting = this.#connectUntilUp();
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.race([this.#connecting, delay(CLOSE_TIMEOUT_MS, undefined, { ref: false })]);
    clearTimeout(this.#outageTimer);
    await this.tmux?.close();
  }

  async #connectUntilUp(): Promise<void> {
    const { signal } = this.#closing;
    for (let pause = FIRST_RETRY_MS; !signal.aborted; pause = Math.min(pause * 2, LAST_RETRY_MS)) {
      try {
        return await this.#adopt(await connect(this.#options));
      } catch (error) {
        this.#setStatus('down', reasonOf(error));
        await delay(pause, undefined, { signal }).catch(ignore);
      }
    }
  }

  async #adopt(tmux: Tmux): Promise<void> {
    if (this.#closing.signal.aborted) return tmux.close();
    this.tmux = tmux;
    tmux.on('disconnected', ({ error }) => {
      this.#outageTimer ??= setTimeout(() => this.#setStatus('down', reasonOf(error)), TRANSIENT_OUTAGE_MS);
    });
    tmux.on('reconnected', () => this.#markUp(tmux));
    this.emit('connected', tmux);
    await this.#markUp(tmux);
  }

  async #markUp(tmux: Tmux): Promise<void> {
    const lines = await tmux.command(unaliased('display-message'), '-p', '#{host}\t#{HOME}').catch(() => []);
    [this.machine = '', this.home = ''] = lines[0]?.split('\t') ?? [];
    if (!tmux.connected) return;
    clearTimeout(this.#outageTimer);
    this.#outageTimer = undefined;
    this.#setStatus('up', undefined);
  }

  #setStatus(status: HostView['status'], reason: string | undefined): void {
    this.status = status;
    this.reason = reason;
    this.emit('status');
  }
}

function reasonOf(error: unknown): string {
  return error instanceof PanewireError ? error.message : String(error);
}
