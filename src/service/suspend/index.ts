import { stripVTControlCharacters } from 'node:util';
import { ignore } from '../../common/timing.ts';
import { type HistoryOptions, type Pane, PanewireError, type Tmux } from '../../index.ts';
import { asId } from '../lookup.ts';
import { ALIASES_OPTION, capture } from './capture.ts';
import { mustStay, QuietWatch } from './quiet.ts';
import { assertIdleShell, refusal } from './readiness.ts';
import { revive } from './revive.ts';
import { type SavedShell, SuspensionStore } from './store.ts';

/** A suspended shell, without its variables' values. */
export interface Suspension {
  /** Reaches it always, also after tmux has restarted. */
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
}

interface Place {
  readonly store: SuspensionStore;
  readonly serverRun: string;
}

/** Idle shells that have been saved and closed. A `target` is a pane's old id (`%3` or `3`), a name or a key. */
export class Suspensions {
  readonly #tmux: Tmux;
  readonly #warn: (message: string) => void;
  #turn: Promise<unknown> = Promise.resolve();

  /** `onWarning` hears of files that cannot be read, and of failures that no caller is waiting for. */
  constructor(tmux: Tmux, onWarning: (message: string) => void = () => undefined) {
    this.#tmux = tmux;
    this.#warn = onWarning;
  }

  /** Rejects with `PANE_BUSY` unless the pane is a shell at an empty prompt, with no jobs. */
  suspend(pane: Pane): Promise<Suspension> {
    return this.#inTurn((place) => this.#suspend(place, pane, async () => false));
  }

  /** Oldest first. */
  list(): Promise<Suspension[]> {
    return this.#inTurn(async (place) => (await this.#all(place)).map((saved) => summary(saved, place)));
  }

