import { hostname } from 'node:os';
import { stripVTControlCharacters } from 'node:util';
import { messageOf, PanewireError } from '../../common/errors.ts';
import { Mutex } from '../../common/mutex.ts';
import { ignore } from '../../common/timing.ts';
import { unaliased } from '../../control/protocol/command-names.ts';
import type { Server } from '../../control/server/server.ts';
import type { Engine } from '../engine/engine.ts';
import type { HistoryOptions } from '../reading/history.ts';
import { capture } from '../suspend/capture.ts';
import type { ShellServer } from '../suspend/context.ts';
import {
  closeUnfinished,
  markSuccessor,
  successors,
  takePlace,
  withTemporaryName,
} from '../suspend/hand-over.ts';
import { mustStay, QuietWatch } from '../suspend/quiet.ts';
import { assertIdleShell, refusal } from '../suspend/readiness.ts';
import { restoreShell } from '../suspend/restore.ts';
import { LONGEST_SUSPEND_MS, type SavedShell, SuspensionStore } from '../suspend/store.ts';
import type { Pane } from './pane.ts';

/** A suspended shell, without its variables' values. */
export interface Suspension {
  /** Always names this shell, also after tmux has restarted. */
  readonly key: string;
  /** The id that its pane had. Missing once tmux has restarted, as ids start again. */
  readonly paneId?: string;
  /** Its window's name, if someone had chosen one. */
  readonly name?: string;
  readonly session?: string;
  readonly shell: string;
  readonly cwd: string;
  readonly envNames: readonly string[];
  readonly suspendedAt: number;
  /** The pane's options whose names begin with `@panewire-`. The restored pane gets them back. */
  readonly options: Readonly<Record<string, string>>;
}

/** Where one server's shells are stored, and which run of that server this is. */
interface Place {
  readonly store: SuspensionStore;
  readonly serverRun: string;
}

/**
 * Idle shells that have been saved and closed. A `target` is a pane's old id (`%3` or `3`), a name or a key.
 * A file that cannot be read gives a `warning` event.
 *
 * ```ts
 * const { key } = await tmux.suspensions.suspend(pane);
 * const restored = await tmux.suspensions.restore(key);
 * ```
 */
export class Suspensions {
  readonly #tmux: ShellServer<Pane>;
  readonly #engine: Engine;
  readonly #mutex = new Mutex();

  /** @internal */
  constructor(tmux: ShellServer<Pane>, engine: Engine) {
    this.#tmux = tmux;
    this.#engine = engine;
  }

  /**
   * Rejects with `PANE_BUSY` unless the pane is a shell at an empty prompt, with no jobs.
   * @example
   * const { key } = await tmux.suspensions.suspend(pane);
   */
  suspend(pane: Pane): Promise<Suspension> {
    return this.#exclusively((place) => this.#suspend(place, pane, async () => false));
  }

  /** Oldest first. */
  list(): Promise<Suspension[]> {
    return this.#exclusively(async (place) => (await this.#all(place)).map((saved) => summary(saved, place)));
  }

