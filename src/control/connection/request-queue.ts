// tmux answers lines in the order it got them, but one line may give any number of blocks. So each request
// either knows its count or is followed by a fence: a line that prints a word nobody else can know.

import { randomBytes } from 'node:crypto';
import { PanewireError } from '../../common/errors.ts';
import { commandLine } from '../protocol/command-line.ts';
import type { Block } from '../protocol/messages.ts';
import type { ReplyHandler } from './channel.ts';
import { CommandFailure } from './command-failure.ts';

const MAX_PENDING_REQUESTS = 1_000_000;
const MAX_PENDING_BYTES = 256 * 1024 * 1024;
/** A long burst is written in pieces, so that tmux works while the rest is still being queued. */
const FLUSH_BYTES = 16 * 1024;

export const FENCED = -1;

/** Shared and never added to. An array for each request would make garbage collection most of a burst's cost. */
const NO_REPLIES: string[][] = [];

interface Request {
  readonly name: string;
  readonly blocks: number;
  readonly bytes: number;
  readonly onReply: ReplyHandler;
  replies: string[][];
  error: PanewireError | undefined;
  next: Request | undefined;
}

export class RequestQueue {
  /** How many requests have had their reply. */
  replies = 0;
  readonly #write: (text: string) => void;
  readonly #fence = `fence-${randomBytes(8).toString('hex')}`;
  #first: Request | undefined;
  #last: Request | undefined;
  #pending = 0;
  #pendingBytes = 0;
  /** How many of the pending requests have been written. */
  #written = 0;
  #unwritten = '';
  #holds = 0;
  #onAnswered: (() => void)[] = [];

  constructor(write: (text: string) => void) {
    this.#write = write;
  }

  get empty(): boolean {
    return this.#pending === 0;
  }

  /** Whether tmux has been sent a request that it has not answered. */
  get awaitingReply(): boolean {
    return this.#written > 0;
  }

  /** Queues one line that gives `blocks` blocks unless it fails, or `FENCED`. `name` is for messages. */
  add(name: string, line: string, blocks: number, onReply: ReplyHandler): void {
    if (this.#pending >= MAX_PENDING_REQUESTS || this.#pendingBytes + line.length > MAX_PENDING_BYTES) {
      throw new PanewireError(
        'LIMIT',
        'Too many commands are waiting for tmux. Await some before sending more.',
      );
    }
    const request = {
      name,
      blocks,
      bytes: line.length,
      onReply,
      replies: NO_REPLIES,
      error: undefined,
      next: undefined,
    };
    if (this.#last) this.#last.next = request;
    else this.#first = request;
    this.#last = request;
    this.#pending++;
    this.#pendingBytes += line.length;

    this.#unwritten +=
      blocks === FENCED ? `${line}\n${commandLine([['display-message', '-p', this.#fence]])}\n` : `${line}\n`;
    // A lone request leaves at once; those behind it share a write.
    if (this.#pending === 1 || this.#unwritten.length >= FLUSH_BYTES) this.#flush();
    else if (this.#pending === this.#written + 1) queueMicrotask(() => this.#flush());
  }

  /** Takes a block that answers one of this client's lines. */
  answer({ ok, lines }: Block): void {
    const request = this.#first;
    if (!request || this.#written === 0) return;
    if (request.blocks === FENCED && lines.length === 1 && lines[0] === this.#fence) {
      this.#settle(request);
      return;
    }
    if (ok && request.replies === NO_REPLIES) request.replies = [lines];
    else if (ok) request.replies.push(lines);
    else request.error ??= new CommandFailure(request.name, lines.join('\n'));
    if (request.blocks !== FENCED && (!ok || request.replies.length === request.blocks))
      this.#settle(request);
  }

  /** Takes a line outside any block, which is how `run-shell` prints. */
  answerBare(line: string): void {
    if (this.#first?.blocks === FENCED) this.#first.replies.at(-1)?.push(line);
  }

  /** Keeps new requests back until the returned function is called. */
  hold(): () => void {
    this.#holds++;
    return () => {
      this.#holds--;
      this.#flush();
    };
  }

  /** Resolves once every request written so far has its reply. */
  answered(): Promise<void> {
    this.#flush();
    return this.#written === 0 ? Promise.resolve() : new Promise((resolve) => this.#onAnswered.push(resolve));
  }

  failAll(errorFor: (sent: boolean) => PanewireError): void {
    this.#unwritten = '';
    while (this.#first) {
      this.#first.error = errorFor(this.#written > 0);
      this.#settle(this.#first);
    }
  }

  #flush(): void {
    if (this.#holds > 0 || this.#unwritten === '') return;
    const text = this.#unwritten;
    this.#unwritten = '';
    this.#written = this.#pending;
    this.#write(text);
  }

  #settle(request: Request): void {
    this.#first = request.next;
    if (!this.#first) this.#last = undefined;
    this.replies++;
    this.#pending--;
    this.#pendingBytes -= request.bytes;
    if (this.#written > 0) this.#written--;
    if (this.#written === 0 && this.#onAnswered.length > 0) {
      for (const resolve of this.#onAnswered.splice(0)) resolve();
    }
    request.onReply(request.error, request.replies);
  }
}