  /** The shell, if it is suspended now. It waits for any that is being suspended or restored. */
  find(target: string): Promise<Suspension | undefined> {
    return this.#inTurn(async (place) => {
      const saved = await this.#find(place, target);
      return saved && summary(saved, place);
    });
  }

  /** Its scrollback and last screen, as `pane.history` gave them. */
  read(target: string, { lines, ansi = false }: HistoryOptions = {}): Promise<string> {
    return this.#inTurn(async (place) => {
      const styled = await place.store.scrollback(await this.#require(place, target));
      const all = (ansi ? styled : stripVTControlCharacters(styled)).split('\n');
      const kept = all.slice(Math.max(0, all.length - (lines ?? all.length)));
      return kept.map((line) => line.trimEnd()).join('\n');
    });
  }

  /** A new pane with its name, directory, variables and scrollback. Callers that race get the same one. */
  restore(target: string): Promise<Pane> {
    return this.#inTurn(async (place) => {
      const saved = await this.#find(place, target);
      const pane = saved ? await this.#restore(place, saved) : await this.#restored(target);
      if (!pane) throw notSuspended(target);
      return pane;
    });
  }

  /** The live pane that an old id or key now stands for. */
  resolve(target: string): Promise<Pane | undefined> {
    return this.#turn.then(() => this.#successor(target));
  }

  /** Forgets a suspended shell, with its variables and scrollback. */
  discard(target: string): Promise<void> {
    return this.#inTurn(async (place) => place.store.remove(await this.#require(place, target)));
  }

  /**
   * Suspends each shell that has been idle and silent for `quietMs`, until the returned function is called.
   * It spares one that a person is looking at or has scrolled, and the last pane of a session.
   */
  suspendWhenQuiet(quietMs: number, onSuspend?: (suspension: Suspension) => void): () => void {
    const watch = new QuietWatch(this.#tmux, quietMs, (pane) =>
      this.#inTurn((place) => this.#suspend(place, pane, () => mustStay(this.#tmux, pane)))
        .then((suspension) => onSuspend?.(suspension))
        .catch((error: PanewireError) => {
          if (error.code !== 'PANE_BUSY' && error.code !== 'PANE_GONE') this.#warn(error.message);
        }),
    );
    return () => watch.stop();
  }

  async #suspend(place: Place, pane: Pane, spared: () => Promise<boolean>): Promise<Suspension> {
    if (await spared()) throw refusal(pane, 'it is in use');
    const { saved, scrollback } = await capture(this.#tmux, pane, place.serverRun);
    await place.store.save(saved, scrollback);
    try {
      // Someone may have come to it while it was being saved.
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

  async #restore({ store, serverRun }: Place, saved: SavedShell): Promise<Pane> {
    const sameRun = saved.serverRun === serverRun;
    const neighbour = sameRun ? this.#tmux.window(saved.windowId)?.activePane : undefined;
    // The last line is the old prompt, and a new one takes its place.
    const scrollback = (await store.scrollback(saved)).replace(/(^|\n)[^\n]*$/, '');
    const pane = await revive(this.#tmux, saved, scrollback, neighbour);
    const aliases = [saved.key, ...saved.aliases.filter((alias) => sameRun || !alias.startsWith('%'))];
    await this.#tmux.command('set-option', '-p', '-t', pane.id, ALIASES_OPTION, aliases.join(' '));
    await store.remove(saved);
    return pane;
  }

  async #restored(target: string): Promise<Pane | undefined> {
    const marked = await this.#aliases();
    return (await this.#successor(target)) ?? [...marked.keys()].find(({ window }) => window.name === target);
  }

  async #successor(target: string): Promise<Pane | undefined> {
    const marked = [...(await this.#aliases())];
    return marked.find(([, aliases]) => aliases.includes(asId('%', target)))?.[0];
  }

  /** Each restored pane, and what it used to be called. */
  async #aliases(): Promise<Map<Pane, string[]>> {
    const filter = ['-f', `#{${ALIASES_OPTION}}`, '-F', `#{pane_id} #{${ALIASES_OPTION}}`];
    const lines = await this.#tmux.command('list-panes', '-a', ...filter);
    return new Map(
      lines.flatMap((line) => {
        const [id = '', ...aliases] = line.split(' ');
        const pane = this.#tmux.pane(id);
        return pane ? [[pane, aliases] as const] : [];
      }),
    );
  }

  #all({ store }: Place): Promise<SavedShell[]> {
    return store.list((problem) => this.#warn(problem.message));
  }

  async #find(place: Place, target: string): Promise<SavedShell | undefined> {
    const all = await this.#all(place);
    const id = asId('%', target);
    const known = ({ key, aliases, serverRun }: SavedShell): boolean =>
      key === id || (aliases.includes(id) && (serverRun === place.serverRun || !id.startsWith('%')));
    return all.find(known) ?? all.findLast(({ name }) => name === target);
  }

  async #require(place: Place, target: string): Promise<SavedShell> {
    const saved = await this.#find(place, target);
    if (!saved) throw notSuspended(target);
    return saved;
  }

  #inTurn<T>(work: (place: Place) => Promise<T>): Promise<T> {
    const result = this.#turn.then(() => this.#place()).then(work);
    this.#turn = result.catch(ignore);
    return result;
  }

  /** Asked each time, as the server may have restarted. */
  async #place(): Promise<Place> {
    const [serverRun = '', socket = '', host = ''] = await this.#tmux.command(
      'display-message',
      '-p',
      '#{pid}-#{start_time}\n#{socket_path}\n#{host}',
    );
    return { store: new SuspensionStore(`${host}:${socket}`), serverRun };
  }
}

function notSuspended(target: string): PanewireError {
  return new PanewireError('NOT_FOUND', `There is no suspended shell ${target}.`);
}

function summary(saved: SavedShell, { serverRun }: Place): Suspension {
  const { key, name, session, cwd, suspendedAt } = saved;
  const paneId = saved.serverRun === serverRun ? saved.aliases[0] : undefined;
  const envNames = Object.keys(saved.variables);
  return { key, paneId, name, session, shell: saved.argv[0], cwd, envNames, suspendedAt };
}
