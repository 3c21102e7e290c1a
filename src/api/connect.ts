import { PanewireError } from '../common/errors.ts';
import { DEFAULT_WAIT_MS } from '../common/timing.ts';
import { Link, type LinkOptions } from '../control/link/link.ts';
import type { Server } from '../control/server/server.ts';
import type { ProcessProbe } from '../model/activity/probe.ts';
import { assertRules } from '../model/activity/rules/assert.ts';
import type { ActivityRule } from '../model/activity/rules/types.ts';
import { Engine } from './engine/engine.ts';
import { Tmux } from './handles/tmux.ts';
import { localProbe } from './host/probe/local.ts';
import { remoteProbe } from './host/probe/remote.ts';
import { namesOf, warnOfUnknown } from './waits/option-mistakes.ts';
import { assertDuration } from './waits/wait.ts';

export interface ConnectOptions extends LinkOptions {
  /** More activity rules; they come before the built-in ones. */
  rules?: readonly ActivityRule[];
  /** `false` leaves out the built-in rules, so that agents are judged by the structure of their screens alone. */
  builtInRules?: boolean;
  /** Your own way to ask what a pane's processes are doing, or `false` for none. */
  probe?: ProcessProbe | false;
  /**
   * Shares `unseen` and `dismissed` with the command line, the dashboard and other such connections. They are kept
   * in a pane option, which is the one thing that a `readOnly` connection then writes.
   */
  shareSeen?: boolean;
  /** Gives up on connecting. It has no effect once `connect` has resolved. */
  signal?: AbortSignal;
  /** The default for this connection's `waitFor…` calls, in milliseconds: 30 s unless given; 0 means none. */
  timeout?: number;
}

const OPTION_NAMES = namesOf<ConnectOptions>({
  ...{ socketName: 1, socketPath: 1, private: 1, configFile: 1, tmuxPath: 1, ssh: 1, via: 1, transport: 1 },
  ...{ session: 1, create: 1, readOnly: 1, reconnect: 1, guard: 1, timeout: 1, signal: 1 },
  ...{ rules: 1, builtInRules: 1, probe: 1, shareSeen: 1 },
});

const NOT_WITH_TRANSPORT = ['socketName', 'socketPath', 'configFile', 'private', 'ssh', 'via'] as const;

/**
 * Connects to a tmux server, and resolves once the model is live.
 * @example
 * await using tmux = await connect({ private: true }); // or connect() for your own tmux
 */
export async function connect(options: ConnectOptions = {}): Promise<Tmux> {
  const clash = options.transport && NOT_WITH_TRANSPORT.find((name) => options[name]);
  if (clash)
    throw new PanewireError(
      'INVALID_ARGUMENT',
      `A transport is already connected, so ${clash} cannot apply.`,
    );
  const { timeout: waitTimeout = DEFAULT_WAIT_MS } = options;
  assertDuration('timeout', waitTimeout);
  assertRules(options.rules);

  const link = await Link.create(options);
  const engine = new Engine(link, {
    readOnly: options.readOnly ?? false,
    reconnect: link.server !== undefined && options.reconnect !== false,
    session: options.session,
    probe: (options.probe ?? defaultProbe(link.server)) || undefined,
    builtInRules: options.builtInRules ?? true,
    shareSeen: options.shareSeen ?? false,
    waitTimeout,
  });
  warnOfUnknown(engine, 'connect', options, OPTION_NAMES);
  engine.setRules(options.rules);
  // Made first, so that it hears the engine's first events and warnings.
  const tmux = new Tmux(engine);
  try {
    await engine.start(options.signal);
  } catch (error) {
    // Closing waits for whatever tmux has left unanswered, and an abort waits for nothing.
    const closing = link.close();
    if (!options.signal?.aborted) await closing;
    throw error;
  }
  return tmux;
}

/** A transport could lead anywhere, so its pids may not be this machine's. */
function defaultProbe(server: Server | undefined): ProcessProbe | undefined {
  return server && (server.host.remote ? remoteProbe : localProbe)((script) => server.shell.run(script));
}
