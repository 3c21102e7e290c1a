import { posix } from 'node:path';
import { programWords } from '../common/words.ts';
import { atLeast } from '../control/version.ts';
import type { Engine } from './engine.ts';
import type { LivePane, PaneContext } from './pane-context.ts';
import type { PaneDriver } from './pane-driver.ts';
import { type SpawnOptions, withPlaceholder } from './placeholder.ts';
import { assertProgram, envFlags, mustLeadSession, newToken, type Program, supervised } from './program.ts';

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
    const words = program ? wordsFor(pane, program, shell, { exact: beforeStart !== undefined }) : usual;
    beforeStart?.(pane, live);
    return replace(['respawn-pane', '-k', '-t', pane.id, ...env, '--', ...words]);
  });
}

/** The words that run the program in a watched pane, which will recognise their supervisor. */
export function wordsFor(
  pane: PaneDriver,
  program: Program,
  shell: string,
  { exact = false } = {},
): readonly string[] {
  // 3.2 keeps no dead pane, so only the supervisor can tell the status there.
  if (!exact && mustLeadSession(program) && atLeast(pane.version, '3.3'))
    return programWords(typeof program === 'string' ? `exec ${program}` : program);
  pane.lifecycle.token = newToken();
  return supervised(
    typeof program === 'string' ? [shell, '-c', program] : program,
    pane.lifecycle.token,
    exact ? EXACT_LINGER_MS : LINGER_MS,
  );
}
