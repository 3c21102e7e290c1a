// A login shell's start-up files may reset PATH and choose a pager. So what the caller needs is set at the
// shell's first prompt, by a command that leaves nothing on the screen or in the history.

import { NO_PAGER } from '../../common/pager.ts';
import { ignore } from '../../common/timing.ts';
import { quotePosix } from '../../common/words.ts';
import type { Pane } from '../../index.ts';

/** A shell that takes longer to start is left as it is. */
const LONGEST_START_MS = 10_000;
const SYSTEM_FOLDER = /^(\/usr(\/local)?)?\/(s?bin|games)\/?$/;

interface Settings {
  /** The caller's `PATH`. */
  path?: string;
  noPager?: boolean;
}

export class ShellSetup {
  readonly #setups = new WeakMap<Pane, Promise<void>>();
  readonly #typing = new WeakSet<Pane>();

  /** Resolves once the shell is set up, or cannot be: it asks something, is slow, or is of an unknown kind. */
  start(pane: Pane, settings: Settings): Promise<void> {
    const setup = this.#setUp(pane, exportCommand(settings))
      .catch(ignore)
      .then(() => {
        this.#typing.delete(pane);
        this.#setups.delete(pane);
      });
    this.#setups.set(pane, setup);
    return setup;
  }

  /** What input must wait for, if anything. */
  pending(pane: Pane): Promise<void> | undefined {
    return this.#setups.get(pane);
  }

  /** What a reader must wait for, if anything, so as not to see the command being typed. */
  typing(pane: Pane): Promise<void> | undefined {
    return this.#typing.has(pane) ? this.#setups.get(pane) : undefined;
  }

  async #setUp(pane: Pane, command: string | undefined): Promise<void> {
    if (command === undefined) return;
    const options = { timeout: LONGEST_START_MS };
    if ((await pane.waitForIdle(options)).state !== 'idle') return;
    this.#typing.add(pane);
    await pane.run(command, { ...options, hidden: true });
    await pane.waitForIdle(options);
    pane.acknowledge();
  }
}

/** A command for bash, zsh, dash and fish alike; nothing if there is nothing to set. */
function exportCommand({ path = '', noPager }: Settings): string | undefined {
  const pagers = noPager ? Object.entries(NO_PAGER).map(([name, value]) => `${name}=${value}`) : [];
  const words = [...pathAssignment(path), ...pagers];
  return words.length > 0 ? `export ${words.join(' ')}` : undefined;
}

/**
 * The folders that the caller puts before the system's, such as a virtualenv, go before the shell's own, and
 * its other ones after. The system's are left out: put first, they would hide what the start-up files added.
 */
function pathAssignment(path: string): string[] {
  // fish and the other shells read a backslash in quotes differently.
  const folders = path.split(':').filter((folder) => folder.startsWith('/') && !folder.includes('\\'));
  const firstOfSystem = folders.findIndex((folder) => SYSTEM_FOLDER.test(folder));
  const before = firstOfSystem < 0 ? folders : folders.slice(0, firstOfSystem);
  const after = folders.slice(before.length).filter((folder) => !SYSTEM_FOLDER.test(folder));
  if (before.length + after.length === 0) return [];
  return [`PATH=${[...before.map(quotePosix), '"$PATH"', ...after.map(quotePosix)].join(':')}`];
}
