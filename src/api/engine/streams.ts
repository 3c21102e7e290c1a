// Each watched pane is fed by exactly one client: one attached to a session that holds its window.
// Whatever else a client would stream is paused, so that an unwatched flood costs nothing.

import { Backoff } from '../../common/timing.ts';
import type { Connection } from '../../control/connection/connection.ts';
import type { Link } from '../../control/link/link.ts';
import type { Notification, Output, Unknown } from '../../control/protocol/messages.ts';
import type { Mirror } from '../../model/screen/mirror.ts';
import type { OutputFeeds, WatchedPane } from './pane-watch.ts';
import type { Registry } from './registry.ts';

interface Feed {
  readonly mirror: Mirror;
  source: Connection | undefined;
  /** The session that `source` was attached to when the screen was seeded. */
  sessionId?: string;
  joining?: Promise<void>;
}

export class Streams implements OutputFeeds {
  readonly #link: Link;
  readonly #registry: Registry;
  readonly #warn: (message: string) => void;
  readonly #feeds = new Map<string, Feed>();
  readonly #pausing = new Set<string>();
  readonly #backoff = new Backoff();
  #releasing: Promise<void> | undefined;

  constructor(link: Link, registry: Registry, warn: (message: string) => void) {
    this.#link = link;
    this.#registry = registry;
    this.#warn = warn;
    link.isStreaming = (client) =>
      [...this.#feeds.values()].some((feed) => feed.joining || feed.source === client);
    link.on('message', (message, from) => this.#route(message, from));
    link.on('clients', () => this.reconcile());
    link.on('ended', () => this.#backoff.reset());
  }

  /** Seeds the mirror and feeds it from now on. */
  follow(driver: WatchedPane, mirror: Mirror): Promise<void> {
    const feed: Feed = { mirror, source: undefined };
    this.#feeds.set(driver.id, feed);
    return this.#join(driver, feed).catch((error) => {
      if (this.#feeds.get(driver.id) === feed) void this.drop(driver.id);
      this.#backoff.schedule(() => this.reconcile());
      throw error;
    });
  }

  /** Stops feeding the pane. Resolves once no client stays attached for its sake. */
  async drop(paneId: string): Promise<void> {
    const feed = this.#feeds.get(paneId);
    if (!feed) return;
    feed.mirror.detach();
    this.#feeds.delete(paneId);
    // Panes are often dropped together.
    this.#releasing ??= Promise.resolve().then(() => {
      this.#releasing = undefined;
      return this.#releaseClients();
    });
    await this.#releasing;
  }

  /** The client that streams this pane, on which a reply marks a place in the pane's output. */
  sourceOf(paneId: string): Connection | undefined {
    const source = this.#feeds.get(paneId)?.source;
    return source?.closedBy ? undefined : source;
  }

  /** Gives each watched pane a client again after a move or a loss, and closes those that feed none. */
  reconcile(): Promise<unknown> {
    if (!this.#link.primary) return Promise.resolve();
    const work: Promise<unknown>[] = [];
    for (const driver of this.#registry.panes.values()) {
      const feed = this.#feeds.get(driver.id);
      if (driver.gone) continue;
      if (!feed && driver.watching.wanted) work.push(driver.watching.stream());
      else if (feed && !this.#isFed(driver, feed)) work.push(this.#join(driver, feed));
    }
    if (work.length === 0) {
      this.#backoff.reset();
      void this.#link.closeUnusedStreams();
      return Promise.resolve();
    }
    return Promise.allSettled(work).then(() => {
      if (!this.#link.ended) this.#backoff.schedule(() => this.reconcile());
    });
  }

  async #releaseClients(): Promise<void> {
    const { primary } = this.#link;
    await this.#link.closeUnusedStreams();
    if (primary && !this.#link.isStreaming(primary)) await this.#link.stepAside();
  }

  #isFed(driver: WatchedPane, { source, sessionId }: Feed): boolean {
    if (!source || source.closedBy || source.sessionId !== sessionId) return false;
    return !this.#link.server || this.#sessionsOf(driver).includes(sessionId);
  }

  #join(driver: WatchedPane, feed: Feed): Promise<void> {
    feed.joining ??= this.#seed(driver, feed).finally(() => {
      feed.joining = undefined;
    });
    return feed.joining;
  }

  async #seed(driver: WatchedPane, feed: Feed): Promise<void> {
    feed.source = undefined;
    const source = await this.#clientFor(driver);
    if (driver.gone) throw driver.gone;
    feed.source = source;
    feed.sessionId = source.sessionId;
    try {
      await feed.mirror.attach(source);
    } catch (error) {
      feed.source = undefined;
      throw error;
    }
  }

  async #clientFor(driver: WatchedPane): Promise<Connection> {
    const primary = await this.#link.ready();
    const { server } = this.#link;
    const sessionIds = this.#sessionsOf(driver);
    const open = this.#link.streamOf(sessionIds);
    if (open) return open;
    if (server && sessionIds[0]) return this.#link.openStream(server, sessionIds[0]);
    if (!server)
      this.#warn(`A transport streams only its own session, so pane ${driver.id} gives no output events.`);
    return primary;
  }

  #sessionsOf(driver: WatchedPane): readonly string[] {
    return this.#registry.windows.get(driver.state.windowId)?.state.sessionIds ?? [];
  }

  #route(message: Output | Notification | Unknown, from: Connection): void {
    if (message.type === 'output') {
      const feed = this.#feeds.get(message.paneId);
      if (feed?.source === from) feed.mirror.receive(message.data, message.ageMs ?? 0);
      else this.#pause(message.paneId, from);
    } else if (message.type === 'pause') {
      const feed = this.#feeds.get(message.paneId);
      if (feed?.source === from) feed.mirror.paused();
    } else if (message.type === 'session-changed') {
      void this.reconcile();
    }
  }

  #pause(paneId: string, client: Connection): void {
    const key = `${client.clientId} ${paneId}`;
    if (this.#pausing.has(key)) return;
    this.#pausing.add(key);
    client.send([['refresh-client', '-A', `${paneId}:pause`]], () => this.#pausing.delete(key));
  }
}
