import { onTestFinished } from 'vitest';
import { connect } from '../../src/index.ts';
import { startServer } from './server.ts';

/** Connects to a server of `startServer`, until the test ends. */
export async function connectTo(server, options = {}) {
  const tmux = await connect({ socketPath: server.socketPath, ...options });
  onTestFinished(() => tmux.close());
  return tmux;
}

/** A fresh server and a connection to it. */
export async function connected(serverOptions = {}, options = {}) {
  const server = startServer(serverOptions);
  return { server, tmux: await connectTo(server, options) };
}

/** The next such event of a `Tmux` or a `Pane` that `matches` accepts. */
export function nextEvent(emitter, name, matches = (_event) => true) {
  return new Promise((resolve) => {
    const listener = (event) => {
      if (!matches(event)) return;
      emitter.off(name, listener);
      resolve(event);
    };
    emitter.on(name, listener);
  });
}
