import type { Socket } from 'node:net';
import { ignore } from '../../common/timing.ts';
import { Failure, lineSplitter } from './protocol.ts';

type Id = string | number | null;

export interface Request {
  readonly method: string;
  readonly params: Record<string, unknown>;
  /** Aborts with `CANCELLED` if the caller asks, and with `DISCONNECTED` if it goes away. */
  readonly signal: AbortSignal;
  /** Sends a notification about this request. False if it was dropped, as the caller is too far behind. */
  notify(method: string, params: object): boolean;
  /** Resolves once the caller has caught up, or gone. */
  drained(): Promise<void>;
}

/** JSON-RPC's own error numbers; every other failure has `FAILED`, and its code in `data`. */
const RPC = { PARSE: -32700, REQUEST: -32600, METHOD: -32601, PARAMS: -32602, FAILED: -32000 };
const LONGEST_REQUEST_BYTES = 64 * 1024 * 1024;
const MOST_UNSENT_BYTES = 64 * 1024 * 1024;
const MOST_OPEN_REQUESTS = 10_000;
const LIVENESS_MS = 250;

/** A failure that JSON-RPC reports as "method not found". */
export class UnknownMethod extends Failure {}

/** One caller's connection: JSON-RPC 2.0, one message a line. */
export class Peer {
  readonly #socket: Socket;
  readonly #answer: (request: Request) => Promise<object>;
  readonly #open = new Map<AbortController, Id | undefined>();
  #draining: Promise<void> | undefined;

  constructor(socket: Socket, answer: (request: Request) => Promise<object>) {
    this.#socket = socket;
    this.#answer = answer;
    const split = lineSplitter(LONGEST_REQUEST_BYTES, (line) => this.#receive(line));
    socket.on('error', ignore).on('close', () => this.#gone());
    socket.on('data', (chunk) => socket.writableEnded || split(chunk) || this.#overflow());
    socket.on('end', () => {
      if (!socket.writableEnded) split(Buffer.from('\n'));
      this.#inputEnded();
    });
  }

  #receive(line: string): void {
    let message: { id?: Id; method?: unknown; params?: unknown } | null;
    try {
      message = JSON.parse(line);
    } catch {
      this.#fail(null, new Failure('INVALID_ARGUMENT', 'A message is one line of JSON.'), RPC.PARSE);
      return;
    }
    const { id, method, params: given = {} } = message ?? {};
    // Many JSON-RPC clients send an empty list for a call without parameters.
    const params = Array.isArray(given) && given.length === 0 ? {} : given;
    if (typeof method !== 'string' || typeof params !== 'object' || !params || Array.isArray(params)) {
      const failure = new Failure(
        'INVALID_ARGUMENT',
        'A request is an object with a method and named params.',
      );
      this.#fail(id ?? null, failure, RPC.REQUEST);
    } else if (method === 'cancel') this.#cancel(id, (params as { id?: Id }).id);
    else if (this.#open.size < MOST_OPEN_REQUESTS) void this.#serve(id, method, params as Request['params']);
    else this.#fail(id, new Failure('LIMIT', `${MOST_OPEN_REQUESTS} requests are already open.`));
  }

  async #serve(id: Id | undefined, method: string, params: Request['params']): Promise<void> {
    const controller = new AbortController();
    const notify = (name: string, fields: object): boolean => {
      const room = this.#socket.writableLength < MOST_UNSENT_BYTES;
      if (room) this.#send({ method: name, params: { id, ...fields } });
      return room;
    };
    this.#open.set(controller, id);
    try {
      const { signal } = controller;
      const result = await this.#answer({ method, params, signal, notify, drained: () => this.#drained() });
      if (id !== undefined) this.#send({ id, result });
    } catch (error) {
      this.#fail(id, Failure.from(error));
    }
    this.#open.delete(controller);
    if (this.#socket.readableEnded && this.#open.size === 0) this.#socket.end();
    // A caller that sends without reading must not pile up answers here.
    if (this.#socket.writableLength < MOST_UNSENT_BYTES) return;
    this.#socket.pause();
    await this.#drained();
    this.#socket.resume();
  }

  #cancel(id: Id | undefined, wanted: Id | undefined): void {
    for (const [controller, open] of this.#open)
      if (open === wanted) controller.abort(new Failure('CANCELLED', 'The call was cancelled.'));
    if (id !== undefined) this.#send({ id, result: {} });
  }

  #fail(id: Id | undefined, failure: Failure, number = numberOf(failure)): void {
    const data = { code: failure.code, hints: [], warnings: [], ...failure.details };
    if (id !== undefined) this.#send({ id, error: { code: number, message: failure.message, data } });
  }

  #send(message: object): void {
    if (this.#socket.writable) this.#socket.write(`${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`);
  }

  #drained(): Promise<void> {
    const socket = this.#socket;
    if (!socket.writableNeedDrain) return Promise.resolve();
    this.#draining ??= new Promise((resolve) => {
      const done = (): void => {
        socket.off('drain', done).off('close', done);
        this.#draining = undefined;
        resolve();
      };
      socket.on('drain', done).on('close', done);
    });
    return this.#draining;
  }

  #overflow(): void {
    this.#fail(null, new Failure('LIMIT', `A request is at most ${LONGEST_REQUEST_BYTES / 2 ** 20} MiB.`));
    this.#socket.end();
  }

  /** A caller that has only closed its sending side still wants answers. An empty write fails if it has died. */
  #inputEnded(): void {
    const socket = this.#socket;
    if (this.#open.size === 0) return void socket.end();
    const probe = (): unknown => socket.writable && socket.write('');
    const timer = setInterval(probe, LIVENESS_MS);
    socket.on('close', () => clearInterval(timer));
    probe();
  }

  #gone(): void {
    for (const controller of this.#open.keys())
      controller.abort(new Failure('DISCONNECTED', 'The caller has gone.'));
  }
}

function numberOf(failure: Failure): number {
  if (failure instanceof UnknownMethod) return RPC.METHOD;
  return failure.code === 'INVALID_ARGUMENT' ? RPC.PARAMS : RPC.FAILED;
}
