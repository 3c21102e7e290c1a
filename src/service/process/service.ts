import { createServer, type Socket } from 'node:net';
import { dirname } from 'node:path';
import { settlesWithin } from '../../common/timing.ts';
import { VERSION } from '../../common/version.ts';
import type { Address } from '../rpc/address.ts';
import { log } from '../rpc/log.ts';
import { Peer, type Request } from '../rpc/peer.ts';
import { parseDuration, type ServiceStatus, STOP_MS } from '../rpc/protocol.ts';
import { type Claim, claimSocket } from './claim.ts';
import { isDiskTrouble, makePrivateFolder } from './disk.ts';
import type { Dispatcher } from './dispatch.ts';
import { type Limits, limitsOf, restrictions } from './limits.ts';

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
  readonly #limits = limitsOf();
  #claim: Claim | undefined;
  #loading: Promise<Dispatcher> | undefined;
  #dispatcher: Dispatcher | undefined;
  #lastUsed = performance.now();
  #stopping = false;
  #onStopped!: () => void;

  /** Gives nothing if another process has the address. */
  static async start(address: Address): Promise<Service | undefined> {
    const service = new Service(address);
    const listen = async (path: string): Promise<Claim | undefined> => {
      makePrivateFolder(dirname(path));
      return claimSocket(
        createServer({ allowHalfOpen: true }, (socket) => service.#accept(socket)),
        path,
      );
    };
    service.#claim = await listen(address.socket).catch((error) => {
      if (!isDiskTrouble(error)) throw error;
      return listen(address.spareSocket);
    });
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
  stop(reason: string, { endUnusedServer = false } = {}): void {
    if (this.#stopping) return;
    this.#stopping = true;
    log(`Stopping: ${reason}`);
    // While the server may still be ended, no new service must come and connect to it.
    if (!endUnusedServer) this.#claim?.release();
    const closing =
      this.#loading?.then((dispatcher) => dispatcher.workspace.close({ endUnusedServer })) ??
      Promise.resolve();
    void settlesWithin(
      closing.catch((error) => log(`${error}`)),
      STOP_MS,
    ).then(() => {
      this.#claim?.release();
      this.#onStopped();
    });
  }

  #accept(socket: Socket): void {
    // This is a rival service that tests our lock (see claim.ts), or a caller that came too late.
    if (this.#stopping || !this.#claim) return void socket.destroy();
    const peer = new Peer(socket, (request) => this.#answer(request));
    this.#peers.add(peer);
    socket.on('close', () => {
      this.#peers.delete(peer);
      this.#lastUsed = performance.now();
    });
  }

  async #answer(request: Request): Promise<object> {
    if (request.method === 'service.status') this.#makeWayFor(request.params.limits as Limits | undefined);
    // No answer is sent: the caller sees its socket close when this process ends.
    if (this.#stopping) return new Promise(() => {});
    if (request.method === 'service.status') return this.#status();
    if (request.method === 'service.stop') {
      this.stop('asked to');
      return {};
    }
    // The library is loaded only now, so that services that lose the race to start cost little.
    this.#loading ??= import('./dispatch.ts').then(({ Dispatcher }) => {
      this.#dispatcher = new Dispatcher(this.#address);
      return this.#dispatcher;
    });
    return (await this.#loading).answer(request);
  }

  /**
   * A lowered hard limit or a raised nice value cannot be undone. So a service that inherited one stops when a
   * caller without it arrives, unless that would lose something. The caller then starts its own.
   */
  #makeWayFor(callers: Limits | undefined): void {
    const workspace = this.#dispatcher?.workspace;
    if (!callers || this.#peers.size > 1 || workspace?.hasWork || workspace?.runs.hasUncollected) return;
    const inherited = restrictions(this.#limits, callers);
    if (inherited.length > 0 && restrictions(callers, this.#limits).length === 0)
      this.stop(`it has ${inherited.join(', ')}, and its caller has not`, { endUnusedServer: true });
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
    workspace?.reloadRules();
    if (this.#peers.size > 0) return;
    workspace?.closeReplaced();
    if (!hasServer && unusedMs > NO_SERVER_EXIT_MS) this.stop('there is no tmux server');
    else if (this.#idleExitMs > 0 && unusedMs > this.#idleExitMs && !workspace?.hasWork) this.stop('idle');
  }
}
