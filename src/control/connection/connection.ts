import { EventEmitter } from 'eventemitter3';
import { hasCode, messageOf, PanewireError } from '../../common/errors.ts';
import { ignore, settlesWithin } from '../../common/timing.ts';
import { blockCount } from '../protocol/block-count.ts';
import { commandLine, verbatimLine } from '../protocol/command-line.ts';
import { mayEndSession } from '../protocol/command-names.ts';
import { HIDDEN } from '../protocol/hidden-value.ts';
import type { ControlMessage, Notification, Output, Unknown } from '../protocol/messages.ts';
import { ControlParser } from '../protocol/parser.ts';
import type { Command } from '../protocol/quote.ts';
import { assertSupported } from '../protocol/version.ts';
import { type Channel, NO_OPERATION, type ReplyHandler } from './channel.ts';
import { debug, logged } from './debug-log.ts';
import { PauseFlusher } from './pause-flusher.ts';
import { FENCED, RequestQueue } from './request-queue.ts';
import { StallTimer } from './stall-timer.ts';
import type { Wire } from './wire.ts';

interface ConnectionEvents {
  message: [message: Output | Notification | Unknown];
  closed: [reason: PanewireError];
  /** A reply handler or a listener threw; the stream goes on. */
  fault: [error: unknown];
  /** No reply has come for this long. */
  stalled: [waitedMs: number];
}

/** Tells one run of a server from the next, whose ids start again from zero. */
const SERVER_ID_FORMAT = '#{pid}@#{start_time}';
export const CLIENT_ID_FORMAT = '#{client_pid}@#{client_created}';

/**
 * Before 3.8, tmux crashes if a session ends before a change of its current window has been announced, as
 * when two windows close in one pass over the commands. A `run-shell` that waits for no time ends the pass.
 */
export const LET_TMUX_ANNOUNCE: Command = ['run-shell', '-d', '0'];

const GREETING_TIMEOUT_MS = 15_000;
/** How long `close` waits for replies that are on their way. */
const LAST_REPLIES_MS = 1000;

/** One control client: requests go out in order, and messages come back in order. */
export class Connection extends EventEmitter<ConnectionEvents> implements Channel {
  version = '';
  serverId = '';
  clientId = '';
  clientName = '';
  /** When tmux made this client, in seconds since 1970 by its machine's clock. */
  createdAt = 0;
  /** The attached session; tmux may move the client to another at any time. */
  sessionId = '';
  /** The guard, a client of the same server that takes no output, if there is one. */
  guardClient: () => Connection | undefined = () => undefined;
  closedBy: PanewireError | undefined;
  readonly requests: RequestQueue;
  readonly #wire: Wire;
  readonly #stallTimer: StallTimer;
  readonly #parser = new ControlParser((message) => this.#dispatch(message));
  readonly #pauseFlusher = new PauseFlusher((onReply) => this.send([NO_OPERATION], onReply));
  #exitReason = '';
  #exited = false;
  /** Output has come since the last reply on this client. */
  #printing = false;
  #outputInChunk = false;
  #closing: Promise<void> | undefined;

  /** Resolves once tmux has attached the client and said who it is. */
  static async open(wire: Wire): Promise<Connection> {
    const connection = new Connection(wire);
    const greeted = connection.#greet();
    try {
      if (!(await settlesWithin(greeted, GREETING_TIMEOUT_MS)))
        throw new Error('it sent no control-mode greeting.');
      await greeted;
    } catch (cause) {
      // Not awaited: detaching takes the lock, which our caller may hold.
      void connection.close();
      if (hasCode(cause, 'UNSUPPORTED_VERSION')) throw cause;
      throw new PanewireError('CONNECT_FAILED', `Could not attach to tmux: ${messageOf(cause)}`, { cause });
    }
    return connection;
  }

  private constructor(wire: Wire) {
    super();
    this.#wire = wire;
    this.requests = new RequestQueue((text) => wire.input.write(text));
    this.#stallTimer = new StallTimer(this.requests, (waitedMs) => this.emit('stalled', waitedMs));
    wire.output.on('data', (chunk: Buffer | string) => this.#read(chunk)).resume();
    void wire.ended.then((said) => this.#lost(said));
  }

  send(commands: readonly Command[], onReply: ReplyHandler): void {
    this.#enqueue(commands, () => commandLine(commands), blockCount(commands) ?? FENCED, onReply);
  }

  /**
   * A reply queues behind the output that is already on its way. So while panes are printing, the commands go
   * through the guard instead. To keep the order, no earlier request may be pending, and later ones wait.
   */
  sendAhead(commands: readonly Command[], onReply: ReplyHandler): void {
    const guard = this.#printing && this.requests.empty && !this.#closing ? this.guardClient() : undefined;
    if (!guard) {
      this.send(commands, onReply);
      return;
    }
    const release = this.requests.hold();
    guard.send(commands, (error, replies) => {
      release();
      onReply(error, replies);
    });
  }

  /** Sends a command under the name it was given, which may be an alias for anything. */
  sendVerbatim(command: Command, onReply: ReplyHandler): void {
    this.#enqueue([command], () => verbatimLine(command), FENCED, onReply);
  }

  request(...commands: Command[]): Promise<string[][]> {
    return new Promise((resolve, reject) => {
      this.send(commands, (error, replies) => (error ? reject(error) : resolve(replies)));
    });
  }

  close(): Promise<void> {
    this.#closing ??= settlesWithin(this.requests.answered(), LAST_REPLIES_MS).then(() => {
      this.#end(new PanewireError('DISCONNECTED', 'The connection was closed.', { sent: false }));
      return this.#wire.close({ exited: this.#exited });
    });
    return this.#closing;
  }

