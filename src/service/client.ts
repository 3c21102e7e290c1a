import { connect, type Socket } from 'node:net';
import { dirname } from 'node:path';
import { ignore } from '../common/timing.ts';
import { type Address, assertPrivate, VERSION } from './address.ts';
import type { Method, Notice, Params, Result } from './operations/index.ts';
import { type Caller, Failure, type FailureCode, type FailureDetails, lineSplitter } from './protocol.ts';

export interface ServiceStatus {
  version: string;
  pid: number;
  /** In milliseconds since the epoch. */
  startedAt: number;
  /** Whether it holds a connection to tmux. */
  connected: boolean;
}

export interface CallOptions {
  onNotice?: (notice: Notice) => void;
  /** Cancels the call, which then fails with `CANCELLED`. */
  signal?: AbortSignal;
}

interface Pending extends CallOptions {
  resolve(result: never): void;
  reject(failure: Failure): void;
}

interface Message {
  id?: number | null;
  result?: unknown;
  error?: { message: string; data: FailureDetails & { code: FailureCode } };
  method?: string;
  params?: { id: number };
}

/** About the longest string that Node can hold. */
const LONGEST_REPLY_BYTES = 500 * 1024 * 1024;
/** A service answers a greeting before it has loaded anything, so only a stopped one is this slow. */
const GREETING_MS = 20_000;
const NOBODY_THERE = ['ENOENT', 'ECONNREFUSED', 'ECONNRESET', 'EAGAIN'];

/** One connection to the service. Closing it cancels whatever it is still waiting for. */
export class ServiceClient {
  /** What the service said when greeted. */
  status!: ServiceStatus;
  readonly closed: Promise<void>;
  readonly #socket: Socket;
  readonly #caller: Caller;
  readonly #pending = new Map<number, Pending>();
  #nextId = 1;

  /** The service for this address, which is started or replaced if need be. */
  static async reach(address: Address, caller: Caller): Promise<ServiceClient> {
    const running = await ServiceClient.find(address, caller);
    if (running?.status.version === VERSION) return running;
    const { ensureService } = await import('./launch.ts');
    return ensureService(address, running, () => ServiceClient.find(address, caller));
  }

  /** The service that is running, if any. One that is on its way out fails the greeting, and never a call. */
  static async find(address: Address, caller: Caller = {}): Promise<ServiceClient | undefined> {
    assertPrivate(dirname(address.socket));
    const socket = connect(address.socket);
    const client = new ServiceClient(socket, caller);
    const timer = setTimeout(() => socket.destroy(new Error('it does not answer')), GREETING_MS);
    try {
      client.status = await client.#request('service.status', {});
      return client;
    } catch {
      const cause: NodeJS.ErrnoException | null = socket.errored;
      client.close();
      if (!cause || [...NOBODY_THERE, 'EPIPE'].includes(cause.code ?? '')) return undefined;
      throw new Failure(
        'CONNECT_FAILED',
        `Could not reach the service on ${address.socket}: ${cause.message}.`,
      );
    } finally {
      clearTimeout(timer);
    }
  }

  private constructor(socket: Socket, caller: Caller) {
    this.#socket = socket;
    this.#caller = caller;
    const split = lineSplitter(LONGEST_REPLY_BYTES, (line) => this.#receive(JSON.parse(line)));
    socket.on('data', (chunk) => split(chunk) || socket.destroy()).on('error', ignore);
    this.closed = new Promise((resolve) => socket.on('close', () => resolve(this.#lost())));
  }

  call<Name extends Method>(
    method: Name,
    params: Params<Name>,
    options?: CallOptions,
  ): Promise<Result<Name>> {
    return this.#request(method, { ...params, caller: this.#caller }, options);
  }

  /** Resolves once the service has ended. */
  async stopService(): Promise<void> {
    this.#request('service.stop', {}).catch(ignore);
    await this.closed;
  }

  /** Stops reading until `ready` resolves, so that a slow consumer holds the service back. */
  pauseUntil(ready: Promise<unknown>): void {
    this.#socket.pause();
    void ready.then(() => this.#socket.resume());
  }

  close(): void {
    this.#socket.destroy();
  }

  #request<T>(method: string, params: object, options: CallOptions = {}): Promise<T> {
    const id = this.#nextId++;
    const cancel = (): void => this.#send({ method: 'cancel', params: { id } });
    return new Promise<T>((resolve, reject) => {
      if (options.signal?.aborted) throw new Failure('CANCELLED', 'The call was cancelled.');
      this.#pending.set(id, { ...options, resolve, reject });
      options.signal?.addEventListener('abort', cancel);
      if (this.#socket.closed) this.#lost();
      else this.#send({ id, method, params });
    }).finally(() => options.signal?.removeEventListener('abort', cancel));
  }

  #send(message: object): void {
    this.#socket.write(`${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`);
  }

  #receive({ id, result, error, method, params }: Message): void {
    if (params) {
      this.#pending.get(params.id)?.onNotice?.({ method, ...params } as unknown as Notice);
      return;
    }
    // An error without an id is about a line that the service could not read, and so about every call.
    for (const settled of typeof id === 'number' ? [id] : [...this.#pending.keys()]) {
      const pending = this.#pending.get(settled);
      this.#pending.delete(settled);
      if (error) pending?.reject(new Failure(error.data.code, error.message, error.data));
      else pending?.resolve(result as never);
    }
  }

  #lost(): void {
    const message =
      'The panewire service ended before it had answered. Look at the pane before trying again.';
    for (const { reject } of this.#pending.values())
      reject(new Failure('DISCONNECTED', message, { sent: true }));
    this.#pending.clear();
  }
}