  /** The shell, if it is suspended now. It waits for any that is being suspended or restored. */
  find(target: string): Promise<Suspension | undefined> {
    return this.#exclusively(async (place) => {
      const saved = await this.#find(place, target);
      return saved && summary(saved, place);
    });
  }

  /** Its scrollback and last screen, as `pane.history` gave them. */
  read(target: string, { lines, ansi = false }: HistoryOptions = {}): Promise<string> {
    return this.#exclusively(async (place) => {
      const styled = await place.store.scrollback(await this.#require(place, target));
      const all = (ansi ? styled : stripVTControlCharacters(styled)).split('\n');
      const kept = all.slice(Math.max(0, all.length - (lines ?? all.length)));
      return kept.map((line) => line.trimEnd()).join('\n');
    });
  }

  /**
   * A new pane with its name, directory, variables and scrollback. Callers that race get the same one.
   * @example
   * const pane = await tmux.suspensions.restore('work');
   */
  restore(target: string): Promise<Pane> {
    return this.#exclusively(async (place) => {
      const saved = await this.#find(place, target);
      const pane = saved ? await this.#restore(place, saved) : await this.#restored(target);
      if (!pane) throw notSuspended(target);
      return pane;
    });
  }

  /** The live pane that an old id or key now stands for. */
  resolve(target: string): Promise<Pane | undefined> {
    return this.#mutex.drained().then(() => this.#successor(target));
  }

  /** Forgets a suspended shell, with its variables and scrollback. */
  discard(target: string): Promise<void> {
    return this.#exclusively(async (place) => {
      this.#engine.assertWritable('discard a suspended shell');
      const saved = await this.#require(place, target);
      await closeUnfinished(this.#tmux, saved, true);
      await place.store.remove(saved);
    });
  }

  /**
   * Suspends each shell that has been idle and silent for `quietMs`, until the returned function is called.
   * It spares one that a person is looking at or has scrolled, and the last pane of a session.
   */
  suspendWhenQuiet(quietMs: number, onSuspend?: (suspension: Suspension) => void): () => void {
    const watch = new QuietWatch(this.#tmux, quietMs, (pane) =>
      this.#exclusively((place) => this.#suspend(place, pane, () => mustStay(this.#tmux, pane)))
        .then((suspension) => onSuspend?.(suspension))
        .catch((error: PanewireError) => {
          if (error.code !== 'PANE_BUSY' && error.code !== 'PANE_GONE') this.#engine.warn(error.message);
        }),
    );
    return () => watch.stop();
  }

  async #suspend(place: Place, pane: Pane, spared: () => Promise<boolean>): Promise<Suspension> {
    this.#engine.assertWritable('suspend a shell');
    if (await spared()) throw refusal(pane, 'it is in use');
    const { saved, scrollback } = await capture(this.#tmux, this.#server(), pane, place.serverRun);
    // An earlier suspend of this pane may have been cut short, and its record would come to light when the pane closes.
    for (const earlier of await place.store.list(ignore))
      if (earlier.serverRun === saved.serverRun && earlier.aliases[0] === pane.id)
        await place.store.remove(earlier);
    await place.store.save(saved, scrollback);
    try {
      // Someone may have begun to use the shell while it was being saved.
      await assertIdleShell(pane);
      if (await spared()) throw refusal(pane, 'it is in use');
      await pane.kill();
    } catch (error) {
      // Without a connection, nobody knows whether the pane has closed.
      if ((error as PanewireError).code !== 'DISCONNECTED') await place.store.remove(saved);
      throw error;
    }
    return summary(saved, place);
  }

  async #restore(place: Place, saved: SavedShell): Promise<Pane> {
    // The last line is the old prompt, and a new one takes its place.
    const scrollback = (await place.store.scrollback(saved)).replace(/(^|\n)[^\n]*$/, '');
    const session = this.#neighbour(place, saved)?.window.sessions[0]?.name ?? saved.session;
    const failure = await withTemporaryName(saved, async (name) => {
      const opened = await restoreShell(this.#tmux, this.#server(), { ...saved, name, session }, scrollback);
      await markSuccessor(this.#tmux, opened, saved, saved.serverRun === place.serverRun);
    }).catch((error) => error);
    // Another process may have restored the same shell first, and then has closed our pane.
    await this.#tmux.sync();
    const pane = await this.#successor(saved.key);
    if (!pane)
      throw failure ?? new PanewireError('PANE_GONE', `The shell ${saved.key} ended as it was restored.`);
    await this.#finishRestore(place, saved, pane);
    return pane;
  }

  async #finishRestore(place: Place, saved: SavedShell, pane: Pane): Promise<void> {
    await takePlace(this.#tmux, pane, saved, this.#neighbour(place, saved));
    await closeUnfinished(this.#tmux, saved, true);
    await place.store.remove(saved).catch((error) => {
      this.#engine.warn(`The saved copy of pane ${pane.id} could not be deleted: ${messageOf(error)}`, error);
    });
  }

  /** The active pane of the window that the shell was in, if that is still open. */
  #neighbour({ serverRun }: Place, saved: SavedShell): Pane | undefined {
    if (saved.serverRun !== serverRun) return undefined;
    return this.#tmux.panes.find(({ window }) => window.id === saved.windowId)?.window.activePane;
  }

  async #restored(target: string): Promise<Pane | undefined> {
    const marked = await successors(this.#tmux);
    return (await this.#successor(target)) ?? [...marked.keys()].find(({ window }) => window.name === target);
  }

  async #successor(target: string): Promise<Pane | undefined> {
    const marked = [...(await successors(this.#tmux))];
    return marked.find(([, aliases]) => aliases.includes(asPaneId(target)))?.[0];
  }

  /** The shells that are suspended. On the way, it tidies up after suspends and restores that were cut short. */
  async #all(place: Place): Promise<SavedShell[]> {
    const records = await place.store.list((problem) => this.#engine.warn(problem.message));
    if (records.length === 0) return [];
    await this.#tmux.sync();
    const marked = [...(await successors(this.#tmux))];
    const suspended: SavedShell[] = [];
    for (const saved of records) {
      const successor = marked.find(([, aliases]) => aliases.includes(saved.key))?.[0];
      const neverClosed = saved.serverRun === place.serverRun && this.#tmux.pane(saved.aliases[0]);
      // Tidying can wait: this connection may be read-only, and so may the disk.
      if (successor) await this.#finishRestore(place, saved, successor).catch(ignore);
      else if (!neverClosed) {
        await closeUnfinished(this.#tmux, saved, false);
        suspended.push(saved);
      } else if (Date.now() - saved.suspendedAt > LONGEST_SUSPEND_MS)
        await place.store.remove(saved).catch(ignore);
    }
    return suspended;
  }

  async #find(place: Place, target: string): Promise<SavedShell | undefined> {
    const all = await this.#all(place);
    const id = asPaneId(target);
    const known = ({ key, aliases, serverRun }: SavedShell): boolean =>
      key === id || (aliases.includes(id) && (serverRun === place.serverRun || !id.startsWith('%')));
    return all.find(known) ?? all.findLast(({ name }) => name === target);
  }

  async #require(place: Place, target: string): Promise<SavedShell> {
    const saved = await this.#find(place, target);
    if (!saved) throw notSuspended(target);
    return saved;
  }

  #server(): Server {
    if (this.#engine.server) return this.#engine.server;
    const message =
      'Suspending keeps files beside tmux, which a transport cannot reach. Connect with ssh or via.';
    throw new PanewireError('INVALID_ARGUMENT', message);
  }

  #exclusively<T>(work: (place: Place) => Promise<T>): Promise<T> {
    return this.#mutex.run(async () => work(await this.#place()));
  }

  /** Asked each time, as the server may have restarted. */
  async #place(): Promise<Place> {
    const [serverRun = '', socket = '', host = ''] = await this.#tmux.command(
      unaliased('display-message'),
      '-p',
      '#{pid}-#{start_time}\n#{socket_path}\n#{host}',
    );
    return { store: new SuspensionStore(`${host}:${socket}`), serverRun };
  }
}

function asPaneId(target: string): string {
  return /^\d+$/.test(target) ? `%${target}` : target;
}

function notSuspended(target: string): PanewireError {
  return new PanewireError('NOT_FOUND', `There is no suspended shell ${target}.`);
}

/**
 * The shells that were suspended on a socket of this machine, oldest first. It needs no tmux server, and so
 * gives no `paneId`.
 */
export async function storedSuspensions(socketPath: string): Promise<Suspension[]> {
  const store = new SuspensionStore(`${hostname()}:${socketPath}`);
  return (await store.list(ignore)).map((saved) => summary(saved, { store, serverRun: '' }));
}

function summary(saved: SavedShell, { serverRun }: Place): Suspension {
  const { key, name, session, cwd, suspendedAt, options = {} } = saved;
  const paneId = saved.serverRun === serverRun ? saved.aliases[0] : undefined;
  const envNames = Object.keys(saved.variables);
  return { key, paneId, name, session, shell: saved.argv[0], cwd, envNames, suspendedAt, options };
}
