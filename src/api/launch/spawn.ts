import { posix } from 'node:path';
import { programWords } from '../../common/words.ts';
import { hasQuirk } from '../../control/protocol/quirks.ts';
import type { LivePane, PaneContext } from '../context.ts';
import type { Engine } from '../engine/engine.ts';
import type { PaneDriver } from '../engine/pane-driver.ts';
import { respawner, usualWords, type WindowOptions, withPlaceholder } from './placeholder.ts';
import { assertProgram, mustLeadSession, newToken, type Program, supervised } from './program.ts';

type BeforeStart = (pane: PaneContext, live: LivePane) => void;

export type Launch = (
  command: Program | undefined,
  options: WindowOptions,
  beforeStart?: BeforeStart,
) => Promise<PaneContext>;

/** How long a finished program's pane waits for us: briefly, unless a caller depends on every byte. */
const LINGER_MS = 1000;
const EXACT_LINGER_MS = 10_000;

export async function launch(
  engine: Engine,
  program: Program | undefined,
  options: WindowOptions,
  beforeStart?: BeforeStart,
): Promise<PaneDriver> {
  engine.assertWritable('spawn');
  assertProgram(program);
  const respawn = respawner(options);
  // Left to tmux, the window would end up named after the supervisor.
  const defaultName =
    program &&
    posix.basename(
      String(program)
        .trim()
        .split(/[\s,\p{Cc}]/u)[0] ?? '',
    );
  // A caller that follows the program from its start wants the window for that program alone.
  const exact = beforeStart !== undefined;

  return withPlaceholder(engine, { ...options, defaultName, mayShare: !exact }, (placeholder) => {
    const { pane, live, shell, replace } = placeholder;
    const words = program ? wordsFor(pane, program, shell, { exact }) : usualWords(placeholder);
    beforeStart?.(pane, live);
    return replace(respawn(pane.id, words));
  });
}

/** The words that run the program in a watched pane, which will recognise their supervisor. */
export function wordsFor(
  pane: PaneDriver,
  program: Program,
  shell: string,
  { exact = false } = {},
): readonly string[] {
  // Where no dead pane can be kept, only the supervisor can tell the status.
  if (!exact && mustLeadSession(program) && !hasQuirk(pane.version, 'crashesKeepingDeadPane'))
    return programWords(typeof program === 'string' ? `exec ${program}` : program);
  pane.lifecycle.token = newToken();
  return supervised(
    typeof program === 'string' ? [shell, '-c', program] : program,
    pane.lifecycle.token,
    exact ? EXACT_LINGER_MS : LINGER_MS,
  );
}
