import { createHash } from 'node:crypto';
import { realpath } from 'node:fs/promises';
import { basename } from 'node:path';
import { ignore } from '../common/timing.ts';
import type { Pane, SpawnOptions, Tmux } from '../index.ts';
import { hasName } from './lookup.ts';

/** The mark is kept by tmux, so that the pane is found again after the service has ended. */
const OPTION = '@panewire-project';
/** A shell that takes longer to start is handed over as it is. */
const LONGEST_START_MS = 10_000;

/** One shell pane for each project directory, shared by everyone who works there. */
export class Projects {
  readonly #remote: boolean;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(remote: boolean) {
    this.#remote = remote;
  }

  async find(tmux: Tmux, directory: string | undefined): Promise<Pane | undefined> {
    const mark = await this.#markFor(directory);
    const lines = await tmux.command('list-panes', '-a', '-F', `#{pane_id} #{${OPTION}}`);
    const ids = lines.filter((line) => line.endsWith(` ${mark}`)).map((line) => line.split(' ')[0] ?? '');
    return ids.map((id) => tmux.pane(id)).find(Boolean);
  }

  /** One at a time, or parallel callers would each open their own. */
  open(tmux: Tmux, directory: string | undefined, env: SpawnOptions['env']): Promise<Pane> {
    const opening = this.#turn.then(() => this.#findOrOpen(tmux, directory, env));
    this.#turn = opening.catch(ignore);
    return opening;
  }

  async #findOrOpen(tmux: Tmux, cwd: string | undefined, env: SpawnOptions['env']): Promise<Pane> {
    const found = await this.find(tmux, cwd);
    await found?.watch();
    if (found && found.activity.state !== 'exited') return found;

    const pane = found ?? (await tmux.spawn(undefined, { name: freeName(tmux, cwd), cwd, env }));
    if (found) await found.respawn({ cwd, env });
    else await tmux.command('set-option', '-p', '-t', pane.id, OPTION, await this.#markFor(cwd));
    await pane.waitForIdle({ timeout: LONGEST_START_MS }).catch(ignore);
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