  /** Ends the client at once. Requests that have had no reply fail with `reason`. */
  abandon(reason: PanewireError): void {
    this.#end(reason);
    void this.close();
  }

  /** Whether the client has ended by `close`, and not by a loss. */
  get closedOnPurpose(): boolean {
    return this.#closing !== undefined;
  }

  async #greet(): Promise<void> {
    // Before 3.4, a command written sooner can run ahead of the attach.
    await new Promise<void>((resolve, reject) => {
      const check = (): void => {
        if (this.sessionId === '') return;
        this.off('message', check).off('closed', reject);
        resolve();
      };
      this.on('message', check).on('closed', reject);
    });
    const [reply] = await this.request([
      'display-message',
      '-p',
      `#{version} ${SERVER_ID_FORMAT} ${CLIENT_ID_FORMAT} #{client_name}`,
    ]);
    const [version = '', serverId = '', clientId = '', clientName] = reply?.[0]?.split(' ') ?? [];
    this.version = version;
    this.serverId = serverId;
    this.clientId = clientId;
    this.clientName = clientName ?? '';
    this.createdAt = Number(clientId.split('@')[1]);
    if (clientName) this.#wire.identify(clientName);
    assertSupported(this.version);
  }

  #enqueue(commands: readonly Command[], line: () => string, blocks: number, handler: ReplyHandler): void {
    const onReply = debug.enabled ? logged(this.clientName, commands, handler) : handler;
    const name = mainName(commands);
    try {
      if (this.closedBy || this.#closing) throw this.#failure(false);
      const text = line();
      if (mayEndSession(name)) this.requests.add('run-shell', commandLine([LET_TMUX_ANNOUNCE]), 1, ignore);
      this.requests.add(name, text, blocks, onReply);
      this.#stallTimer.requested();
    } catch (error) {
      queueMicrotask(() => onReply(error as PanewireError, []));
    }
  }

  #read(chunk: Buffer | string): void {
    // Reading goes on after the end: unread output would keep the client, and could freeze panes.
    if (this.closedBy) return;
    try {
      this.#parser.push(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
      if (this.#outputInChunk && !this.closedBy) this.#pauseFlusher.printed(chunk.length);
      this.#outputInChunk = false;
    } catch (error) {
      this.abandon(error as PanewireError);
    }
  }

  #dispatch(message: ControlMessage): void {
    try {
      if (message.type === 'block') {
        this.#printing = false;
        if (message.flags & 1) this.requests.answer(message);
        else if (!message.ok && this.sessionId === '') this.#exitReason = message.lines.join(' ');
        return;
      }
      if (message.type === 'output') this.#printing = this.#outputInChunk = true;
      else if (message.type === 'session-changed') this.sessionId = message.sessionId;
      else if (message.type === 'unknown') this.requests.answerBare(message.line);
      else if (message.type === 'exit') {
        this.#exited = true;
        this.#exitReason ||= message.reason;
      }
      this.emit('message', message);
      if (message.type === 'exit' && this.#wire.endsAtExit) this.#lost('');
    } catch (error) {
      this.emit('fault', error);
    }
  }

  #lost(said: string): void {
    const why = [this.#exitReason, said.trim()].filter(Boolean).join('; ');
    this.#end(
      new PanewireError('DISCONNECTED', `The tmux client ended${why ? `: ${why}` : '.'}`, { sent: false }),
    );
  }

  #end(reason: PanewireError): void {
    if (this.closedBy) return;
    this.closedBy = reason;
    debug('client %s ended: %s', this.clientName, reason.message);
    this.#pauseFlusher.stop();
    this.emit('closed', reason);
    this.requests.failAll((sent) => this.#failure(sent));
  }

  #failure(sent: boolean): PanewireError {
    const { code = 'DISCONNECTED', message = 'The connection was closed.' } = this.closedBy ?? {};
    return new PanewireError(sent ? code : 'DISCONNECTED', message, { sent });
  }
}

/** The command by which errors name a line: its first, apart from those that prepare hidden values. */
function mainName(commands: readonly Command[]): string {
  const first = commands[0]?.[0] ?? '';
  if (first !== HIDDEN) return first;
  return commands.find(([name]) => name !== HIDDEN && name !== 'set-environment')?.[0] ?? 'set-environment';
}
