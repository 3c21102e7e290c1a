import { randomBytes } from 'node:crypto';
import { ignore } from '../common/timing.ts';
import { quoteShell } from '../common/words.ts';
import { commandLine } from './command-line.ts';
import { PanewireError } from './errors.ts';
import { type HostOptions, hostFor } from './host/hosts.ts';
import { withLock } from './host/lock.ts';
import { type Host, Script } from './host/script.ts';
import { SideShell } from './host/side-shell.ts';
import type { Command } from './quote.ts';
import { type Survey, survey } from './survey.ts';
import { atLeast } from './version.ts';
import { openWire, type Wire } from './wire.ts';

export interface ServerOptions extends HostOptions {
  /** As tmux's `-L`. */
  socketName?: string;
  /** As tmux's `-S`. */
  socketPath?: string;
  /** As tmux's `-f`; it matters only if the server has to be started. */
  configFile?: string;
  /** The tmux binary. By default `PANEWIRE_TMUX` (on this machine only), then `tmux`. */
  tmuxPath?: string;
  /** A throwaway server without the user's config, gone after `close()` or this process's death. */
  private?: boolean;
}

const START_TIMEOUT_MS = 30_000;

/** A private server outlives its last session, and keeps more history than tmux's 2,000 lines. */
const PRIVATE_OPTIONS = 'set-option -g exit-empty off \\; set-option -g history-limit 50000';

/** One tmux server, as reached by starting processes on its machine. */
export class Server {
  readonly host: Host;
  readonly shell: SideShell;
  readonly private: boolean;
  onWarning: (message: string) => void = ignore;
  readonly #tmux: readonly [string, ...string[]];
  readonly #asides = new Set<Script>();
  #keeper: Script | undefined;
  #socketPath = '';
  #version = '';
  #warnedOfLock = false;
  #turn: Promise<unknown> = Promise.resolve();

  static async locate(options: ServerOptions): Promise<Server> {
    return new Server(await hostFor(options), options);
  }

  private constructor(host: Host, options: ServerOptions) {
    this.host = host;
    this.shell = new SideShell(host);
    this.private = options.private ?? false;
    const binary = options.tmuxPath ?? ((host.remote ? '' : process.env.PANEWIRE_TMUX) || 'tmux');
    const configFile = options.configFile ?? (this.private ? '/dev/null' : undefined);
    // Without -u, a missing locale turns tabs and non-ASCII text in replies into underscores.
    this.#tmux = [binary, '-u', ...socketFlags(options), ...(configFile ? ['-f', configFile] : [])];
  }

  /** Known after the first survey. */
  get socketPath(): string {
    return this.#socketPath;
  }

  /** Whether an announcement can crash this server while a control client connects. */
  get fragile(): boolean {
    return !atLeast(this.#version, '3.7');
  }

  async survey(): Promise<Survey> {
    const found = await survey(this.host, this.#tmux);
    this.#socketPath = found.socketPath;
    this.#version = found.version;
    return found;
  }

  /** Starts a private server under a keeper, which ends it once our side of its input closes. */
  async startPrivate(): Promise<void> {
    const tmux = this.#words();
    this.#keeper = new Script(
      this.host,
      `${tmux} start-server \\; ${PRIVATE_OPTIONS} </dev/null || exit
trap '' HUP PIPE; echo ready; read -r _
${tmux} kill-server; rm -f ${quoteShell(this.#socketPath)}`,
    );
    await this.#keeper.readUntil('ready', START_TIMEOUT_MS);
  }

  openWire(sessionId: string, flags: string): Wire {
    // -N: never start a server. -E: leave the session's environment as it is.
    return openWire(this.host, {
      tmux: [...this.#tmux, '-N'],
      args: ['-C', 'attach-session', '-E', '-f', flags, '-t', sessionId],
      socketPath: this.#socketPath,
    });
  }

  /** Runs `work` while no other panewire client attaches or detaches. */
  exclusively<T>(work: () => Promise<T>): Promise<T> {
    if (!this.fragile) return work();
    const warn = (): void => {
      if (this.#warnedOfLock) return;
      this.#warnedOfLock = true;
      this.onWarning(
        'Went on without the attach lock: it needs flock or perl, and a holder that is running.',
      );
    };
    const result = this.#turn.then(() => withLock(this.host, this.#socketPath, warn, work));
    this.#turn = result.catch(ignore);
    return result;
  }

  /** Runs commands in an ordinary tmux client of their own, which may wait as long as they like. */
  async runAside(commands: readonly Command[], { start = false } = {}): Promise<string[]> {
    const line = quoteShell(commandLine(commands));
    const aside = new Script(
      this.host,
      `exec 3<&0
printf '%s\\n' ${line} | ${this.#words()} ${start ? 'start-server \\;' : '-N'} source-file - 3<&- &
client=$!
{ read -r _ <&3; kill -9 $client; } >/dev/null 2>&1 &
watcher=$!
wait $client 2>/dev/null; status=$?
kill $watcher 2>/dev/null; wait $watcher 2>/dev/null; exit $status`,
    );
    this.#asides.add(aside);
    const status = await aside.child.ended;
    const stillOpen = this.#asides.delete(aside);
    if (status === 0) return aside.stdout === '' ? [] : aside.stdout.replace(/\n$/, '').split('\n');

    const said = (aside.child.stderr || aside.stdout).trim() || `exit status ${status}`;
    const lost = !stillOpen || !aside.started || /^(server exited|lost server)/.test(said);
    if (lost)
      throw new PanewireError('DISCONNECTED', `The connection ended: ${said}`, { sent: aside.started });
    throw new PanewireError('COMMAND_FAILED', `tmux ${commands[0]?.[0]}: ${said}`);
  }

  async close(): Promise<void> {
    const asides = [...this.#asides];
    this.#asides.clear();
    await Promise.all([this.#turn, this.shell.close(), ...asides.map((aside) => aside.child.finish())]);
    await this.#keeper?.child.finish();
    await this.host.close();
  }

  #words(): string {
    return this.#tmux.map(quoteShell).join(' ');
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
