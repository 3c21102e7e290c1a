import { createHash } from 'node:crypto';
import { realpath } from 'node:fs/promises';
import { basename } from 'node:path';
import { Mutex } from '../../common/mutex.ts';
import { unaliased } from '../../control/protocol/command-names.ts';
import type { Pane, SpawnOptions, Tmux } from '../../index.ts';
import { hasName } from '../targets/lookup.ts';
import type { Scope } from '../targets/scope.ts';
import type { ShellSetup } from './shell-setup.ts';

type Place = Pick<SpawnOptions, 'cwd' | 'env' | 'umask'>;

/** The pane option that holds a hash of the directory. tmux keeps it, so that the pane is found again after the service has ended. */
const OPTION = '@panewire-project';
/** Programs cut their tables and lines to the terminal's width. */
const COLS = 200;

/** One shell pane for each project directory, shared by everyone who works there. */
export class Projects {
  readonly #remote: boolean;
  readonly #shellSetup: ShellSetup;
  readonly #mutex = new Mutex();

  constructor(remote: boolean, shellSetup: ShellSetup) {
    this.#shellSetup = shellSetup;
    this.#remote = remote;
  }

  /** A confined caller does not share a pane that is outside its scope, and so gets another. */
  async find(tmux: Tmux, directory: string | undefined, scope: Scope): Promise<Pane | undefined> {
    const mark = await this.#markFor(directory);
    const lines = await tmux.command(unaliased('list-panes'), '-a', '-F', `#{pane_id} #{${OPTION}}`);
    const ids = lines.filter((line) => line.endsWith(` ${mark}`)).map((line) => line.split(' ')[0] ?? '');
    return (await scope.panes(tmux)).find(({ id }) => ids.includes(id));
  }

  /** Calls take turns, or parallel callers would each open a pane. */
  open(tmux: Tmux, place: Place, scope: Scope): Promise<Pane> {
    return this.#mutex.run(() => this.#findOrOpen(tmux, place, scope));
  }

  async #findOrOpen(tmux: Tmux, place: Place, scope: Scope): Promise<Pane> {
    const { cwd, env } = place;
    const found = await this.find(tmux, cwd, scope);
    await found?.watch({ shallow: true });
    if (found && found.activity.state !== 'exited') return found;

    const pane =
      found ??
      (await tmux.spawn(undefined, {
        ...place,
        name: freeName(tmux, cwd),
        cols: COLS,
        session: scope.session,
      }));
    await pane.watch();
    if (found) await found.respawn(place);
    else {
      await tmux.command(unaliased('set-option'), '-p', '-t', pane.id, OPTION, await this.#markFor(cwd));
      await scope.claim(tmux, pane.id);
    }
    await this.#shellSetup.start(pane, { path: env?.PATH, noPager: true });
    return pane;
  }

  async #markFor(directory = ''): Promise<string> {
    const path = this.#remote ? directory : await realpath(directory).catch(() => directory);
    return createHash('sha256').update(path).digest('hex');
  }
}

function freeName(tmux: Tmux, directory = ''): string {
  const base = basename(directory).replace(/\p{Cc}/gu, '?') || 'home';
  for (let number = 1; ; number++) {
    const name = number === 1 ? base : `${base}-${number}`;
    if (!tmux.windows.some((window) => hasName(window, name))) return name;
  }
}
