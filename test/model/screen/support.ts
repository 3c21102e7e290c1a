import { constants } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { onTestFinished } from 'vitest';
import { Connection } from '../../../src/control/connection/connection.ts';
import { Server } from '../../../src/control/server/server.ts';
import { plainLines } from '../../../src/model/screen/captured-text.ts';
import { Mirror } from '../../../src/model/screen/mirror.ts';
import { connectTo, nextEvent } from '../../support/connected.ts';
import { startServer, tmuxPath } from '../../support/server.ts';

const PLAYED = 7701;

/** The arguments of the next such event of a mirror that `matches` accepts. */
export function next(mirror, event, matches = (..._args) => true) {
  return new Promise((resolve) => {
    const listener = (...args) => {
      if (!matches(...args)) return;
      mirror.off(event, listener);
      resolve(args);
    };
    mirror.on(event, listener);
  });
}

/** Resolves once the mirror, unaided, shows a row that is `text`. */
export async function shown(mirror, text) {
  const isShown = () => mirror.text().rows.includes(text);
  if (!isShown()) await Promise.race([next(mirror, 'output', isShown), next(mirror, 'seeded', isShown)]);
}

/** A bare connection to `server`, and mirrors wired to it as the library wires them. */
export async function wire(server) {
  const located = await Server.locate({ socketPath: server.socketPath, tmuxPath });
  const connection = await Connection.open(located.openWire('$0', 'ignore-size,pause-after=5'));
  onTestFinished(async () => {
    await connection.close();
    await located.close();
  });

  async function mirrorOf(paneId) {
    const mirror = await Mirror.create(paneId, connection.version, { cols: 80, rows: 24 });
    onTestFinished(() => mirror.dispose());
    connection.on('message', (message) => {
      if (message.paneId !== paneId) return;
      if (message.type === 'output') mirror.receive(message.data, message.ageMs ?? 0);
      if (message.type === 'pause') mirror.paused();
    });
    await mirror.attach(connection);
    return mirror;
  }

  /** tmux's own word on a pane, in the shape of `summary`. */
  async function truthOf(paneId) {
    const [rows, [format]] = await connection.request(
      ['capture-pane', '-pe', '-t', paneId],
      ['display-message', '-p', '-t', paneId, '#{cursor_x} #{cursor_y} #{alternate_on}'],
    );
    const [x, y, alternate] = format.split(' ').map(Number);
    return {
      text: plainLines(rows).join('\n').replace(/\n+$/, ''),
      cursor: { x, y },
      alternate: alternate === 1,
    };
  }

  return { connection, mirrorOf, truthOf };
}

export function summary({ text, cursor, alternate }) {
  return { text, cursor, alternate };
}

/** A program that prints one word and then nothing, so that a test can write to its terminal. */
const SILENT = 'stty raw -echo; printf ready; exec sleep 600';

function silentServer(cols, rows, config) {
  const server = startServer({ cols, rows, config, command: [SILENT] });
  // tmux 3.2 ignores the size that a detached session is given.
  server.run('resize-window', '-x', `${cols}`, '-y', `${rows}`);
  return server;
}

function writerTo(tty) {
  return (bytes) => writeFile(tty, bytes, { flag: constants.O_WRONLY | constants.O_NOCTTY });
}

/** A mirrored pane whose program prints nothing, and whose terminal the test writes to. */
export async function stage({ cols = 20, rows = 6, config = '' } = {}) {
  const server = silentServer(cols, rows, config);
  const { connection, mirrorOf, truthOf } = await wire(server);
  const mirror = await mirrorOf('%0');
  await shown(mirror, 'ready');
  const write = writerTo(server.run('display', '-p', '#{pane_tty}'));

  /** Gives the screen as emulated, before any capture could have corrected it. */
  async function play(bytes, follower = mirror) {
    const screens = [];
    const played = next(
      follower,
      'signal',
      ({ code }) => code === PLAYED && screens.push(follower.snapshot()),
    );
    await write(Buffer.concat([Buffer.from(bytes), Buffer.from(`\x1b]${PLAYED}\x07`)]));
    await played;
    return screens[0];
  }

  await play('\x1bc');
  return {
    server,
    connection,
    mirror,
    write,
    play,
    join: async () => (await wire(server)).mirrorOf('%0'),
    truth: () => truthOf('%0'),
  };
}

/** The same through the public interface. `print` resolves once the pane has emitted all that it wrote. */
export async function publicStage({ cols = 40, rows = 6, config = '' } = {}) {
  const server = silentServer(cols, rows, config);
  const tmux = await connectTo(server);
  const pane = tmux.pane('%0');
  await pane.waitForText('ready');
  const write = writerTo(server.run('display', '-p', '#{pane_tty}'));

  async function print(bytes) {
    let missing = Buffer.byteLength(bytes);
    const printed = nextEvent(pane, 'output', ({ data }) => {
      missing -= data.length;
      return missing <= 0;
    });
    await Promise.all([write(bytes), printed]);
  }

  await print('\x1bc\x1b[3J');
  return { server, tmux, pane, write, print };
}
