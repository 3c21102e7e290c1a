import { spawn } from 'node:child_process';
import { enclosingServer, isRemote } from '../service/rpc/address.ts';
import { Failure } from '../service/rpc/protocol.ts';
import { type CommandWords, onHostOf } from './far-side.ts';
import { EXIT, type Invocation } from './invocation.ts';
import { usage } from './options.ts';

/** Gives this terminal to tmux, and resolves to tmux's exit status. */
export async function attach(
  cli: Invocation,
  target: string | undefined,
  readOnly: boolean,
): Promise<number> {
  const { id, socketPath = '', tmuxPath = 'tmux', client } = await cli.call('locate', { target });
  cli.close();
  const run = (...args: string[]): Promise<number> =>
    handOver(
      onHostOf(cli.target, [tmuxPath, '-S', socketPath, ...args, ...(id ? ['-t', id] : [])], {
        terminal: true,
      }),
    );
  if (!process.stdin.isTTY) throw usage('attach needs a terminal. To see a pane from a script, use read.');
  if (isRemote(cli.target) || enclosingServer(process.env) !== cli.address.server)
    return run('attach-session', ...(readOnly ? ['-r'] : []));

  if (readOnly || !id)
    throw usage(
      'You are inside this tmux already. Name a session or a pane to switch to, without --read-only.',
    );
  if (!client)
    throw new Failure('NOT_FOUND', 'Nobody is attached to this tmux, so there is no terminal to switch.');
  // Left to choose, tmux may switch one of panewire's own clients.
  return run('switch-client', '-c', client);
}

function handOver([file, ...args]: CommandWords): Promise<number> {
  return new Promise((resolve, reject) => {
    spawn(file, args, { stdio: 'inherit' })
      .on('error', (error) =>
        reject(new Failure('CONNECT_FAILED', `Could not run ${file}: ${error.message}`)),
      )
      .on('exit', (status) => resolve(status ?? EXIT.failure));
  });
}
