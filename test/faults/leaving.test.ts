// tmux can abort when a client leaves by the end of its input. That takes a rare order of events inside tmux,
// so these tests check the way in which a client leaves.

import { expect, test } from 'vitest';
import { connect } from '../../src/index.ts';
import { connectTo } from '../support/connected.ts';
import { attachPerson, controlClients, eventually, startClient, startProcess } from '../support/processes.ts';
import { startServer, tmuxPath } from '../support/server.ts';

/** Each connects, and gives the way to leave. */
const ways = {
  async 'a transport that is closed'(server) {
    const { child } = startProcess(tmuxPath, ['-S', server.socketPath, '-C', 'attach-session']);
    const tmux = await connect({ transport: { input: child.stdin, output: child.stdout } });
    return () => tmux.close();
  },
  async 'a remote client that is closed'(server) {
    const tmux = await connectTo(server, { via: ['env'], tmuxPath });
    return () => tmux.close();
  },
  async 'a remote client whose program is killed'(server) {
    const options = { via: ['env'], tmuxPath, socketPath: server.socketPath };
    const watcher = startClient('watcher.mjs', JSON.stringify(options));
    await watcher.printed(/^watching/m);
    return () => watcher.child.kill('SIGKILL');
  },
};

test.each(Object.keys(ways))('%s is detached by its name, and nobody else is', async (way) => {
  const server = startServer();
  await attachPerson(server);
  const leave = await ways[way](server);
  const { pid } = controlClients(server).find(({ guard }) => !guard);

  await leave();
  await eventually(() => expect(server.run('list-clients', '-F', '#{client_control_mode}')).toBe('0'));
  expect(server.run('show-messages')).toContain(`detach-client -t client-${pid}`);
});
