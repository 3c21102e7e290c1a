// Decides when to judge the panes that are watched without a stream. One subscription covers the whole server.

import { ignore } from '../../common/timing.ts';
import type { Subscription } from '../../control/link/subscriptions.ts';
import type { PaneDriver } from './pane-driver.ts';

/** tmux notes the second in which a window last printed. The rest tells a change within that second. */
const SIGNS_FORMAT =
  '#{S:#{W:#{P:#{pane_id} #{window_activity} #{cursor_x} #{cursor_y} #{history_size} #{pane_current_command}\n}}}';

const TICK_MS = 1000;
/** A busy program can come to read its input without printing anything, so it is judged at least this often. */
const LONGEST_PAUSE_TICKS = 8;

export class ShallowWatches {
  readonly #panes: ReadonlyMap<string, PaneDriver>;
  readonly #subscribe: (format: string, onValue: (value: string) => void) => Subscription;
  #signs = new Map<string, string>();
  /** For each pane that is due to be judged again: the ticks since its signs last changed. */
  readonly #quietTicks = new Map<PaneDriver, number>();
  #subscription: Subscription | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    panes: ReadonlyMap<string, PaneDriver>,
    subscribe: (format: string, onValue: (value: string) => void) => Subscription,
  ) {
    this.#panes = panes;
    this.#subscribe = subscribe;
  }

  /** Call it when a pane's shallow watch begins, or takes over from its stream. */
  add(paneId: string): void {
    this.#subscription ??= this.#subscribe(SIGNS_FORMAT, (value) => this.#reported(value));
    const pane = this.#panes.get(paneId);
    if (pane && !this.#quietTicks.has(pane)) this.#judgeAgain(pane);
  }

  #reported(value: string): void {
    const before = this.#signs;
    this.#signs = new Map(value.split('\n').map((line) => [line.slice(0, line.indexOf(' ')), line]));
    for (const [id, signs] of this.#signs) {
      const pane = this.#panes.get(id);
      if (!pane?.watching.shallow || pane.live || signs === before.get(id)) continue;
      pane.watching.judge().catch(ignore);
      this.#judgeAgain(pane);
    }
  }

  /** More output in the same second may leave the signs as they are, so one more judgement always follows. */
  #judgeAgain(pane: PaneDriver): void {
    this.#quietTicks.set(pane, 0);
    this.#timer ??= setTimeout(() => this.#tick(), TICK_MS).unref();
  }

  #tick(): void {
    for (const [pane, before] of this.#quietTicks) {
      const ticks = before + 1;
      if (pane.gone || pane.live || (ticks > 2 && pane.activity.state !== 'busy')) {
        this.#quietTicks.delete(pane);
        continue;
      }
      this.#quietTicks.set(pane, ticks);
      if (ticks === 2 || ticks === 4 || ticks % LONGEST_PAUSE_TICKS === 0)
        pane.watching.judge().catch(ignore);
    }
    this.#timer = this.#quietTicks.size > 0 ? setTimeout(() => this.#tick(), TICK_MS).unref() : undefined;
  }
}
