import type { ReplyHandler } from './channel.ts';
import { concernsSender, fullName, givesOneBlock } from './command-names.ts';
import type { Connection } from './connection.ts';
import { PanewireError } from './errors.ts';
import { HAZARDS, type Route } from './hazards.ts';
import type { Command } from './quote.ts';
import type { Server } from './server.ts';

/** Runs a caller's own commands, which may be anything, in the order they were given. */
export class Commander implements Route {
  readonly connection: Connection;
  readonly server: Server | undefined;
  /** The names that `command-alias` defines; unknown once the caller has touched that option. */
  #aliases: ReadonlySet<string> | undefined;
  /** The commands that wait behind one of several steps. */
  #waiting: (() => void)[] | undefined;

  static async over(connection: Connection, server: Server | undefined): Promise<Commander> {
    const [lines = []] = await connection.request(['show-options', '-sv', 'command-alias']);
    return new Commander(connection, server, new Set(lines.map((line) => line.slice(0, line.indexOf('=')))));
  }

  private constructor(connection: Connection, server: Server | undefined, aliases: ReadonlySet<string>) {
    this.connection = connection;
    this.server = server;
    this.#aliases = aliases;
  }

  run(command: Command): Promise<string[]> {
    const wrong = command.findIndex((argument) => typeof argument !== 'string');
    if (wrong >= 0) {
      const message = `A command's name and arguments must be strings, not ${String(command[wrong])}.`;
      return Promise.reject(new PanewireError('INVALID_ARGUMENT', message));
    }
    const waiting = this.#waiting;
    if (waiting) return new Promise((resolve) => waiting.push(() => resolve(this.run(command))));
    return HAZARDS.get(fullName(command[0]))?.(command, this) ?? this.direct(command);
  }

  direct(command: Command): Promise<string[]> {
    const [name] = command;
    const { connection } = this;
    // A command with no target takes its client's session.
    const sameSession = connection.quietClient()?.sessionId === connection.sessionId;
    const builtIn = givesOneBlock(name) && this.#aliases?.has(name) === false;
    if (name.startsWith('set') && command.some((word) => word.startsWith('command-alias')))
      this.#aliases = undefined;

    return new Promise((resolve, reject) => {
      const onReply = settleWithLines(resolve, reject);
      if (!builtIn) connection.sendVerbatim(command, onReply);
      else if (sameSession && !concernsSender(name)) connection.sendAhead([command], onReply);
      else connection.send([command], onReply);
    });
  }

  inOrder(work: Promise<string[]>): Promise<string[]> {
    const waiting: (() => void)[] = [];
    this.#waiting = waiting;
    return work.finally(() => {
      this.#waiting = undefined;
      for (const resume of waiting) resume();
    });
  }
}

function settleWithLines(resolve: (lines: string[]) => void, reject: (error: Error) => void): ReplyHandler {
  return (error, replies) => {
    if (error) reject(error);
    else resolve(replies.length === 1 ? (replies[0] as string[]) : replies.flat());
  };
}
