import { randomBytes } from 'node:crypto';
import { ignore } from '../../common/timing.ts';
import type { Connection } from '../connection/connection.ts';
import { hasQuirk } from '../protocol/quirks.ts';
import { Anchor } from './anchor.ts';

export interface Subscription {
  /** Resolves once tmux has the subscription. */
  readonly started: Promise<unknown>;
  /** Has the value reported once more, even if it looks unchanged. */
  repeat(): void;
  end(): void;
}

interface Subscriber {
  readonly format: string;
  readonly onValue: (value: string) => void;
}

/** Format subscriptions that outlive any one client. */
export class Subscriptions {
  readonly #subscribers = new Map<string, Subscriber>();
  /** Stands for a newline, with which a value could forge lines of the protocol. */
  readonly #newline = `nl${randomBytes(6).toString('hex')}`;
  #count = 0;
  /** The client that holds the subscriptions, and what tmux is to expand them for, once that is known. */
  #carrier: { readonly client: Connection; scope?: string; anchor?: Anchor } | undefined;

  add(format: string, onValue: (value: string) => void): Subscription {
    const name = `panewire-${this.#count++}`;
    const subscriber: Subscriber = { format: `#{s/\n/${this.#newline}/:#{l:}${format}}`, onValue };
    this.#subscribers.set(name, subscriber);
    return {
      started: Promise.all([this.#register(name, subscriber), this.#carrier?.anchor?.found]),
      repeat: () => void this.#register(name, subscriber),
      end: () => {
        if (this.#subscribers.delete(name))
          this.#carrier?.client.send([['refresh-client', '-B', name]], ignore);
      },
    };
  }

  /** Has this client hold every subscription, in place of one that has closed. */
  moveTo(client: Connection): void {
    const registerAll = (scope: string): Promise<unknown> => {
      if (this.#carrier?.client === client) this.#carrier.scope = scope;
      return Promise.all([...this.#subscribers].map((entry) => this.#register(...entry)));
    };
    client.on('message', (message) => {
      if (message.type !== 'subscription-changed') return;
      this.#subscribers.get(message.name)?.onValue(message.value.replaceAll(this.#newline, '\n'));
    });
    this.#carrier = { client };
    if (hasQuirk(client.version, 'crashesOnSessionSubscriber'))
      this.#carrier.anchor = new Anchor(client, registerAll);
    else void registerAll('');
  }

  /** A failure needs no answer: the next carrier gets every subscription again. */
  async #register(name: string, { format }: Subscriber): Promise<void> {
    const { client, scope } = this.#carrier ?? {};
    if (scope === undefined) return;
    await client?.request(['refresh-client', '-B', `${name}:${scope}:${format}`]).catch(ignore);
  }
}
