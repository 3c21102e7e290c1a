import { connect, type Socket } from 'node:net';
import { dirname } from 'node:path';
import { ignore, settlesWithin } from '../../common/timing.ts';
import { VERSION } from '../../common/version.ts';
import type { Method, Notice, Params, Result } from '../operations/index.ts';
import { type Address, assertPrivate, isPrivate } from '../rpc/address.ts';
import {
  type Caller,
  Failure,
  type FailureCode,
  type FailureDetails,
  lineSplitter,
  type ServiceStatus,
  STOP_MS,
} from '../rpc/protocol.ts';
import { limitsOf } from './limits.ts';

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
/** Stopping waits less long, because a service that is only slow loses nothing by a signal. */
const STOP_GREETING_MS = 2000;
const NOBODY_THERE = ['ENOENT', 'ECONNREFUSED', 'ECONNRESET', 'EAGAIN', 'EPIPE'];

/** Something has the service's socket, but does not act as a service. */
class NoAnswer extends Failure {}

/** The sockets on which the service may listen. */
function* socketsOf({ socket, spareSocket }: Address): Generator<string> {
  assertPrivate(dirname(socket));
  yield socket;
  // Anyone can make the spare's folder in /tmp, which must not keep a service in the state folder from starting.
  if (spareSocket && spareSocket !== socket && isPrivate(dirname(spareSocket))) yield spareSocket;
}

/** One connection to the service. Closing it cancels whatever it is still waiting for. */
export class ServiceClient {
  /** What the service said when greeted. */
  status!: ServiceStatus;
  /** Where the service listens. */
  readonly socketPath: string;
  readonly closed: Promise<void>;
  readonly #address: Address;
  readonly #socket: Socket;
  readonly #caller: Caller;
  readonly #pending = new Map<number, Pending>();
  #nextId = 1;

  /** The service for this address, which is started or replaced if need be. */
  static async reach(address: Address, caller: Caller): Promise<ServiceClient> {
    const own = { umask: process.umask(), ...caller };
    const find = (): Promise<ServiceClient | undefined> =>
      ServiceClient.#greet(address, own, { limits: limitsOf() }, GREETING_MS);
    const running = await find();
    if (running?.status.version === VERSION) return running;
    const { ensureService } = await import('./launch.ts');
    return ensureService(address, running, find);
  }

  /** The service that is running, if any. */
  static find(address: Address, caller: Caller = {}): Promise<ServiceClient | undefined> {
    return ServiceClient.#greet(address, caller, {}, GREETING_MS);
  }

  /** Ends the service, even one that does not answer. Gives its pid, or nothing if none was running. */
  static async stop(address: Address): Promise<number | undefined> {
    try {
      const client = await ServiceClient.#greet(address, {}, {}, STOP_GREETING_MS);
      await client?.stopService();
      return client?.status.pid;
    } catch (error) {
      if (!(error instanceof NoAnswer)) throw error;
      return (await import('./force-stop.ts')).forceStop(address);
    }
  }

  /** A service that is stopping fails this greeting, so that no real call is lost on it. */
  static async #greet(
    address: Address,
    caller: Caller,
    params: object,
    timeoutMs: number,
  ): Promise<ServiceClient | undefined> {
    for (const path of socketsOf(address)) {
      const client = new ServiceClient(address, path, caller);
      const socket = client.#socket;
      const timer = setTimeout(() => socket.destroy(new Error('it does not answer')), timeoutMs);
      try {
        client.status = await client.#request('service.status', params);
        return client;
      } catch {
        const cause: NodeJS.ErrnoException | null = socket.errored;
        client.close();
        if (!cause || NOBODY_THERE.includes(cause.code ?? '')) continue;
        const message = `Could not reach the service on ${path}: ${cause.message}.`;
        throw new NoAnswer('CONNECT_FAILED', message, { hints: ['panewire service stop'] });
      } finally {
        clearTimeout(timer);
      }
    }
    return undefined;
  }

  private constructor(address: Address, socketPath: string, caller: Caller) {
    const socket = connect(socketPath);
    this.socketPath = socketPath;
    this.#address = address;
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
    if (await settlesWithin(this.closed, STOP_MS + STOP_GREETING_MS)) return;
    await (await import('./force-stop.ts')).forceStop(this.#address);
    this.close();
  }

  /** Stops reading until `ready` resolves, so that a slow consumer holds the service back. */
  pauseUntil(ready: Promise<unknown>): void {
    this.#socket.pause();
    void ready.then(() => this.#socket.resume());
  }

  close(): void {
    this.#socket.destroy();
  }

  /** Leaves the closing to the end of this process. That is quicker, since Node sets up standard error for a close. */
  closeAtExit(): void {
    this.#socket.unref();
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
