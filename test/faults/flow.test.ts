import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Connection } from '../../src/control/connection/connection.ts';
import { Server } from '../../src/control/server/server.ts';
import { connect } from '../../src/index.ts';
import { connected, nextEvent } from '../support/connected.ts';
import { eventually, startClient, startProcess } from '../support/processes.ts';
import { startServer, tmuxPath } from '../support/server.ts';

test('a stopped process stalls no pane, and then gets a gap and a right screen', async () => {
  // The flood outlasts the second of lag after which output is skipped.
  const server = startServer({ command: ['read _; seq 500000; sleep 1.5; touch done; echo finished; cat'] });
  const watcher = startClient('watcher.mjs', JSON.stringify({ socketPath: server.socketPath }));
  await watcher.printed(/^watching/m);
  watcher.child.kill('SIGSTOP');
  server.run('send-keys', 'Enter');
  await eventually(() => expect(existsSync(join(server.dir, 'done'))).toBe(true));

  watcher.child.kill('SIGCONT');
  await watcher.printed(/^gap/m);
  watcher.child.stdin.write('\n');
  const [, screen] = await watcher.printed(/^screen (.*)\n/m);
  expect(JSON.parse(screen)).toBe(server.run('capture-pane', '-p').trimEnd());
});

test('a pause that tmux leaves in its queue still comes', async () => {
  // A notification queues behind a flood that has ended, and both wait until tmux would rather pause.
  const server = startServer({
    command: ['read _; seq 200000; echo finished; read _; sleep 1.2; echo >aged; cat'],
  });
  const located = await Server.locate({ socketPath: server.socketPath, tmuxPath });
  const guard = await Connection.open(located.openWire('$0', 'no-output'));
  const wire = located.openWire('$0', 'pause-after=1');
  const connection = await Connection.open(wire);
  onTestFinished(() => Promise.all([guard.close(), connection.close()]));

  wire.output.pause();
  server.run('send-keys', 'Enter');
  await eventually(() => expect(server.run('capture-pane', '-p')).toContain('finished'));
  server.run('rename-window', 'behind', ';', 'send-keys', 'Enter');
  await eventually(() => expect(existsSync(join(server.dir, 'aged'))).toBe(true));

  const paused = new Promise((resolve) =>
    connection.on('message', (message) => message.type === 'pause' && resolve(message)),
  );
  wire.output.resume();
  expect(await paused).toMatchObject({ paneId: '%0' });
});

test("a flood and a stalled consumer cost bounded memory, and none of another pane's output", async () => {
  const { tmux } = await connected({}, { session: 'main' });
  const shell = await tmux.spawn();
  const stalled = tmux.events({ types: ['output'] });
  const flood = await tmux.spawn(['yes', 'y'.repeat(70)]);
  let flooded = 0;
  const plenty = nextEvent(flood, 'output', ({ data }) => {
    flooded += data.length;
    return flooded > 24 * 2 ** 20;
  });
  expect(await shell.run('echo $((6 * 7))')).toMatchObject({ output: '42', truncated: false });
  await plenty;
  await tmux.close();

  const kept = [];
  for await (const event of stalled) kept.push(event);
  const outputOf = (pane) =>
    Buffer.concat(kept.flatMap((event) => (event.pane === pane && event.data) || []));
  expect(kept).toContainEqual({ type: 'gap', pane: flood });
  expect(outputOf(flood).length).toBeLessThan(16 * 2 ** 20);
  expect(`${outputOf(shell)}`).toContain('42');
});

test('commands keep their order while a pane floods', async () => {
  const { tmux } = await connected({ command: ['yes', 'y'.repeat(70)] });
  await tmux.watch();
  for (let round = 0; round < 10; round++) {
    await nextEvent(tmux, 'output');
    const [, read] = await Promise.all([
      tmux.command('set-option', '-g', '@round', `${round}`),
      tmux.command('if-shell', '-F', '1', 'show-options -gv @round'),
      tmux.command('set-option', '-g', '@round', 'later'),
    ]);
    expect(read).toEqual([`${round}`]);
  }
});

test('an unwatched flood is paused, and can be watched later', async () => {
  const server = startServer({ command: ['seq 1 999999999'] });
  const { child, printed } = startProcess(tmuxPath, ['-S', server.socketPath, '-C', 'attach-session']);
  const tmux = await connect({ transport: { input: child.stdin, output: child.stdout } });
  onTestFinished(() => tmux.close());
  expect(await printed(/^%pause %0$/m)).toBeTruthy();
  const { data } = await nextEvent(tmux.panes[0], 'output');
  expect(`${Buffer.from(data)}`).toMatch(/^[\d\r\n]+$/);
});
