import { setTimeout as delay } from 'node:timers/promises';
import { EventEmitter } from 'eventemitter3';
import { ignore } from '../common/timing.ts';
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
/** Closing the session that we happen to be attached to cuts us off for a moment, which is no outage. */
const BLIP_MS = 1000;
/** A try at a silent host cannot be cut short, so `close` leaves it to tidy up after itself. */
const CLOSE_PATIENCE_MS = 5000;

interface HostEvents {
  /** Raised once. From then on the library reconnects by itself. */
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
  readonly #reaching: Promise<void>;
  #blip: NodeJS.Timeout | undefined;

  constructor({ name, options }: HostSpec, allowInput: boolean) {
    super();
    this.name = name;
    this.#options = { ...options, create: false, reconnect: true, readOnly: options.readOnly || !allowInput };
    this.#reaching = this.#reach();
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.race([this.#reaching, delay(CLOSE_PATIENCE_MS, undefined, { ref: false })]);
    clearTimeout(this.#blip);
    await this.tmux?.close();
  }

  async #reach(): Promise<void> {
    const { signal } = this.#closing;
    for (let pause = FIRST_RETRY_MS; !signal.aborted; pause = Math.min(pause * 2, LAST_RETRY_MS)) {
      try {
        return await this.#adopt(await connect(this.#options));
      } catch (error) {
        this.#become('down', reasonOf(error));
        await delay(pause, undefined, { signal }).catch(ignore);
      }
    }
  }

  async #adopt(tmux: Tmux): Promise<void> {
    if (this.#closing.signal.aborted) return tmux.close();
    this.tmux = tmux;
    tmux.on('disconnected', ({ error }) => {
      this.#blip ??= setTimeout(() => this.#become('down', reasonOf(error)), BLIP_MS);
    });
    tmux.on('reconnected', () => this.#comeUp(tmux));
    this.emit('connected', tmux);
    await this.#comeUp(tmux);
  }

  async #comeUp(tmux: Tmux): Promise<void> {
    const lines = await tmux.command('display-message', '-p', '#{host}\t#{HOME}').catch(() => []);
    [this.machine = '', this.home = ''] = lines[0]?.split('\t') ?? [];
    if (!tmux.connected) return;
    clearTimeout(this.#blip);
    this.#blip = undefined;
    this.#become('up', undefined);
  }

  #become(status: HostView['status'], reason: string | undefined): void {
    this.status = status;
    this.reason = reason;
    this.emit('status');
  }
}

function reasonOf(error: unknown): string {
  return error instanceof PanewireError ? error.message : String(error);
}
