import { EventEmitter } from 'eventemitter3';
import { messageOf, type PanewireError } from '../common/errors.ts';
import { Connection } from './connection/connection.ts';
import { transportWire } from './connection/wire.ts';
import { type AttachOptions, firstSession } from './link/attach.ts';
import type { Notification, Output, Unknown } from './protocol/messages.ts';
import { Server } from './server/server.ts';
import { Commander } from './workarounds/commander.ts';

export interface ControlClientEvents {
  /** Everything but replies, in stream order. */
  message: [message: Output | Notification | Unknown];
  closed: [reason: PanewireError];
}

/** One control-mode connection, with no model and no reconnecting. */
export class ControlClient extends EventEmitter<ControlClientEvents> {
  readonly #connection: Connection;
  readonly #commander: Commander;
  readonly #server: Server | undefined;

  static async connect(options: AttachOptions = {}): Promise<ControlClient> {
    if (options.transport)
      return ControlClient.#over(await Connection.open(transportWire(options.transport)));

    const server = await Server.locate(options);
    try {
      const sessionId = await firstSession(server, options.session, true);
      const open = (): Promise<Connection> => Connection.open(server.openWire(sessionId, 'ignore-size'));
      return await ControlClient.#over(await server.exclusively(open), server);
    } catch (error) {
      await server.close();
      throw error;
    }
  }

  static async #over(connection: Connection, server?: Server): Promise<ControlClient> {
    return new ControlClient(connection, await Commander.over(connection, server), server);
  }

  private constructor(connection: Connection, commander: Commander, server: Server | undefined) {
    super();
    this.#connection = connection;
    this.#commander = commander;
    this.#server = server;
    connection.on('message', (message) => this.emit('message', message));
    connection.on('closed', (reason) => this.emit('closed', reason));
    connection.on('fault', (error) =>
      process.emitWarning(`A listener threw: ${messageOf(error)}`, 'PanewireWarning'),
    );
  }

  get version(): string {
    return this.#connection.version;
  }

  /** The attached session, whose panes' output this client gets. */
  get sessionId(): string {
    return this.#connection.sessionId;
  }

  /** Runs any tmux command and gives its output lines. Calls may be pipelined. */
  command(name: string, ...args: string[]): Promise<string[]> {
    return this.#commander.run([name, ...args]);
  }

  async close(): Promise<void> {
    await this.#connection.close();
    await this.#server?.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
