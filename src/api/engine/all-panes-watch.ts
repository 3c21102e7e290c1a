import { ignore } from '../../common/timing.ts';
import type { PaneDriver } from './pane-driver.ts';

/** The watches that cover every pane, present and future. */
export class AllPanesWatch {
  readonly #panes: ReadonlyMap<string, PaneDriver>;
  /** For each user that streams all panes until it lets go: how to let go of each pane. */
  readonly #users = new Set<Map<PaneDriver, () => void>>();
  #standing = false;
  #shallow = false;

  constructor(panes: ReadonlyMap<string, PaneDriver>) {
    this.#panes = panes;
  }

  /** Streams until `unwatch`. With `shallow`, it judges each pane now and keeps a shallow watch instead. */
  watch(shallow: boolean): Promise<void> {
    if (shallow) this.#shallow = true;
    else this.#standing = true;
    return this.#forEach((pane) => (shallow ? pane.watching.judge() : pane.watch()));
  }

  unwatch(): Promise<void> {
    this.#standing = false;
    return this.#forEach((pane) => pane.watching.unwatch());
  }

  /** Streams until the returned function is called. */
  keep(): () => void {
    const releases = new Map([...this.#panes.values()].map((pane) => [pane, pane.keepWatching()]));
    this.#users.add(releases);
    this.#forEach((pane) => pane.watching.stream()).catch(ignore);
    return () => {
      this.#users.delete(releases);
      for (const release of releases.values()) release();
    };
  }

  /** Call it for each new pane, before anyone else hears of it. The streams then start what it wants. */
  added(pane: PaneDriver): void {
    pane.watching.standing = this.#standing;
    for (const releases of this.#users) releases.set(pane, pane.keepWatching());
    pane.events.once('gone', () => {
      for (const releases of this.#users) releases.delete(pane);
    });
    // The pane is not in the model yet.
    if (this.#shallow) queueMicrotask(() => pane.watching.judge().catch(ignore));
  }

  /** A pane that closes meanwhile is no failure. */
  async #forEach(act: (pane: PaneDriver) => Promise<unknown>): Promise<void> {
    const acting = [...this.#panes.values()].map((pane) =>
      act(pane).catch((error) => {
        if (pane.gone?.code !== 'PANE_GONE') throw error;
      }),
    );
    await Promise.all(acting);
  }
}
