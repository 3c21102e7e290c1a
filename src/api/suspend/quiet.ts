import { PanewireError } from '../../common/errors.ts';
import { ignore, LONGEST_TIMER_MS } from '../../common/timing.ts';
import { unaliased } from '../../control/protocol/command-names.ts';
import type { PaneEventName, ShellPane, ShellServer } from './context.ts';
import { isShell } from './readiness.ts';

/** Calls back once for each stretch in which a pane has been idle and silent for the given time. */
export class QuietWatch<Pane extends ShellPane> {
  readonly #tmux: ShellServer<Pane>;
  readonly #quietMs: number;
  readonly #onQuiet: (pane: Pane) => Promise<void>;
  readonly #timers = new Map<Pane, NodeJS.Timeout>();
  /** Asking a shell about itself makes output, which must not lead to asking it again and again. */
  readonly #asked = new Set<Pane>();
  #stopped = false;

  constructor(tmux: ShellServer<Pane>, quietMs: number, onQuiet: (pane: Pane) => Promise<void>) {
    if (!(quietMs > 0 && quietMs <= LONGEST_TIMER_MS))
      throw new PanewireError('INVALID_ARGUMENT', `The quiet time must be 1 ms to 24 days, not ${quietMs}.`);
    this.#tmux = tmux;
    this.#quietMs = quietMs;
    this.#onQuiet = onQuiet;
    for (const [type, listener] of this.#listeners()) tmux.on(type, listener);
    for (const pane of tmux.panes) this.#restart({ pane });
  }

  stop(): void {
    this.#stopped = true;
    for (const [type, listener] of this.#listeners()) this.#tmux.off(type, listener);
    for (const pane of this.#timers.keys()) this.#forget({ pane });
  }

  #listeners(): [PaneEventName, (event: { pane: Pane }) => void][] {
    return [
      ['output', this.#restart],
      ['activity', this.#restart],
      ['pane-removed', this.#forget],
    ];
  }

  readonly #restart = ({ pane }: { pane: Pane }): void => {
    if (this.#asked.has(pane)) return;
    const timer = this.#timers.get(pane)?.refresh() ?? setTimeout(() => this.#due(pane), this.#quietMs);
    this.#timers.set(pane, timer.unref());
  };

  readonly #forget = ({ pane }: { pane: Pane }): void => {
    clearTimeout(this.#timers.get(pane));
    this.#timers.delete(pane);
  };

  async #due(pane: Pane): Promise<void> {
    this.#forget({ pane });
    if (pane.activity.state !== 'idle' || !isShell(pane)) return;
    const spared = await mustStay(this.#tmux, pane).catch(ignore);
    // The pane may have printed something in the meantime.
    if (spared === undefined || this.#stopped || this.#timers.has(pane)) return;
    if (spared) return this.#restart({ pane });
    this.#asked.add(pane);
    await this.#onQuiet(pane);
    await pane.waitForStable().catch(ignore);
    this.#asked.delete(pane);
  }
}

/** Whether a person is looking at the pane or has scrolled it, or its session would end with it. */
export async function mustStay(tmux: ShellServer, pane: ShellPane): Promise<boolean> {
  const [inMode] = await tmux.command(unaliased('display-message'), '-p', '-t', pane.id, '#{pane_in_mode}');
  await tmux.sync();
  const { window } = pane;
  const shown = window.sessions.some(({ attached, activeWindow }) => attached > 0 && activeWindow === window);
  const last = window.panes.length === 1 && window.sessions.some(({ windows }) => windows.length === 1);
  return inMode !== '0' || shown || last;
}
