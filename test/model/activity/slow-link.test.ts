import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { connected } from '../../support/connected.ts';
import { startSshd } from '../../support/sshd.ts';

/** A relay to `port` that holds back everything for half of `link.roundTripMs` in each direction, and keeps its order. */
async function slowLinkTo(port) {
  const link = { roundTripMs: 0, port: 0 };
  const sockets = [];
  const carry = (from, to) => {
    let sent = Promise.resolve();
    sockets.push(from.setNoDelay().on('error', () => {}));
    from.on('data', (data) => {
      const due = new Promise((resolve) => setTimeout(resolve, link.roundTripMs / 2));
      sent = Promise.all([sent, due]).then(() => void to.write(data));
    });
  };
  const server = createServer((near) => {
    const far = connect(port, '127.0.0.1');
    carry(near, far);
    carry(far, near);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return Object.assign(link, { port: server.address().port });
}

async function shellBeyondSsh(options) {
  const [sshd, { server, tmux }] = await Promise.all([startSshd(), connected({}, options)]);
  const link = await slowLinkTo(sshd.port);
  const pane = await tmux.spawn(undefined, { cwd: server.dir });
  await pane.submit(`ssh ${sshd.ssh.args.join(' ')} -p ${link.port} -t box 'PS1="far$ " exec bash --norc'`);
  await pane.waitForText(/^far\$$/m);
  await pane.waitForIdle();
  const lastLines = async () => (await pane.screen()).lines.slice(-2);
  return { pane, link, lastLines };
}

test.each([
  [20, {}],
  [200, {}],
  [600, {}],
  [600, { probe: false }],
])(
  'beyond a link of %i ms, a wait ends only once the far end has answered: %j',
  async (roundTripMs, options) => {
    const { pane, link, lastLines } = await shellBeyondSsh(options);
    link.roundTripMs = roundTripMs;
    await pane.submit('sleep 1; echo $((6*7))');
    expect((await pane.waitForIdle()).state).toBe('idle');
    expect(await lastLines()).toEqual(['42', 'far$']);

    // The first line's prompt comes back while the second is still on its way.
    await pane.send('true{Enter}');
    await pane.send('sleep 0.2; echo $((6*8)){Enter}');
    await pane.waitForIdle();
    expect(await lastLines()).toEqual(['48', 'far$']);

    await pane.submit('python3 -q');
    expect(await pane.waitForIdle()).toMatchObject({ state: 'waiting', waitingIn: 'repl' });
    await pane.send('6*9{Enter}');
    await pane.waitForIdle();
    expect(await lastLines()).toEqual(['54', '>>>']);
  },
);

test('a link that suddenly stalls does not end the wait either', async () => {
  const { pane, link, lastLines } = await shellBeyondSsh({});
  await pane.submit('true');
  await pane.waitForIdle();
  link.roundTripMs = 3000;
  await pane.send('echo $((6*7)){Enter}');
  await pane.waitForIdle();
  expect(await lastLines()).toEqual(['42', 'far$']);
});
