import { posix } from 'node:path';
import type { Engine } from './engine.ts';
import type { LivePane, PaneContext } from './pane-context.ts';
import type { PaneDriver } from './pane-driver.ts';
import { type SpawnOptions, withPlaceholder } from './placeholder.ts';
import { assertProgram, envFlags, newToken, type Program, supervised } from './program.ts';

export type { SpawnOptions };

type BeforeStart = (pane: PaneContext, live: LivePane) => void;

export type Launch = (
  command: Program | undefined,
  options: SpawnOptions,
  beforeStart?: BeforeStart,
) => Promise<PaneContext>;

/** How long a finished program's pane waits for us: briefly, unless a caller depends on every byte. */
const LINGER_MS = 1000;
const EXACT_LINGER_MS = 10_000;

export async function launch(
  engine: Engine,
  program: Program | undefined,
  options: SpawnOptions,
  beforeStart?: BeforeStart,
): Promise<PaneDriver> {
  engine.assertWritable('spawn');
  assertProgram(program);
  const env = envFlags(options.env);
  // Left to tmux, the window would end up named after the supervisor.
  const name =
    options.name ??
    (program &&
      posix.basename(
        String(program)
          .trim()
          .split(/[\s,\p{Cc}]/u)[0] ?? '',
      ));

  return withPlaceholder(engine, { ...options, name }, ({ pane, live, shell, defaultCommand, replace }) => {
    const usual = defaultCommand ? [defaultCommand] : [shell, '-l'];
    const words = program
      ? superviseIn(pane, program, shell, beforeStart ? EXACT_LINGER_MS : LINGER_MS)
      : usual;
    beforeStart?.(pane, live);
    return replace(['respawn-pane', '-k', '-t', pane.id, ...env, '--', ...words]);
  });
}

/** The words that run the program in this pane under a supervisor that the pane will recognise. */
export function superviseIn(
  pane: PaneDriver,
  program: Program,
  shell: string,
  lingerMs = LINGER_MS,
): string[] {
  pane.lifecycle.token = newToken();
  return supervised(
    typeof program === 'string' ? [shell, '-c', program] : program,
    pane.lifecycle.token,
    lingerMs,
  );
}
