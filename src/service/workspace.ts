import { statSync } from 'node:fs';
import type { ActivityRule, Pane, Recording, Tmux } from '../index.ts';
import type { Address } from './address.ts';
import { Journal } from './journal.ts';
import { LazyTmux } from './lazy-tmux.ts';
import { log } from './log.ts';
import { Projects } from './projects.ts';
import { Failure } from './protocol.ts';
import { loadRules, rulesPath } from './rules-file.ts';
import { Runs } from './runs.ts';
import { Sleepers } from './sleepers.ts';

/** Warnings wait here for the next caller; older ones are in the log. */
const MOST_WARNINGS = 20;

/** All that the service keeps between calls. */
export class Workspace {
  readonly address: Address;
  readonly remote: boolean;
  readonly projects: Projects;
  readonly sleepers: Sleepers;
  readonly runs = new Runs();
  readonly journal = new Journal();
  readonly recordings = new Map<Pane, Promise<Recording>>();
  readonly #tmux: LazyTmux;
  #warnings: string[] = [];
  #rulesStamp = '';

  constructor(address: Address) {
    this.address = address;
    this.remote = address.target.ssh !== undefined;
    this.projects = new Projects(this.remote);
    this.sleepers = new Sleepers((message) => this.warn(message));
    this.#tmux = new LazyTmux(address.target, {
      options: () => ({ rules: this.#loadRules() }),
      connected: (tmux) => tmux.on('warning', ({ message }) => this.warn(message)),
    });
  }

  get connected(): boolean {
    return this.#tmux.current?.connected ?? false;
  }

  /** Also while the link to it is down. */
  get hasServer(): boolean {
    return this.#tmux.current !== undefined;
  }

  /** Whether something would be lost if the service ended now. */
  get hasWork(): boolean {
    return this.journal.size > 0 || this.recordings.size > 0 || this.sleepers.automatic;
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

  warn(message: string): void {
    log(message);
    this.#warnings = [...new Set([...this.#warnings, message])].slice(-MOST_WARNINGS);
  }

  takeWarnings(): string[] {
    const stale = this.hasServer && this.#rulesStamp !== rulesStamp();
    const rules = stale ? ['The activity rules have changed. They apply after: panewire service stop'] : [];
    return [...this.#warnings.splice(0), ...rules];
  }

  async close(): Promise<void> {
    await Promise.allSettled(
      [...this.recordings.values()].map(async (recording) => (await recording).finish()),
    );
    await this.#tmux.close();
    await this.journal.flush();
  }

  #loadRules(): ActivityRule[] {
    this.#rulesStamp = rulesStamp();
    return loadRules();
  }
}

function rulesStamp(): string {
  const path = rulesPath();
  try {
    return path ? `${path} ${statSync(path).mtimeMs}` : '';
  } catch {
    return '';
  }
}
