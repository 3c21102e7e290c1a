// Starts control clients, and ends them safely. No client may leave by an empty line or the end of its input:
// if it is behind on a pane that prints just then, every tmux up to 3.8 can abort ("not enough data").
// SIGKILL and `detach-client` are safe.

import { PanewireError } from '../../common/errors.ts';
import { ignore, settlesWithin } from '../../common/timing.ts';
import type { Wire } from '../connection/wire.ts';
import { unaliased } from '../protocol/command-names.ts';
import { localHost } from './hosts.ts';
import { defineLock } from './lock.ts';
import { Child, type Host, startScript } from './script.ts';
import { shellCode } from './shell-code.ts';

interface ClientCommand {
  /** tmux and the flags that find the server. */
  readonly tmux: readonly [string, ...string[]];
  readonly socketPath: string;
  readonly sessionId: string;
  /** The client's flags, as `attach-session -f` takes them. */
  readonly flags: string;
}

const CLIENT_ENDED = 'panewire-client-ended';
/** `CLIENT_ENDED` comes on standard error, so it can overtake the client's last output, which gets this long. */
const LAST_OUTPUT_MS = 500;

/** Only Node can hand one child's pipes to another: Bun throws, and Deno hangs. */
const CAN_SHARE_PIPES = !process.versions.bun && !process.versions.deno;

export function startClient(host: Host, command: ClientCommand): Wire {
  return host.remote || !CAN_SHARE_PIPES ? startRelayedClient(host, command) : startLocalClient(command);
}

/**
 * A local client's pipes lead straight to this process. A watchdog script shares our ends of them, so that
 * even if this process dies, the client stays attached until the watchdog has the lock and kills it.
 */
function startLocalClient({ tmux, socketPath, sessionId, flags }: ClientCommand): Wire {
  // -E leaves the session's environment as it is.
  const client = new Child([...tmux, '-C', unaliased('attach-session'), '-E', '-f', flags, '-t', sessionId]);
  const { pid, stdin, stdout } = client.process;
  if (pid === undefined) throw new PanewireError('CONNECT_FAILED', `Could not start ${tmux[0]}.`);

  const script = `${defineLock(socketPath)}\n${shellCode('client-watchdog', { client: pid, has_session: unaliased('has-session') }, tmux)}`;
  const watchdog = startScript(localHost, script, ['pipe', 'ignore', 'ignore', stdin, stdout]);
  // Node stops reading a stream that it hands to a child.
  stdout.resume();

  let closing = false;
  client.process.once('exit', () => {
    if (!closing) watchdog.kill();
  });
  // A stopped or busy server keeps the client's pipes open after the client itself has gone.
  const exited = new Promise((resolve) => client.process.once('exit', resolve));
  return {
    input: stdin,
    output: stdout,
    ended: client.ended.then(() => client.stderr),
    endsAtExit: false,
    identify: ignore,
    async close() {
      closing = true;
      await watchdog.finish();
      client.kill();
      await exited;
      for (const stream of client.process.stdio) stream?.destroy();
    },
  };
}

/** This client runs inside a script that relays its streams, and detaches it by name once we are gone. */
function startRelayedClient(host: Host, { tmux, socketPath, sessionId, flags }: ClientCommand): Wire {
  const commands = { attach: unaliased('attach-session'), detach: unaliased('detach-client') };
  const script = shellCode(
    'relayed-client',
    { session: sessionId, flags, ended: CLIENT_ENDED, ...commands },
    tmux,
  );
  const relay = startScript(host, `${defineLock(socketPath)}\n${script}`);
  const { stdin, stdout, stderr } = relay.process;
  // The relay can outlast the client: it may be waiting for the lock, which our own attach could be holding.
  const clientEnded = new Promise<void>((resolve) => {
    stderr.on('data', () => {
      if (relay.stderr.includes(CLIENT_ENDED)) resolve();
    });
  }).then(() => {
    stdin.end();
    return settlesWithin(relay.ended, LAST_OUTPUT_MS);
  });
  return {
    input: stdin,
    output: stdout,
    ended: Promise.race([relay.ended, clientEnded]).then(() => relay.stderr.replace(CLIENT_ENDED, '')),
    endsAtExit: false,
    identify: (clientName) => stdin.write(`#${clientName}\n`),
    close: () => relay.finish(),
  };
}
