// Everything that keeps us joined to one tmux server: the primary client, which carries the commands;
// the guard; a client for each further session that is streamed; and the way back after losing them.

import { EventEmitter } from 'eventemitter3';
import { hasCode, messageOf, PanewireError } from '../../common/errors.ts';
import { Backoff, ignore, settlesWithin } from '../../common/timing.ts';
import { Connection } from '../connection/connection.ts';
import { transportWire } from '../connection/wire.ts';
import { movesSender } from '../protocol/command-names.ts';
import type { Notification, Output, Unknown } from '../protocol/messages.ts';
import type { SessionSummary } from '../protocol/occupancy.ts';
import type { Command } from '../protocol/quote.ts';
import { Server } from '../server/server.ts';
import type { Survey } from '../server/survey.ts';
import { Commander } from '../workarounds/commander.ts';
import { removeSafely } from '../workarounds/ending-sessions.ts';
import {
  type AttachOptions,
  createSession,
  firstSession,
  GUARD_FLAGS,
  HOME_SESSION,
  pickSession,
  STREAM_FLAGS,
} from './attach.ts';
import { Guest } from './guest.ts';
import { checkHeldQueue } from './held-queue.ts';
import { Pool } from './pool.ts';
import { Subscriptions } from './subscriptions.ts';

export interface LinkOptions extends AttachOptions {
  /** Refuse everything that would change the server or type into a pane. */
  readOnly?: boolean;
  /** Start the server and make the session if they are missing; otherwise fail. On by default, unless `readOnly`. */
  create?: boolean;
  /** Come back after losing the connection. It waits for a server and never starts one. On by default. */
  reconnect?: boolean;
  /** Keep a second, silent client that holds subscriptions and keeps panes running. On by default. */
  guard?: boolean;
}

interface LinkEvents {
  message: [message: Output | Notification | Unknown, from: Connection];
  /** A client came or went. */
  clients: [];
  down: [reason: PanewireError];
  /** The server that we knew, and all that it held, is gone. */
  serverGone: [];
  up: [];
  /** The link has closed, and will not come back. */
  ended: [reason: PanewireError];
  warning: [message: string, error?: unknown];
}

/** After a loss, new requests wait this long for the reconnect before they fail. */
const RECONNECT_GRACE_MS = 5000;

export class Link extends EventEmitter<LinkEvents> {
  /** Missing when the connection is a caller's own transport. */
  readonly server: Server | undefined;
  readonly subscriptions = new Subscriptions();
  primary: Connection | undefined;
  guard: Connection | undefined;
  version = '';
  ended: PanewireError | undefined;
  /** Whether a pane streams through this client. Whoever routes the output sets it. */
  isStreaming: (client: Connection) => boolean = () => false;
  readonly #options: LinkOptions;
  readonly #guest: Guest;
  readonly #pool: Pool;
  readonly #extras = new Set<Connection>();
  readonly #opening = new Map<string, Promise<Connection>>();
  readonly #backoff = new Backoff();
  #commander: Commander | undefined;
  #serverId = '';
  /** The caller has chosen the primary client's session, so it stays there. */
  #sessionChosen: boolean;
  #outage: { since: number; why: string; over: Promise<void>; end: () => void } | undefined;
  #repairing: Promise<void> | undefined;
  #closing: Promise<void> | undefined;

  static async create(options: LinkOptions): Promise<Link> {
    return new Link(options, options.transport ? undefined : await Server.locate(options));
  }

