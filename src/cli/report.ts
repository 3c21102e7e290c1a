import { writeFileSync } from 'node:fs';
import { enclosingServer } from '../service/rpc/address.ts';
import { Failure } from '../service/rpc/protocol.ts';
import type { Invocation } from './invocation.ts';
import { usage } from './options.ts';

const STATES = ['busy', 'waiting', 'idle'] as const;

/** `panewire report`. A hook's output may go to its agent's model, so this prints nothing. */
export async function report(
  cli: Invocation,
  given: string,
  { prompt, pane = ownPane(cli) }: { prompt?: string; pane?: string },
): Promise<void> {
  const state = STATES.find((each) => each === given);
  if (!state) throw usage(`Report busy, waiting or idle, not ${JSON.stringify(given)}.`);
  if (prompt !== undefined && state !== 'waiting') throw usage('--prompt goes with waiting.');
  if (pane !== undefined) return cli.show(await cli.call('report', { pane, state, prompt }));

  // Inside ssh or a container, only the terminal leads back to the pane.
  try {
    writeFileSync('/dev/tty', `\x1b]7771;${state};${(prompt ?? '').replace(/\p{Cc}/gu, ' ')}\x07`);
  } catch {
    throw new Failure('NOT_FOUND', 'This runs in no tmux pane and has no terminal. Name a pane with --pane.');
  }
  await cli.show({});
}

function ownPane({ address }: Invocation): string | undefined {
  return enclosingServer(process.env) === address.server ? process.env.TMUX_PANE : undefined;
}
