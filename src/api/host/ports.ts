import { PanewireError } from '../../common/errors.ts';
import { readScript, withValues } from '../../common/script-file.ts';
import type { Server } from '../../control/server/server.ts';

const PORTS = readScript(new URL('./ports.sh', import.meta.url));

/** The TCP ports on which the processes of the pane with this pid listen, in ascending order. */
export async function listeningPorts(server: Server | undefined, panePid: number): Promise<number[]> {
  if (!server) {
    const message =
      "Ports are read on tmux's machine, which a transport cannot reach. Connect with ssh or via.";
    throw new PanewireError('INVALID_ARGUMENT', message);
  }
  const lines = (await server.shell.run(withValues(PORTS, { pane_pid: panePid }))).trim().split('\n');
  const last = lines.pop();
  if (last !== 'done')
    throw new PanewireError(
      'COMMAND_FAILED',
      `Listing ports needs /proc or ${last || 'lsof'} on tmux's machine.`,
    );
  return [...new Set(lines.map(Number))].filter((port) => port > 0).sort((a, b) => a - b);
}
