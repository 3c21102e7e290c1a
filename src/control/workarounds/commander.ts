import { PanewireError } from '../../common/errors.ts';
import { ignore } from '../../common/timing.ts';
import type { ReplyHandler } from '../connection/channel.ts';
import type { Connection } from '../connection/connection.ts';
import {
  avoidAliases,
  concernsSender,
  fullName,
  givesOneBlock,
  readAliases,
} from '../protocol/command-names.ts';
import type { Command } from '../protocol/quote.ts';
import type { Server } from '../server/server.ts';
import { HAZARDS, type Route } from './hazards.ts';

/** Runs a caller's own commands, which may be anything, in the order they were given. */
export class Commander implements Route {
  readonly connection: Connection;
  readonly server: Server | undefined;
  readonly leave: Route['leave'];
  /** The names that `command-alias` defines; unknown once the caller has touched that option. */
  #aliases: ReadonlySet<string> | undefined;
  /** The commands that wait while an earlier one, which takes several steps, is running. */
  #waiting: (() => void)[] | undefined;

  static async over(
    connection: Connection,
    server: Server | undefined,
    leave: Route['leave'] = async () => {},
  ): Promise<Commander> {
    return new Commander(connection, server, leave, await learnAliases(connection));
  }

  private constructor(
    connection: Connection,
    server: Server | undefined,
    leave: Route['leave'],
    aliases: ReadonlySet<string>,
  ) {
    this.connection = connection;
    this.server = server;
    this.leave = leave;
    this.#aliases = aliases;
  }

  mayBeAlias(name: string): boolean {
    return this.#aliases?.has(name) ?? true;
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
    const sameSession = connection.guardClient()?.sessionId === connection.sessionId;
    const builtIn = givesOneBlock(name) && !this.mayBeAlias(name);
    const changesAliases = name.startsWith('set') && command.some((word) => word.startsWith('command-alias'));
    if (changesAliases) this.#aliases = undefined;

    const lines = new Promise<string[]>((resolve, reject) => {
      const onReply = settleWithLines(resolve, reject);
      if (!builtIn) connection.sendVerbatim(command, onReply);
      else if (sameSession && !concernsSender(name)) connection.sendAhead([command], onReply);
      else connection.send([command], onReply);
    });
    return changesAliases ? lines.finally(() => learnAliases(connection).catch(ignore)) : lines;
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

/** Reads the server's aliases, and has our own commands avoid them from now on. */
export async function learnAliases(connection: Connection): Promise<Set<string>> {
  const [lines = []] = await connection.request(['show-options', '-s', 'command-alias']);
  const aliases = readAliases(lines);
  avoidAliases(aliases);
  return aliases;
}

function settleWithLines(resolve: (lines: string[]) => void, reject: (error: Error) => void): ReplyHandler {
  return (error, replies) => {
    if (error) reject(error);
    else resolve(replies.length === 1 ? (replies[0] as string[]) : replies.flat());
  };
}
