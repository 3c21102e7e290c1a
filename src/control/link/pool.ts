import { EventEmitter } from 'eventemitter3';
import { PanewireError } from '../../common/errors.ts';
import { ignore, settlesWithin } from '../../common/timing.ts';
import { CLIENT_ID_FORMAT, Connection } from '../connection/connection.ts';
import type { Server } from '../server/server.ts';

/** How long an attach waits for our other clients' replies before it goes ahead. */
const QUIET_TIMEOUT_MS = 1000;

/** How long an attach waits for a client whose session has ended to read its last output and go. */
const LEAVING_TIMEOUT_MS = 5000;

/** Every control client that this process has on one server. */
export class Pool extends EventEmitter<{ opened: [connection: Connection] }> {
  readonly #server: Server | undefined;
  readonly #open = new Set<Connection>();
  readonly #inTransit = new Set<Promise<unknown>>();
  /** Remote clients that we lost touch with, and that may still be attached over there. */
  readonly #lost = new Set<Connection>();
  #closed = false;

  constructor(server: Server | undefined) {
    super();
    this.#server = server;
  }

  attach(server: Server, sessionId: string, flags: string): Promise<Connection> {
    const attaching = server.exclusively(async () => {
      if (server.needsLock) await settlesWithin(this.#waitForEndingClients(), LEAVING_TIMEOUT_MS);
      // Our own commands cause announcements too, so they wait while the new client connects.
      const queues = server.needsLock ? [...this.#open].map((connection) => connection.requests) : [];
      const answered = Promise.all(queues.map((queue) => queue.answered()));
      const releases = queues.map((queue) => queue.hold());
      try {
        await settlesWithin(answered, QUIET_TIMEOUT_MS);
        if (this.#closed)
          throw new PanewireError('DISCONNECTED', 'The connection was closed.', { sent: false });
        return this.adopt(await Connection.open(server.openWire(sessionId, flags)));
      } finally {
        for (const release of releases) release();
      }
    });
    this.#track(attaching);
    return attaching;
  }

  adopt(connection: Connection): Connection {
    this.#open.add(connection);
    connection.once('closed', () => {
      this.#open.delete(connection);
      if (this.#server?.host.remote && !connection.closedOnPurpose) this.#lost.add(connection);
      this.#track(connection.close());
    });
    this.emit('opened', connection);
    return connection;
  }

  /** After a cut link the far side may keep our old clients for hours, with output that nobody reads. */
  async removeLost(through: Connection): Promise<void> {
    const lost = [...this.#lost].filter(({ serverId }) => serverId === through.serverId);
    this.#lost.clear();
    const server = this.#server;
    if (!server || lost.length === 0) return;

    const [attached = []] = await through.request(['list-clients', '-F', CLIENT_ID_FORMAT]);
    const pids = lost
      .filter(({ clientId }) => attached.includes(clientId))
      .map(({ clientId }) => Number.parseInt(clientId, 10));
    if (pids.length > 0) await server.exclusively(() => server.shell.run(`kill -9 ${pids.join(' ')}`));
  }

  async close(): Promise<void> {
    this.#closed = true;
    while (this.#open.size + this.#inTransit.size > 0) {
      await Promise.all([...this.#inTransit, ...[...this.#open].map((connection) => connection.close())]);
    }
  }

  /** A client whose session has ended leaves by itself, without the lock. tmux stops listing it before it has gone. */
  async #waitForEndingClients(): Promise<void> {
    const [asker] = this.#open;
    if (!asker) return;
    const attached = await new Promise<string[] | undefined>((resolve) => {
      asker.sendAhead([['list-clients', '-F', CLIENT_ID_FORMAT]], (_error, [lines]) => resolve(lines));
    });
    const ending = attached ? [...this.#open].find(({ clientId }) => !attached.includes(clientId)) : asker;
    if (!ending) return;
    if (!ending.closedBy) await new Promise((resolve) => ending.once('closed', resolve));
    await this.#waitForEndingClients();
  }

  #track(work: Promise<unknown>): void {
    const tracked: Promise<unknown> = work.catch(ignore).then(() => this.#inTransit.delete(tracked));
    this.#inTransit.add(tracked);
  }
}
