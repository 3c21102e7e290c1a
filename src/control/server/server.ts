import { randomBytes } from 'node:crypto';
import { PanewireError } from '../../common/errors.ts';
import { Mutex } from '../../common/mutex.ts';
import { ignore } from '../../common/timing.ts';
import type { Wire } from '../connection/wire.ts';
import { unaliased } from '../protocol/command-names.ts';
import { hasQuirk } from '../protocol/quirks.ts';
import { startClient } from './client-process.ts';
import { type HostOptions, hostFor } from './hosts.ts';
import { withLock } from './lock.ts';
import { OwnClients } from './own-client.ts';
import { type Host, Script } from './script.ts';
import { shellCode } from './shell-code.ts';
import { SideShell } from './side-shell.ts';
import { type Survey, survey } from './survey.ts';

export interface ServerOptions extends HostOptions {
  /** As tmux's `-L`. */
  socketName?: string;
  /** As tmux's `-S`. */
  socketPath?: string;
  /** As tmux's `-f`; it matters only if the server has to be started. */
  configFile?: string;
  /** The tmux binary. By default `PANEWIRE_TMUX` (on this machine only), then `tmux`, which elsewhere may be outside `PATH`. */
  tmuxPath?: string;
  /** A throwaway server without the user's config, gone after `close()` or this process's death. */
  private?: boolean;
}

const START_TIMEOUT_MS = 30_000;
const READY = 'panewire-server-ready';

/** One tmux server, as reached by starting processes on its machine. */
export class Server {
  readonly host: Host;
  readonly shell: SideShell;
  readonly ownClients: OwnClients;
  readonly private: boolean;
  onWarning: (message: string) => void = ignore;
  readonly #closed = new AbortController();
  /** Keeps this process's own users of the lock in order. */
  readonly #lockQueue = new Mutex();
  /** tmux and the flags that find the server. */
  #tmux: readonly [string, ...string[]];
  /** Whether tmux may be outside `PATH`: it is on another machine, and has not been named or found yet. */
  #search: boolean;
  #privateServer: Script | undefined;
  #socketPath = '';
  #version = '';
  #warnedOfLock = false;

  static async locate(options: ServerOptions): Promise<Server> {
    return new Server(await hostFor(options), options);
  }

  private constructor(host: Host, options: ServerOptions) {
    this.host = host;
    this.shell = new SideShell(host);
    this.ownClients = new OwnClients(host, () => this.#tmux);
    this.#search = host.remote && options.tmuxPath === undefined;
    this.private = options.private ?? false;
    const binary = options.tmuxPath ?? ((host.remote ? '' : process.env.PANEWIRE_TMUX) || 'tmux');
    const configFile = options.configFile ?? (this.private ? '/dev/null' : undefined);
    // Without -u, a missing locale turns tabs and non-ASCII text in replies into underscores.
    this.#tmux = [binary, '-u', ...socketFlags(options), ...(configFile ? ['-f', configFile] : [])];
  }

  /** The tmux program, as the first survey found it. */
  get binary(): string {
    return this.#tmux[0];
  }

  /** Known after the first survey. */
  get socketPath(): string {
    return this.#socketPath;
  }

  /** Whether this server needs the attach lock: a notification can crash it while a control client connects. */
  get needsLock(): boolean {
    return hasQuirk(this.#version, 'crashesOnHalfConnectedClient');
  }

  async survey(): Promise<Survey> {
    const { host } = this;
    const found = await survey({ host, tmux: this.#tmux, search: this.#search, signal: this.#closed.signal });
    this.#tmux = [found.binary, ...this.#tmux.slice(1)];
    this.#search = false;
    this.#socketPath = found.socketPath;
    this.#version = found.version;
    return found;
  }

  /** Starts a private server from a script that ends it again when we close it, or die. */
  async startPrivate(): Promise<void> {
    const script = shellCode('private-server', { socket: this.#socketPath, ready: READY }, this.#tmux);
    this.#privateServer = new Script(this.host, script);
    this.reportConfigErrors((await this.#privateServer.readUntil(READY, START_TIMEOUT_MS)).split('\n'));
  }

  /** Starts a control client. */
  openWire(sessionId: string, flags: string): Wire {
    // With -N, the client never starts a server.
    const tmux = [...this.#tmux, '-N'] as const;
    return startClient(this.host, { tmux, socketPath: this.#socketPath, sessionId, flags });
  }

  /** Runs `work` while no other panewire client attaches or detaches. */
  exclusively<T>(work: () => Promise<T>): Promise<T> {
    if (!this.needsLock) return work();
    const warn = (): void => {
      if (this.#warnedOfLock) return;
      this.#warnedOfLock = true;
      this.onWarning(
        'Went on without the attach lock: it needs flock or perl, and a holder that is running.',
      );
    };
    return this.#lockQueue.run(() => withLock(this.host, this.#socketPath, warn, work));
  }

  /** The name of the command that a client ran last, as tmux's message log has it. */
  async lastCommandOf(clientName: string): Promise<string | undefined> {
    const showMessages = [...this.#tmux, '-N', unaliased('show-messages')];
    const line = await this.shell.run(shellCode('last-command', { client: clientName }, showMessages));
    return / command: (\S+)/.exec(line)?.[1];
  }

  /** Passes on the lines that tmux printed about its config file when we started it. */
  reportConfigErrors(lines: readonly string[]): void {
    for (const line of lines) if (line !== '') this.onWarning(`tmux's config has an error: ${line}`);
  }

  /** Fails any survey, now and from now on. A host that does not answer would otherwise delay a close. */
  stopSurveys(): void {
    this.#closed.abort(new PanewireError('DISCONNECTED', 'The connection was closed.', { sent: false }));
  }

  async close(): Promise<void> {
    await Promise.all([this.#lockQueue.drained(), this.shell.close(), this.ownClients.close()]);
    await this.#privateServer?.child.finish();
    await this.host.close();
  }
}

function socketFlags({ socketName, socketPath, private: throwaway }: ServerOptions): string[] {
  if (socketName !== undefined && socketPath !== undefined) {
    throw new PanewireError('INVALID_ARGUMENT', 'Give socketName or socketPath, not both.');
  }
  // tmux would take an empty one to mean the user's own server.
  if (socketName === '' || socketPath === '') {
    throw new PanewireError('INVALID_ARGUMENT', 'socketName and socketPath cannot be empty.');
  }
  if (socketPath) return ['-S', socketPath];
  if (socketName) return ['-L', socketName];
  return throwaway ? ['-L', `panewire-${randomBytes(6).toString('hex')}`] : [];
}