  private constructor(options: LinkOptions, server: Server | undefined) {
    super();
    this.#options = options;
    this.server = server;
    this.#sessionChosen = options.session !== undefined;
    const warn = (message: string): void => void this.emit('warning', message);
    if (server) server.onWarning = warn;
    this.#guest = new Guest({
      clients: () => this,
      subscriptions: this.subscriptions,
      mayMove: () => !this.#sessionChosen && !(this.primary && this.isStreaming(this.primary)),
      visit: async (sessionId) => server && (await this.#pool.attach(server, sessionId, GUARD_FLAGS)).close(),
    });
    this.#pool = new Pool(server).on('opened', (connection) => {
      connection.guardClient = () => (this.guard?.serverId === connection.serverId ? this.guard : undefined);
      connection.on('message', (message) => {
        if (message.type === 'config-error') server?.reportConfigErrors([message.text]);
        else if (server && (connection === this.primary || connection === this.guard))
          this.#guest.notice(message);
        this.emit('message', message, connection);
      });
      connection.on(
        'stalled',
        (waitedMs) => server && void checkHeldQueue(server, connection, waitedMs, warn),
      );
      connection.on('fault', (error) => this.emit('warning', messageOf(error), error));
      connection.on('closed', (reason) => this.#lost(connection, reason));
    });
  }

  get wantsGuard(): boolean {
    return this.server !== undefined && this.#options.guard !== false;
  }

  async open(): Promise<void> {
    const { transport, session, readOnly, create = true } = this.#options;
    const { server } = this;
    if (server) {
      const choose = (found: Survey): SessionSummary | undefined => this.#guest.choose(found);
      const sessionId = await firstSession(server, session, create && !readOnly, choose);
      await this.#guest.attaching(sessionId, async () => {
        await this.#becomePrimary(await this.#pool.attach(server, sessionId, STREAM_FLAGS));
        await this.#attachGuard(server);
      });
    } else if (transport) {
      const connection = this.#pool.adopt(await Connection.open(transportWire(transport)));
      await connection.request(['refresh-client', '-f', STREAM_FLAGS.replace('ignore-size,', '')]);
      await this.#becomePrimary(connection);
    }
  }

  /** The primary client, waiting a little for it if it has only just been lost. */
  async ready(): Promise<Connection> {
    const outage = this.#outage;
    if (outage) await settlesWithin(outage.over, Math.max(0, outage.since + RECONNECT_GRACE_MS - Date.now()));
    if (this.ended) throw this.ended;
    if (this.primary) return this.primary;
    throw new PanewireError('DISCONNECTED', `Not connected to tmux, and still trying. ${this.#outage?.why}`, {
      sent: false,
    });
  }

  /** Runs a caller's own command, whatever it is, and gives its output lines. */
  command(command: Command): Promise<string[]> {
    this.#sessionChosen ||= movesSender(command[0]);
    if (this.primary && this.#commander) return this.#commander.run(command);
    return this.ready().then(() => this.command(command));
  }

  /** Runs one of our own commands that can end a session. */
  async remove(connection: Connection, command: Command): Promise<void> {
    let endsSession = false;
    const leave = (sessionIds: readonly string[]): Promise<void> => {
      endsSession = sessionIds.length > 0;
      return this.#guest.leave(sessionIds);
    };
    await removeSafely({ connection, server: this.server, leave }, command).catch((error) => {
      // The last session takes the server with it, sometimes before the reply.
      if (!(endsSession && hasCode(error, 'DISCONNECTED') && error.sent)) throw error;
    });
  }

  /** A server that has outlived its last session has nothing to attach to; this gives it one. */
  async revive(): Promise<void> {
    const { server } = this;
    if (this.primary || this.ended || !server) return;
    await this.#repairing;
    const found = await server.survey().catch(ignore);
    if (!found?.running || found.sessions.length > 0) return;
    await createSession(server, this.#options.session ?? HOME_SESSION);
    await this.#repairing;
    await this.#repair(server);
  }

  /** The open client that streams one of these sessions. */
  streamOf(sessionIds: readonly string[]): Connection | undefined {
    const primary = this.#guest.moving ? undefined : this.primary;
    return [primary, ...this.#extras].find((client) => client && sessionIds.includes(client.sessionId));
  }

  /** tmux streams only the attached session, so each further one needs a client. */
  openStream(server: Server, sessionId: string): Promise<Connection> {
    const opening =
      this.#opening.get(sessionId) ??
      this.#guest
        .attaching(sessionId, () => this.#attachToKnownServer(server, sessionId, STREAM_FLAGS))
        .then((connection) => {
          if (!connection.closedBy) this.#extras.add(connection);
          return connection;
        })
        .finally(() => this.#opening.delete(sessionId));
    this.#opening.set(sessionId, opening);
    return opening;
  }

  /** Closes the further clients that no pane streams through. */
  async closeUnusedStreams(): Promise<void> {
    const unused = [...this.#extras].filter((extra) => !this.isStreaming(extra));
    for (const extra of unused) this.#extras.delete(extra);
    await Promise.all(unused.map((extra) => extra.close()));
  }

  /** Moves our clients to where they are noticed least. Call it when the primary one has stopped streaming. */
  async stepAside(): Promise<void> {
    if (this.server) await this.#guest.reconsider();
  }

  close(
    reason = new PanewireError('DISCONNECTED', 'The connection was closed.', { sent: false }),
  ): Promise<void> {
    if (this.#closing) return this.#closing;
    this.ended = reason;
    this.primary = undefined;
    this.#backoff.reset();
    this.#outage?.end();
    this.server?.stopSurveys();
    this.#closing = this.#pool.close().then(async () => {
      await this.#repairing;
      await this.server?.close();
    });
    this.emit('ended', reason);
    return this.#closing;
  }

  async #becomePrimary(connection: Connection): Promise<void> {
    const commander = await Commander.over(connection, this.server, (ids) => this.#guest.leave(ids));
    if (this.ended ?? connection.closedBy) throw this.ended ?? connection.closedBy;
    if (connection.serverId !== this.#serverId) this.#forgetServer();
    this.#serverId = connection.serverId;
    this.version = connection.version;
    this.primary = connection;
    this.#commander = commander;
    if (!this.wantsGuard) this.subscriptions.moveTo(connection);
  }

  async #attachGuard(server: Server): Promise<void> {
    if (this.guard || !this.primary || !this.wantsGuard) return;
    const { sessionId } = this.primary;
    await this.#guest.attaching(sessionId, async () => {
      this.guard = await this.#attachToKnownServer(server, sessionId, GUARD_FLAGS);
      this.subscriptions.moveTo(this.guard);
      this.emit('clients');
    });
  }

  async #attachToKnownServer(server: Server, sessionId: string, flags: string): Promise<Connection> {
    const connection = await this.#pool.attach(server, sessionId, flags);
    if (connection.serverId === this.#serverId && !connection.closedBy) return connection;
    await connection.close();
    throw new PanewireError('DISCONNECTED', 'The session or its server ended while attaching.', {
      sent: false,
    });
  }

  #lost(connection: Connection, reason: PanewireError): void {
    this.#extras.delete(connection);
    if (connection === this.guard) this.guard = undefined;
    if (this.ended) return;
    if (connection === this.primary) this.#goDown(reason);
    if (this.ended) return;
    this.emit('clients');
    this.#scheduleRepair();
  }

  #goDown(reason: PanewireError): void {
    this.primary = undefined;
    let end: () => void = ignore;
    const over = new Promise<void>((resolve) => {
      end = resolve;
    });
    this.#outage = { since: Date.now(), why: reason.message, over, end };
    this.emit('down', reason);
    if (!this.server || this.#options.reconnect === false) void this.close(reason);
  }

  #scheduleRepair(): void {
    const { server } = this;
    if (!server || this.ended) return;
    if (this.primary && (this.guard || !this.wantsGuard)) this.#backoff.reset();
    else this.#backoff.schedule(() => void this.#repair(server));
  }

  #repair(server: Server): Promise<void> {
    this.#repairing ??= this.#reconnect(server)
      .then(() => this.#attachGuard(server))
      .then(() => void this.#guest.reconsider())
      .catch((error) => {
        if (this.#outage) this.#outage.why = messageOf(error);
      })
      .finally(() => {
        this.#repairing = undefined;
        this.#scheduleRepair();
      });
    return this.#repairing;
  }

  async #reconnect(server: Server): Promise<void> {
    if (this.primary) return;
    const found = await server.survey();
    const { running, sessions } = found;
    const any = this.#guest.choose(found);
    const session =
      this.#options.session === undefined ? any : (pickSession(sessions, this.#options.session) ?? any);
    if (!session) {
      this.#forgetServer();
      this.#outage?.end();
      throw new Error(
        running ? 'The server has no session.' : `No server is running on ${server.socketPath}.`,
      );
    }
    await this.#guest.attaching(session.id, async () => {
      const connection = await this.#pool.attach(server, session.id, STREAM_FLAGS);
      await this.#pool.removeLost(connection).catch(ignore);
      await this.#becomePrimary(connection);
      this.#outage?.end();
      this.#outage = undefined;
      this.emit('up');
      await this.#attachGuard(server);
    });
  }

  #forgetServer(): void {
    if (this.#serverId === '' || this.ended) return;
    this.#serverId = '';
    this.#guest.forgetServer();
    this.emit('serverGone');
  }
}
