import { expect, test } from 'vitest';
import { connected, connectTo } from '../../support/connected.ts';
import { startServer, tmuxPath } from '../../support/server.ts';
import { startSshd } from '../../support/sshd.ts';

/** For each line of input, it listens on one more port of loopback and prints it. */
const SERVER = `
require('readline').createInterface(process.stdin).on('line', () => {
  const server = net.createServer().listen(0, '127.0.0.1', () => {
    net.connect(server.address().port, '127.0.0.1');
    console.log('port ' + server.address().port + '.');
  });
});
console.log('ready')`;

async function openPort(pane) {
  await pane.waitForText('ready');
  await pane.press('Enter');
  return Number(/\d+/.exec(await pane.waitForOutput(/port \d+\./)));
}

test.each([
  ['here', async () => ({})],
  ['over ssh', async () => ({ ssh: (await startSshd()).ssh, tmuxPath })],
])("a pane's ports are those on which its own processes listen, %s", async (_where, options) => {
  const tmux = await connectTo(startServer(), await options());
  const [pane, other] = await Promise.all([1, 2].map(() => tmux.spawn([process.execPath, '-e', SERVER])));
  await openPort(other);
  expect(await pane.ports()).toEqual([]);

  const any = pane.waitForPort();
  const first = await openPort(pane);
  expect(await any).toEqual([first]);
  const second = await openPort(pane);
  const both = [first, second].sort((a, b) => a - b);
  expect(await pane.waitForPort(second)).toEqual(both);
  expect(await pane.ports()).toEqual(both);
  await expect(pane.waitForPort(1, { timeout: 300 })).rejects.toMatchObject({ code: 'TIMEOUT' });
});

test.each([
  ['in the background, whose parent has gone', (serve) => `(${serve} &)`],
  ['in a session of its own', (serve) => `perl -MPOSIX -e 'fork ? wait : setsid && exec @ARGV' ${serve}`],
])("a shell's ports include a server %s", async (_what, around) => {
  const { tmux } = await connected();
  const [pane] = tmux.panes;
  // It ends with its terminal, since no hang-up reaches it.
  const serve = `node -e 's = net.createServer().listen(0, "127.0.0.1", () => console.log("port", s.address().port)); setInterval(() => tty.isatty(1) || process.exit(), 50)'`;
  await pane.submit(around(serve));
  const ports = await pane.waitForPort({ timeout: 50_000 });
  await pane.waitForText(`port ${ports.join()}`);
});

test('a wait ends with the program, and a bad port is refused', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn('read _; echo cannot bind; exit 3');
  for (const port of [0, 70_000, 1.5, '80'])
    await expect(pane.waitForPort(port)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  const gone = { code: 'PANE_GONE', message: expect.stringMatching(/status 3.*cannot bind/s) };
  await Promise.all([expect(pane.waitForPort()).rejects.toMatchObject(gone), pane.press('Enter')]);
  await expect(pane.waitForPort()).rejects.toMatchObject({ code: 'PANE_GONE' });
});
