import { posix } from 'node:path';
import { ignore } from '../../common/timing.ts';
import { quoteFish, quotePosix } from '../../common/words.ts';
import { type Pane, PanewireError, type Tmux } from '../../index.ts';
import type { SavedShell } from './store.ts';
import { type Survey, withSurvey } from './survey.ts';
import { writeText } from './tmux-files.ts';

/** How one family of shells writes what restoring needs. */
interface Dialect {
  quote(text: string): string;
  assign(name: string, word: string): string;
  unset: string;
  source: string;
}

const POSIX: Dialect = {
  quote: quotePosix,
  // A read-only variable would otherwise end the script.
  assign: (name, word) => `(export ${name}=${word}) && export ${name}=${word}`,
  unset: 'unset',
  source: '.',
};

const FISH: Dialect = {
  quote: quoteFish,
  assign: (name, word) => `set -gx ${name} ${word}`,
  unset: 'set -eg',
  source: 'source',
};

/** Other names, such as those of bash's exported functions, can only be inherited. */
const ASSIGNABLE = /^[A-Za-z_]\w*$/;

/** Clears the screen and the scrollback, which by now hold only our own commands. */
const CLEAR = '\x1b[H\x1b[2J\x1b[3J';

const START_TIMEOUT_MS = 60_000;

/** Opens a shell like the saved one: in its old window if that is still there, or else in a new one. */
export async function revive(
  tmux: Tmux,
  saved: SavedShell,
  scrollback: string,
  neighbour: Pane | undefined,
): Promise<Pane> {
  const pane = await openShell(tmux, saved, neighbour);
  try {
    await pane.waitForIdle({ timeout: START_TIMEOUT_MS });
    // Its start-up files have run by now, so they cannot undo what is restored.
    await withSurvey(tmux, pane, async (fresh) => {
      const dialect = posix.basename(saved.argv[0]) === 'fish' ? FISH : POSIX;
      const [script, screen] = [`${fresh.scratch}/restore`, `${fresh.scratch}/scrollback`];
      await writeText(tmux, script, restoreScript(dialect, saved, fresh));
      await writeText(tmux, screen, CLEAR + scrollback + (scrollback && '\n'));
      const show = `/bin/sh -c 'command -p cat "$0"' ${dialect.quote(screen)}`;
      // Errors and traces would show values.
      const source = `${dialect.source} ${dialect.quote(script)} >/dev/null 2>&1`;
      await pane.run(`${source}; ${show}`, { timeout: START_TIMEOUT_MS, maxOutput: 1024 });
    });
    await pane.waitForIdle({ timeout: START_TIMEOUT_MS });
    return pane;
  } catch (error) {
    await pane.kill().catch(ignore);
    throw error;
  }
}

async function openShell(tmux: Tmux, saved: SavedShell, neighbour: Pane | undefined): Promise<Pane> {
  const { argv, name, session, size, variables } = saved;
  const env = Object.fromEntries(Object.entries(variables).filter(([key]) => !ASSIGNABLE.test(key)));
  const open = async (cwd: string): Promise<Pane> => {
    // The window may have no room left.
    const split = await neighbour?.split({ command: argv, cwd, env }).catch(ignore);
    return split ?? tmux.spawn(await commandFor(tmux, argv), { name, session, cwd, env, ...size });
  };
  // A directory that has been deleted gives way to the nearest one above it.
  for (let cwd = saved.cwd; ; cwd = posix.dirname(cwd)) {
    try {
      return await open(cwd);
    } catch (error) {
      const missing = error instanceof PanewireError && /^cwd .* is not a directory/s.test(error.message);
      if (!missing || cwd === posix.dirname(cwd)) throw error;
    }
  }
}

/** tmux's own shell is asked for as such, so that the pane is like any other. */
async function commandFor(tmux: Tmux, argv: SavedShell['argv']): Promise<readonly string[] | undefined> {
  const [usual] = await tmux.command('display-message', '-p', '#{b:default-shell} -l#{default-command}');
  return [posix.basename(argv[0]), ...argv.slice(1)].join(' ') === usual ? undefined : argv;
}

function restoreScript({ quote, assign, unset }: Dialect, saved: SavedShell, fresh: Survey): string {
  const assignable = (variables: object): [string, string][] =>
    Object.entries(variables).filter(([name]) => ASSIGNABLE.test(name));
  const removed = assignable(fresh.variables).filter(([name]) => !Object.hasOwn(saved.variables, name));
  const changed = assignable(saved.variables).filter(([name, value]) => fresh.variables[name] !== value);
  return [
    // Start-up files may have gone elsewhere.
    fresh.cwd === saved.cwd ? '' : `cd ${quote(saved.cwd)}`,
    ...changed.map(([name, value]) => assign(name, quote(value))),
    ...removed.map(([name]) => `${unset} ${name}`),
    'true\n',
  ].join('\n');
}
