import { statSync } from 'node:fs';
import { messageOf } from '../../common/errors.ts';
import { ignore, settlesWithin } from '../../common/timing.ts';
import type { ActivityRule, Pane, Recording, Tmux } from '../../index.ts';
import { type Address, isRemote } from '../rpc/address.ts';
import { log } from '../rpc/log.ts';
import { Failure } from '../rpc/protocol.ts';
import { AutoSuspend } from './auto-suspend.ts';
import { CommandLogger } from './command-logger.ts';
import { LazyTmux } from './lazy-tmux.ts';
import { Projects } from './projects.ts';
import { loadRules, rulesPath } from './rules-file.ts';
import { Runs } from './runs.ts';
import { ShellSetup } from './shell-setup.ts';
import { StartedServer } from './started-server.ts';
import { Streams } from './streams.ts';

/** Warnings wait here for the next caller; older ones are in the log. */
const MOST_WARNINGS = 20;

/** tmux counts as silent after this long. A new connection takes several round trips, perhaps over ssh. */
const SILENT_MS = { connected: 3000, connecting: 15_000 };

/** All that the service keeps between calls. */
export class Workspace {
  readonly address: Address;
  readonly remote: boolean;
  readonly projects: Projects;
  readonly shellSetup = new ShellSetup();
  readonly autoSuspend = new AutoSuspend();
  readonly streams = new Streams(() => this.current);
  readonly runs = new Runs();
  readonly commandLogger = new CommandLogger((message) => this.warn(message));
  readonly recordings = new Map<Pane, Promise<Recording>>();
  readonly #tmux: LazyTmux;
  #warnings: string[] = [];
  #rulesStamp = '';
  #startedServer: StartedServer | undefined;

  constructor(address: Address) {
    this.address = address;
    this.remote = isRemote(address.target);
    this.projects = new Projects(this.remote, this.shellSetup);
    this.#tmux = new LazyTmux(address.target, {
      options: () => ({ rules: this.#loadRules() }),
      connected: (tmux, started) => {
        tmux.on('warning', ({ message }) => this.warn(message));
        this.autoSuspend.suspendAfter(tmux);
        this.#startedServer = started && !this.remote ? new StartedServer(tmux) : undefined;
      },
      warn: (message) => this.warn(message),
    });
  }

  /** The connection as the last call found it. */
  get current(): Tmux | undefined {
    return this.#tmux.current;
  }

  get connected(): boolean {
    return this.#tmux.current?.connected ?? false;
  }

  /** Whether there is a tmux server, even if the link to it is down. */
  get hasServer(): boolean {
    return this.#tmux.current !== undefined;
  }

  /** Whether something would be lost if the service ended now. */
  get hasWork(): boolean {
    return this.commandLogger.size > 0 || this.recordings.size > 0 || this.autoSuspend.enabled;
  }

  /** Starts a tmux server if there is none. */
  async open(): Promise<Tmux> {
    return (await this.#tmux.get(true)) as Tmux;
  }

  existing(): Promise<Tmux | undefined> {
    return this.#tmux.get(false);
  }

  async required(): Promise<Tmux> {
    const tmux = await this.existing();
    if (tmux) return tmux;
    throw new Failure('NOT_FOUND', `No tmux server is running on ${this.address.server}.`, {
      hints: ['panewire new'],
    });
  }

  /** False if tmux leaves a question, or a new connection, unanswered for some seconds. */
  tmuxAnswers(): Promise<boolean> {
    return settlesWithin(this.existing(), this.hasServer ? SILENT_MS.connected : SILENT_MS.connecting);
  }

  warn(message: string): void {
    log(message);
    this.#warnings = [...new Set([...this.#warnings, message])].slice(-MOST_WARNINGS);
  }

  takeWarnings(): string[] {
    return this.#warnings.splice(0);
  }

  /** Applies the rules file if it has changed. One with a mistake gives a warning, and the old rules stay. */
  reloadRules(): void {
    const tmux = this.#tmux.current;
    if (!tmux || this.#rulesStamp === rulesStamp()) return;
    try {
      tmux.setRules(this.#loadRules());
    } catch (error) {
      this.warn(`The earlier rules stay in force. ${messageOf(error)}`);
    }
  }

  /** For when no call is open: closes the connections to servers that have lost their socket. */
  closeReplaced(): void {
    if (this.commandLogger.size === 0 && this.recordings.size === 0) this.#tmux.closeReplaced();
  }

  async close({ endUnusedServer = false } = {}): Promise<void> {
    if (endUnusedServer) await this.#startedServer?.endIfUnused().catch(ignore);
    await Promise.allSettled(
      [...this.recordings.values()].map(async (recording) => (await recording).finish()),
    );
    await this.#tmux.close();
    await this.commandLogger.flush();
  }

  #loadRules(): ActivityRule[] {
    this.#rulesStamp = rulesStamp();
    return loadRules();
  }
}

function rulesStamp(): string {
  const path = rulesPath();
  try {
    if (!path) return '';
    const { ino, size, ctimeMs } = statSync(path);
    return [path, ino, size, ctimeMs].join(' ');
  } catch {
    return '';
  }
}
