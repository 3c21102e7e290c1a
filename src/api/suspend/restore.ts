import { posix } from 'node:path';
import { PanewireError } from '../../common/errors.ts';
import { ignore } from '../../common/timing.ts';
import { quoteFish, quotePosix } from '../../common/words.ts';
import { unaliased } from '../../control/protocol/command-names.ts';
import type { Server } from '../../control/server/server.ts';
import type { ShellPane, ShellServer } from './context.ts';
import { withScratch } from './scratch.ts';
import { readShellState, type ShellState } from './shell-state.ts';
import type { SavedShell } from './store.ts';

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

/** Clears the screen and the scrollback, which by now hold only what the start-up files printed. */
const CLEAR = '\x1b[H\x1b[2J\x1b[3J';

const START_TIMEOUT_MS = 60_000;

/** Opens a shell like the saved one, in a new window. */
export async function restoreShell<Pane extends ShellPane>(
  tmux: ShellServer<Pane>,
  server: Server,
  saved: SavedShell,
  scrollback: string,
): Promise<Pane> {
  const pane = await openShell(tmux, saved);
  try {
    await pane.waitForIdle({ timeout: START_TIMEOUT_MS });
    // The shell's start-up files have run by now, so they cannot undo what is restored.
    await withScratch(server, async (scratch) => {
      const fresh = await readShellState(pane, scratch);
      const dialect = posix.basename(saved.argv[0]) === 'fish' ? FISH : POSIX;
      const script = await scratch.write('restore', restoreScript(dialect, saved, fresh));
      const screen = await scratch.write('scrollback', CLEAR + scrollback + (scrollback && '\n'));
      const show = `/bin/sh -c 'command -p cat "$0"' ${dialect.quote(screen)}`;
      // Errors and traces would show values.
      const source = `${dialect.source} ${dialect.quote(script)} >/dev/null 2>&1`;
      const { exitCode } = await pane.run(`${source} && ${show}`, {
        timeout: START_TIMEOUT_MS,
        maxOutput: 1024,
        hidden: true,
      });
      if (exitCode !== 0)
        throw new PanewireError(
          'COMMAND_FAILED',
          `The shell ${saved.key} stays suspended: restoring it ended with status ${exitCode}.`,
        );
    });
    await pane.waitForIdle({ timeout: START_TIMEOUT_MS });
    return pane;
  } catch (error) {
    await pane.kill().catch(ignore);
    throw error;
  }
}

async function openShell<Pane extends ShellPane>(tmux: ShellServer<Pane>, saved: SavedShell): Promise<Pane> {
  const { argv, name, session, size, variables } = saved;
  const env = Object.fromEntries(Object.entries(variables).filter(([key]) => !ASSIGNABLE.test(key)));
  const command = await commandFor(tmux, argv);
  // A directory that has been deleted gives way to the nearest one above it.
  for (let cwd = saved.cwd; ; cwd = posix.dirname(cwd)) {
    try {
      return await tmux.spawn(command, { name, session, cwd, env, ...size });
    } catch (error) {
      const missing = error instanceof PanewireError && error.reason === 'no-directory';
      if (!missing || cwd === posix.dirname(cwd)) throw error;
    }
  }
}

/** No command if the saved shell is tmux's default, so that the pane starts like any other. */
async function commandFor(
  tmux: ShellServer,
  argv: SavedShell['argv'],
): Promise<readonly string[] | undefined> {
  const [usual] = await tmux.command(
    unaliased('display-message'),
    '-p',
    '#{b:default-shell} -l#{default-command}',
  );
  return [posix.basename(argv[0]), ...argv.slice(1)].join(' ') === usual ? undefined : argv;
}

function restoreScript({ quote, assign, unset }: Dialect, saved: SavedShell, fresh: ShellState): string {
  const assignable = (variables: object): [string, string][] =>
    Object.entries(variables).filter(([name]) => ASSIGNABLE.test(name));
  const removed = assignable(fresh.variables).filter(([name]) => !Object.hasOwn(saved.variables, name));
  const changed = assignable(saved.variables).filter(([name, value]) => fresh.variables[name] !== value);
  return [
    // Start-up files may have gone elsewhere.
    fresh.cwd === saved.cwd ? '' : `cd ${quote(saved.cwd)}`,
    ...changed.map(([name, value]) => assign(name, quote(value))),
    ...removed.map(([name]) => `${unset} ${name}`),
    saved.umask && saved.umask !== fresh.umask ? `umask ${saved.umask}` : '',
    'true\n',
  ].join('\n');
}
