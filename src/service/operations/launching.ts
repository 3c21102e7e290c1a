// What a new program gets from the caller that starts it.

import { NO_PAGER } from '../../common/pager.ts';
import { ignore } from '../../common/timing.ts';
import type { Pane, SpawnOptions } from '../../index.ts';
import { keepSecrets } from '../state/secrets.ts';
import { type Call, directoryFor, environmentFor } from './operation.ts';

interface PlaceParams {
  cwd?: string;
  env?: Record<string, string>;
}

export type Place = Pick<SpawnOptions, 'cwd' | 'env' | 'umask'>;

/** The caller's directory, variables and umask, as if the caller had started the program itself. */
export function placeFor(call: Call, { cwd, env }: PlaceParams): Place {
  const umask = call.workspace.remote ? undefined : call.caller.umask;
  return { cwd: directoryFor(call, cwd), env: environmentFor(call, env), umask };
}

/** The same for a command whose output is the result. Only the call's own `env` can name a pager for it. */
export function commandPlace(call: Call, { cwd, env }: PlaceParams): Place {
  const place = placeFor(call, { cwd });
  const inherited = Object.entries(place.env ?? {}).filter(([name]) => !Object.hasOwn(NO_PAGER, name));
  return { ...place, env: { ...Object.fromEntries(inherited), ...env } };
}

/** Follows the opening of a pane with these parameters: notes its secrets, and gives a shell the caller's tools. */
export async function afterOpening(
  { workspace }: Call,
  pane: Pane,
  { env }: PlaceParams & { command?: unknown },
): Promise<void> {
  workspace.streams.keepAfterInput(pane, { whileBusy: false });
  // The pane may have closed already.
  if (env) await keepSecrets(await workspace.required(), pane, env).catch(ignore);
}
