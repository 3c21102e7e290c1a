import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { connect } from '../../../src/index.ts';
import { nextEvent } from '../../support/connected.ts';
import { onTerminal, startProcess } from '../../support/processes.ts';
import { startServer, tmuxPath } from '../../support/server.ts';

function overPipes(server) {
  return startProcess(tmuxPath, ['-u', '-S', server.socketPath, '-C', 'attach-session']);
}

function overTerminal(server) {
  return startProcess('script', onTerminal(server, ['-CC', 'attach-session']), { env: server.env });
}

test.each([
  ['-C on pipes', overPipes],
  ['-CC on a pseudo-terminal', overTerminal],
])('drives a pane over %s, and detaches', async (_, start) => {
  const server = startServer();
  const { child, exited } = start(server);
  const tmux = await connect({ transport: { input: child.stdin, output: child.stdout } });
  expect(await tmux.command('display-message', '-p', 'é\ttwo\nlines')).toEqual(['é\ttwo', 'lines']);

  const pane = await tmux.spawn();
  expect(await pane.run('echo $((6 * 7))')).toMatchObject({ output: '42', exitCode: 0 });
  const retitled = nextEvent(tmux, 'pane-changed', (event) => event.pane.title === 'silent');
  await pane.submit(String.raw`printf '\033]2;silent\007'`);
  await retitled;
  expect(server.run('list-clients').split('\n')).toHaveLength(1);

  await tmux.close();
  await exited;
  expect(server.run('list-clients')).toBe('');
});

test('survives unknown and blank lines, and ends for good with its transport', async () => {
  const server = startServer();
  const { child } = overPipes(server);
  const output = child.stdout.pipe(new PassThrough());
  const input = new PassThrough();
  input.pipe(child.stdin.on('error', () => {}));
  const tmux = await connect({ transport: { input, output } });
  output.write('%future x\n\n%window-add nonsense\n');
  expect(await tmux.command('display-message', '-p', 'alive')).toEqual(['alive']);
  await expect(tmux.command('wait-for', 'x')).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });

  const waiting = tmux.panes[0].waitForText('never').catch((error) => error);
  const lost = nextEvent(tmux, 'disconnected');
  let sent = '';
  input.on('data', (bytes) => {
    sent += bytes;
  });
  server.run('detach-client', '-s', 'main');
  expect(await lost).toMatchObject({ reconnecting: false });
  expect(await waiting).toMatchObject({ code: 'DISCONNECTED' });
  // A shell could be reading by now.
  await tmux.close();
  expect(sent).not.toContain('detach-client');
});

test('fails at once on a transport that ends without a greeting', async () => {
  const transport = { input: new PassThrough(), output: new PassThrough() };
  transport.output.end('sh: tmux: not found\n');
  await expect(connect({ transport })).rejects.toMatchObject({ code: 'CONNECT_FAILED' });
});
