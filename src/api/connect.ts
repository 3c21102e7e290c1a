import { PanewireError } from '../control/errors.ts';
import { Link, type LinkOptions } from '../control/link.ts';
import type { Server } from '../control/server.ts';
import { localProbe } from '../model/activity/probe/local.ts';
import { remoteProbe } from '../model/activity/probe/remote.ts';
import type { ProcessProbe } from '../model/activity/probe/types.ts';
import { type ActivityRule, withBuiltInRules } from '../model/activity/rules/index.ts';
import { Engine } from './engine.ts';
import { Tmux } from './tmux.ts';

export interface ConnectOptions extends LinkOptions {
  /** More activity rules; they come before the built-in ones. */
  rules?: readonly ActivityRule[];
  /** Your own way to ask what a pane's processes are doing, or `false` for none. */
  probe?: ProcessProbe | false;
}

const NOT_WITH_TRANSPORT = ['socketName', 'socketPath', 'configFile', 'private', 'ssh', 'via'] as const;

/** Connects to a tmux server, and resolves once the model is live. */
export async function connect(options: ConnectOptions = {}): Promise<Tmux> {
  const clash = options.transport && NOT_WITH_TRANSPORT.find((name) => options[name]);
  if (clash)
    throw new PanewireError(
      'INVALID_ARGUMENT',
      `A transport is already connected, so ${clash} cannot apply.`,
    );
  const rules = withBuiltInRules(options.rules);

  const link = await Link.create(options);
  const engine = new Engine(link, {
    readOnly: options.readOnly ?? false,
    reconnect: link.server !== undefined && options.reconnect !== false,
    session: options.session,
    probe: (options.probe ?? defaultProbe(link.server)) || undefined,
    rules,
  });
  try {
    await engine.start();
  } catch (error) {
    await link.close();
    throw error;
  }
  return new Tmux(engine);
}

/** A transport could lead anywhere, so its pids may not be this machine's. */
function defaultProbe(server: Server | undefined): ProcessProbe | undefined {
  return server && (server.host.remote ? remoteProbe : localProbe)((script) => server.shell.run(script));
}
