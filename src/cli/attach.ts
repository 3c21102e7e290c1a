import { spawn } from 'node:child_process';
import { quoteShell } from '../common/words.ts';
import { enclosingServer } from '../service/address.ts';
import { Failure } from '../service/protocol.ts';
import { EXIT, type Invocation, usage } from './invocation.ts';

/** Gives this terminal to tmux, and resolves to tmux's exit status. */
export async function attach(
  cli: Invocation,
  target: string | undefined,
  readOnly: boolean,
): Promise<number> {
  const { id, socketPath = '' } = await cli.call('locate', { target });
  cli.close();
  if (!process.stdin.isTTY) throw usage('attach needs a terminal. To see a pane from a script, use read.');

  const { ssh } = cli.target;
  const inside = !ssh && enclosingServer(process.env) === cli.address.server;
  if (inside && (readOnly || !id))
    throw usage(
      'You are inside this tmux already. Name a session or a pane to switch to, without --read-only.',
    );
  const command = inside ? ['switch-client'] : ['attach-session', ...(readOnly ? ['-r'] : [])];
  const args = ['-S', socketPath, ...command, ...(id ? ['-t', id] : [])];

  if (ssh) return handOver('ssh', ['-t', '--', ssh, ['tmux', ...args].map(quoteShell).join(' ')]);
  return handOver(process.env.PANEWIRE_TMUX || 'tmux', args);
}

function handOver(file: string, args: string[]): Promise<number> {
  return new Promise((resolve, reject) => {
    spawn(file, args, { stdio: 'inherit' })
      .on('error', (error) =>
        reject(new Failure('CONNECT_FAILED', `Could not run ${file}: ${error.message}`)),
      )
      .on('exit', (status) => resolve(status ?? EXIT.failure));
  });
}
