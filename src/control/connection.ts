import { EventEmitter } from 'eventemitter3';
import { ignore, settlesWithin } from '../common/timing.ts';
import type { Channel, ReplyHandler } from './channel.ts';
import { commandLine, verbatimLine } from './command-line.ts';
import { givesOneBlock, mayEndSession } from './command-names.ts';
import { hasCode, messageOf, PanewireError } from './errors.ts';
import type { ControlMessage, Notification, Output, Unknown } from './messages.ts';
import { Nudger } from './nudger.ts';
import { ControlParser } from './parser.ts';
import type { Command } from './quote.ts';
import { FENCED, RequestQueue } from './requests.ts';
import { assertSupported } from './version.ts';
import type { Wire } from './wire.ts';

interface ConnectionEvents {
  message: [message: Output | Notification | Unknown];
  closed: [reason: PanewireError];
  /** A reply handler or a listener threw; the stream goes on. */
  fault: [error: unknown];
}

/** Tells one run of a server from the next, whose ids start again from zero. */
const SERVER_ID_FORMAT = '#{pid}@#{start_time}';
export const CLIENT_ID_FORMAT = '#{client_pid}@#{client_created}';

/**
 * Before 3.8, tmux crashes if a session ends before a change of its current window has been announced, as
 * when two windows close in one pass over the commands. This wait of no time ends the pass.
 */
const LET_TMUX_ANNOUNCE = commandLine([['run-shell', '-d', '0']]);

const GREETING_TIMEOUT_MS = 15_000;
/** How long `close` waits for replies that are on their way. */
const LAST_REPLIES_MS = 1000;

/** One control client: requests go out in order, and messages come back in order. */
export class Connection extends EventEmitter<ConnectionEvents> implements Channel {
  version = '';
  serverId = '';
  clientId = '';
  /** The attached session; tmux may move the client to another at any time. */
  sessionId = '';
  /** A client of the same server that takes no output, if there is one. */
  quietClient: () => Connection | undefined = () => undefined;
  closedBy: PanewireError | undefined;
  readonly requests: RequestQueue;
  readonly #wire: Wire;
  readonly #parser = new ControlParser((message) => this.#dispatch(message));
  readonly #nudger = new Nudger((onAnswered) => this.send([['display-message', '-p', '']], onAnswered));
  #lastWords = '';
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
    wire.output.on('data', (chunk: Buffer | string) => this.#read(chunk)).resume();
    void wire.ended.then((said) => this.#lost(said));
  }

  send(commands: readonly Command[], onReply: ReplyHandler): void {
    const blocks = commands.every(([name]) => givesOneBlock(name)) ? commands.length : FENCED;
    this.#enqueue(commands[0]?.[0] ?? '', () => commandLine(commands), blocks, onReply);
  }

  /**
   * A reply queues behind the output that is already on its way. So while panes are printing, this goes round
   * by the quiet client, if it can do so in order: nothing is ahead of it, and the rest waits for it.
   */
  sendAhead(commands: readonly Command[], onReply: ReplyHandler): void {
    const quiet = this.#printing && this.requests.empty && !this.#closing ? this.quietClient() : undefined;
    if (!quiet) {
      this.send(commands, onReply);
      return;
    }
    const release = this.requests.hold();
    quiet.send(commands, (error, replies) => {
      release();
      onReply(error, replies);
    });
  }

  /** Sends a command under the name it was given, which may be an alias for anything. */
  sendVerbatim(command: Command, onReply: ReplyHandler): void {
    this.#enqueue(command[0], () => verbatimLine(command), FENCED, onReply);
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
    if (clientName) this.#wire.identify(clientName);
    assertSupported(this.version);
  }

  #enqueue(name: string, line: () => string, blocks: number, onReply: ReplyHandler): void {
    try {
      if (this.closedBy || this.#closing) throw this.#failure(false);
      const text = line();
      if (mayEndSession(name)) this.requests.add('run-shell', LET_TMUX_ANNOUNCE, 1, ignore);
      this.requests.add(name, text, blocks, onReply);
    } catch (error) {
      queueMicrotask(() => onReply(error as PanewireError, []));
    }
  }

  #read(chunk: Buffer | string): void {
    // Reading goes on after the end: unread output would keep the client, and could freeze panes.
    if (this.closedBy) return;
    try {
      this.#parser.push(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
      if (this.#outputInChunk && !this.closedBy) this.#nudger.printed(chunk.length);
      this.#outputInChunk = false;
    } catch (error) {
      this.#end(error as PanewireError);
      void this.close();
    }
  }

  #dispatch(message: ControlMessage): void {
    try {
      if (message.type === 'block') {
        this.#printing = false;
        if (message.flags & 1) this.requests.answer(message);
        else if (!message.ok && this.sessionId === '') this.#lastWords = message.lines.join(' ');
        return;
      }
      if (message.type === 'output') this.#printing = this.#outputInChunk = true;
      else if (message.type === 'session-changed') this.sessionId = message.sessionId;
      else if (message.type === 'unknown') this.requests.answerBare(message.line);
      else if (message.type === 'exit') {
        this.#exited = true;
        this.#lastWords ||= message.reason;
      }
      this.emit('message', message);
      if (message.type === 'exit' && this.#wire.endsAtExit) this.#lost('');
    } catch (error) {
      this.emit('fault', error);
    }
  }

  #lost(said: string): void {
    const why = [this.#lastWords, said.trim()].filter(Boolean).join('; ');
    this.#end(
      new PanewireError('DISCONNECTED', `The tmux client ended${why ? `: ${why}` : '.'}`, { sent: false }),
    );
  }

  #end(reason: PanewireError): void {
    if (this.closedBy) return;
    this.closedBy = reason;
    this.#nudger.stop();
    this.emit('closed', reason);
    this.requests.failAll((sent) => this.#failure(sent));
  }

  #failure(sent: boolean): PanewireError {
    const { code = 'DISCONNECTED', message = 'The connection was closed.' } = this.closedBy ?? {};
    return new PanewireError(sent ? code : 'DISCONNECTED', message, { sent });
  }
}
