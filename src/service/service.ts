import { createServer, type Socket } from 'node:net';
import { type Address, VERSION } from './address.ts';
import { type Claim, claimSocket } from './claim.ts';
import type { ServiceStatus } from './client.ts';
import type { Dispatcher } from './dispatch.ts';
import { log } from './log.ts';
import { Peer, type Request } from './peer.ts';
import { parseDuration } from './protocol.ts';

/** With no caller for this long, the service ends. `PANEWIRE_IDLE_EXIT` changes it; 0 means never. */
const DEFAULT_IDLE_EXIT = '30m';
/** With no tmux server there is nothing to hold, but whoever started us must have time to call. */
const NO_SERVER_EXIT_MS = 3000;
const CHECK_MS = 1000;

/** The life of the background process: it listens, hands calls on, and ends when it is no longer of use. */
export class Service {
  readonly stopped: Promise<void>;
  readonly #address: Address;
  readonly #idleExitMs = parseDuration(process.env.PANEWIRE_IDLE_EXIT || DEFAULT_IDLE_EXIT);
  readonly #startedAt = Date.now();
  readonly #peers = new Set<Peer>();
  #claim: Claim | undefined;
  #loading: Promise<Dispatcher> | undefined;
  #dispatcher: Dispatcher | undefined;
  #lastUsed = performance.now();
  #stopping = false;
  #onStopped!: () => void;

  /** Gives nothing if another process has the address. */
  static async start(address: Address): Promise<Service | undefined> {
    const service = new Service(address);
    const server = createServer({ allowHalfOpen: true }, (socket) => service.#accept(socket));
    service.#claim = await claimSocket(server, address.socket);
    if (!service.#claim) return undefined;
    log(`Version ${VERSION} serves ${address.server}`);
    setInterval(() => service.#check(), CHECK_MS);
    return service;
  }

  private constructor(address: Address) {
    this.#address = address;
    this.stopped = new Promise((resolve) => {
      this.#onStopped = resolve;
    });
  }

  /** Detaches from tmux. Commands that are running in panes go on. */
  stop(reason: string): void {
    if (this.#stopping) return;
    this.#stopping = true;
    log(`Stopping: ${reason}`);
    this.#claim?.release();
    const closing = this.#loading?.then((dispatcher) => dispatcher.close()) ?? Promise.resolve();
    closing.catch((error) => log(`${error}`)).finally(this.#onStopped);
  }

  #accept(socket: Socket): void {
    // It may have been knocking on our turn to remove a dead socket, or have come too late.
    if (this.#stopping || !this.#claim) return void socket.destroy();
    const peer = new Peer(socket, (request) => this.#answer(request));
    this.#peers.add(peer);
    socket.on('close', () => {
      this.#peers.delete(peer);
      this.#lastUsed = performance.now();
    });
  }

  async #answer(request: Request): Promise<object> {
    // Unanswered, the caller learns of our end from its socket.
    if (this.#stopping) return new Promise(() => {});
    if (request.method === 'service.status') return this.#status();
    if (request.method === 'service.stop') {
      this.stop('asked to');
      return {};
    }
    // Loaded only now, so that the losers of a race to start cost little.
    this.#loading ??= import('./dispatch.ts').then(({ Dispatcher }) => {
      this.#dispatcher = new Dispatcher(this.#address);
      return this.#dispatcher;
    });
    return (await this.#loading).answer(request);
  }

  #status(): ServiceStatus {
    const connected = this.#dispatcher?.workspace.connected ?? false;
    return { version: VERSION, pid: process.pid, startedAt: this.#startedAt, connected };
  }

  #check(): void {
    const workspace = this.#dispatcher?.workspace;
    const unusedMs = performance.now() - this.#lastUsed;
    const hasServer = workspace?.hasServer ?? false;
    if (!this.#claim?.held()) this.stop('its socket was removed');
    if (this.#peers.size > 0) return;
    if (!hasServer && unusedMs > NO_SERVER_EXIT_MS) this.stop('there is no tmux server');
    else if (this.#idleExitMs > 0 && unusedMs > this.#idleExitMs && !workspace?.hasWork) this.stop('idle');
  }
}
