import { randomBytes } from 'node:crypto';
import { ignore } from '../common/timing.ts';
import type { Connection } from './connection.ts';
import type { Link } from './link.ts';
import { atLeast } from './version.ts';

export interface Subscription {
  /** Resolves once tmux has the subscription. */
  readonly started: Promise<unknown>;
  /** Has the value reported once more, even if it looks unchanged. */
  repeat(): void;
  end(): void;
}

interface Entry {
  readonly format: string;
  readonly onValue: (value: string) => void;
  polled?: string;
}

/** tmux's own rate for subscriptions. */
const POLL_MS = 1000;

/** Format subscriptions that outlive any one client. */
export class Subscriptions {
  readonly #link: Link;
  readonly #entries = new Map<string, Entry>();
  /** Stands for a newline, with which a value could forge lines of the protocol. */
  readonly #newline = `nl${randomBytes(6).toString('hex')}`;
  #count = 0;
  #carrier: Connection | undefined;
  #poller: NodeJS.Timeout | undefined;

  constructor(link: Link) {
    this.#link = link;
    link.on('clients', () => this.#moveToCarrier()).on('up', () => this.#moveToCarrier());
    link.on('ended', () => clearInterval(this.#poller));
    link.on('message', (message, from) => {
      if (message.type === 'subscription-changed' && from === this.#carrier)
        this.#report(message.name, message.value);
    });
  }

  add(format: string, onValue: (value: string) => void): Subscription {
    this.#moveToCarrier();
    const name = `panewire-${this.#count++}`;
    const entry: Entry = { format: `#{s/\n/${this.#newline}/:#{l:}${format}}`, onValue };
    this.#entries.set(name, entry);
    return {
      started: this.#register(name, entry),
      repeat: () => void this.#register(name, entry),
      end: () => {
        if (this.#entries.delete(name)) this.#carrier?.send([['refresh-client', '-B', name]], ignore);
      },
    };
  }

  /** Before 3.7, a client that has both subscriptions and output can crash tmux; then we ask instead. */
  #moveToCarrier(): void {
    const { wantsGuard, guard, primary, version, ended } = this.#link;
    if (!wantsGuard && !atLeast(version, '3.7')) {
      if (!ended) this.#poller ??= setInterval(() => this.#poll(), POLL_MS);
      return;
    }
    const carrier = wantsGuard ? guard : primary;
    if (carrier === this.#carrier) return;
    this.#carrier = carrier;
    for (const [name, entry] of this.#entries) void this.#register(name, entry);
  }

  /** A failure needs no answer: the next carrier gets every subscription again. */
  async #register(name: string, entry: Entry): Promise<void> {
    entry.polled = undefined;
    await this.#carrier?.request(['refresh-client', '-B', `${name}::${entry.format}`]).catch(ignore);
  }

  #poll(): void {
    const { primary } = this.#link;
    if (!primary) return;
    const attached = `#{==:#{session_id},${primary.sessionId}}`;
    for (const [name, entry] of this.#entries) {
      // Unlike display-message, this leaves a `%` in the format alone.
      primary.send([['list-sessions', '-f', attached, '-F', entry.format]], (error, [lines]) => {
        const value = lines?.[0] ?? '';
        if (error || value === entry.polled) return;
        entry.polled = value;
        this.#report(name, value);
      });
    }
  }

  #report(name: string, value: string): void {
    this.#entries.get(name)?.onValue(value.replaceAll(this.#newline, '\n'));
  }
}
