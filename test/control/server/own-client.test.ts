import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Server } from '../../../src/control/server/server.ts';
import { connectTo } from '../../support/connected.ts';
import { startServer, tmuxPath } from '../../support/server.ts';

test.each([{}, { via: ['env'] }])(
  "a buffer is filled with exact bytes, past tmux's log (%j)",
  async (options) => {
    const server = startServer();
    const located = await Server.locate({ socketPath: server.socketPath, tmuxPath, ...options });
    onTestFinished(() => located.close());
    const data = Buffer.from(`hunter2\0\xff\n${'x'.repeat(300_000)}`, 'latin1');
    await located.ownClients.loadBuffer('secret', data);
    server.run('save-buffer', '-b', 'secret', 'saved');
    expect(readFileSync(join(server.dir, 'saved')).equals(data)).toBe(true);

    await connectTo(server);
    expect(server.run('show-messages')).toContain('load-buffer -b secret -');
    expect(server.run('show-messages')).not.toContain('hunter2');
  },
);
