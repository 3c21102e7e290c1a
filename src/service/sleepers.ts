import { hostname } from 'node:os';
import { ignore } from '../common/timing.ts';
import type { Pane, Tmux } from '../index.ts';
import { type Suspension, Suspensions } from './suspend/index.ts';
import { SuspensionStore } from './suspend/store.ts';

/** The suspended shells, across the service's connections. */
export class Sleepers {
  readonly #warn: (message: string) => void;
  readonly #byConnection = new WeakMap<Tmux, Suspensions>();
  #stopAutomatic: (() => void) | undefined;
  #underway = 0;

  constructor(warn: (message: string) => void) {
    this.#warn = warn;
  }

  get automatic(): boolean {
    return this.#stopAutomatic !== undefined;
  }

  /** Whether a pane that is in the tree may be about to leave it. */
  get unsettled(): boolean {
    return this.automatic || this.#underway > 0;
  }

  of(tmux: Tmux): Suspensions {
    const suspensions = this.#byConnection.get(tmux) ?? new Suspensions(tmux, this.#warn);
    this.#byConnection.set(tmux, suspensions);
    return suspensions;
  }

  async suspend(tmux: Tmux, pane: Pane): Promise<Suspension> {
    this.#underway++;
    try {
      return await this.of(tmux).suspend(pane);
    } finally {
      this.#underway--;
    }
  }

  /** 0 turns it off. */
  suspendAfter(tmux: Tmux, quietMs: number): void {
    const stop = quietMs > 0 ? this.of(tmux).suspendWhenQuiet(quietMs) : undefined;
    this.#stopAutomatic?.();
    this.#stopAutomatic = stop;
  }
}

/** What the shells that have outlived this machine's server can be called by. */
export async function sleepersWithoutServer(socketPath: string): Promise<{ key: string; name?: string }[]> {
  const saved = await new SuspensionStore(`${hostname()}:${socketPath}`).list(ignore);
  return saved.map(({ key, name }) => ({ key, name }));
}
