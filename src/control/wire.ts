// No client may leave by an empty line or the end of its input. If it is behind on a pane that prints just
// then, every tmux up to 3.8 can abort ("not enough data"). SIGKILL and `detach-client` are safe.

import type { Readable, Writable } from 'node:stream';
import { ignore, settlesWithin } from '../common/timing.ts';
import { quoteShell } from '../common/words.ts';
import { PanewireError } from './errors.ts';
import { localHost } from './host/hosts.ts';
import { defineLock } from './host/lock.ts';
import { Child, type Host, startScript } from './host/script.ts';
import { quoteArgument } from './quote.ts';

/** A caller's own streams to a running `tmux -C` or `tmux -CC`. */
export interface Transport {
  /** tmux's input. */
  readonly input: Writable;
  /** tmux's output. */
  readonly output: Readable;
}

/** The byte streams of one control client, and how to be rid of it. */
export interface Wire extends Transport {
  /** Resolves once the client is gone, to what it or its carrier had to say. */
  readonly ended: Promise<string>;
  /** Whether `%exit` is the only sign of the end: a caller's streams may outlive tmux. */
  readonly endsAtExit: boolean;
  /** Gives tmux's name for the client. Without a target, `detach-client` could pick a person's. */
  identify(clientName: string): void;
  /** `exited`: tmux has sent `%exit`, so whatever reads the input now takes no commands. */
  close(state: { exited: boolean }): Promise<void>;
}

interface ClientCommand {
  /** tmux and the flags that find the server. */
  readonly tmux: readonly [string, ...string[]];
  readonly args: readonly string[];
  readonly socketPath: string;
}

const CLIENT_ENDED = 'panewire-client-ended';
/** That word comes on stderr, and can be ahead of the client's last output. */
const LAST_OUTPUT_MS = 500;

export function openWire(host: Host, command: ClientCommand): Wire {
  return host.remote ? remoteWire(host, command) : localWire(command);
}

/**
 * We talk to tmux directly, and a keeper stands by. It shares our ends of the pipes, so that even our death
 * detaches nothing until it has the lock. It then uses SIGKILL, the one way out that unread output cannot
 * block, and keeps the lock for one more round trip, by when the server has dropped the client.
 */
function localWire({ tmux, args, socketPath }: ClientCommand): Wire {
  const client = new Child([...tmux, ...args]);
  const { pid, stdin, stdout } = client.process;
  if (pid === undefined) throw new PanewireError('CONNECT_FAILED', `Could not start ${tmux[0]}.`);

  const script = `${defineLock(socketPath)}
read -r _; lock; kill -9 -${pid}; ${tmux.map(quoteShell).join(' ')} has-session 3>&- 4>&- 9<&-`;
  const keeper = startScript(localHost, script, ['pipe', 'ignore', 'ignore', stdin, stdout]);
  // Node stops reading a stream that it hands to a child.
  stdout.resume();

  let closing = false;
  client.process.once('exit', () => {
    if (!closing) keeper.kill();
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
      await keeper.finish();
      client.kill();
      await exited;
      for (const stream of client.process.stdio) stream?.destroy();
    },
  };
}

/**
 * The first stage keeps the client's name, which we send as a comment. Once we are gone, it takes the lock
 * and detaches that client. The last stage reads on after we stop, so that tmux can exit.
 */
function remoteWire(host: Host, { tmux, args, socketPath }: ClientCommand): Wire {
  const program = tmux.map(quoteShell).join(' ');
  const relay = startScript(
    host,
    `${defineLock(socketPath)}
command -v cat >/dev/null || cat() { while IFS= read -r line; do printf '%s\\n' "$line" || break; done; }
name=
until_named() {
  while IFS= read -r line; do
    case $line in '#'*) name=\${line#?}; return;; esac
    printf '%s\\n' "$line"
  done
}
detach() { [ -z "$name" ] || ${program} detach-client -t "$name" >/dev/null 2>&1 9<&-; }
echo
{ until_named; cat; lock; detach; } |
  { ${program} ${args.map(quoteShell).join(' ')} 9<&-; echo ${CLIENT_ENDED} >&2; } |
  { (cat); cat >/dev/null; }`,
  );
  const { stdin, stdout, stderr } = relay.process;
  // The relay itself may go on waiting for the lock, which our own attach could be holding.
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

export function transportWire(transport: Transport): Wire {
  const { input, output } = oriented(transport);
  const ended = new Promise<string>((resolve) => {
    for (const stream of [input, output]) stream.on('error', (error: Error) => resolve(error.message));
    for (const event of ['end', 'close']) output.once(event, () => resolve(''));
  });
  // A client that never gave its name can only be sent the empty line.
  let farewell = '';
  return {
    input,
    output,
    ended,
    endsAtExit: true,
    identify(clientName) {
      farewell = `detach-client -t ${quoteArgument(clientName)}`;
    },
    async close({ exited }) {
      // The streams are the caller's to end.
      if (input.writable) input.write(`${exited ? '' : farewell}\n`, ignore);
    },
  };
}

/** "Input" is read as either side's, so streams that only work the other way round are taken that way. */
function oriented({ input, output }: Transport): Transport {
  if (input?.writable && output?.readable) return { input, output };
  const swapped = { input: output, output: input } as unknown as Transport;
  if (swapped.input?.writable && swapped.output?.readable) return swapped;
  throw new PanewireError(
    'INVALID_ARGUMENT',
    'transport needs an open writable input and a readable output.',
  );
}
