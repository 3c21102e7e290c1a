// @microsoft/tui-test owns a pseudo-terminal of its own, with no tmux. It is large and has a native part, so it
// is installed here, on first use, and is no dependency of the project.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { connect, type Pane } from 'panewire';
import { BASH, inTurns, type Row, reported, startServer, timed } from './support.ts';

const PEER = '@microsoft/tui-test@0.0.2';
const FOLDER = new URL('../.cache/peer/', import.meta.url);
/** The terminal that its test runner hands to each test; `toBeVisible` is this `resolve`. */
const TERMINAL = new URL('node_modules/@microsoft/tui-test/lib/terminal/term.js', FOLDER);

interface PeerTerminal {
  submit(line: string): void;
  getByText(text: string): { resolve(timeout: number): Promise<unknown> };
  kill(): void;
}

async function openPeer(): Promise<PeerTerminal> {
  if (!existsSync(TERMINAL)) {
    mkdirSync(FOLDER, { recursive: true });
    console.error(`Installing ${PEER} into .cache/peer.`);
    execFileSync('npm', ['install', '--no-save', '--prefix', fileURLToPath(FOLDER), PEER], {
      stdio: 'ignore',
    });
  }
  const [file, ...args] = BASH;
  return (await import(TERMINAL.href)).spawn({ cols: 80, rows: 24, program: { file, args } }, false);
}

export async function measure(): Promise<Row[]> {
  const peer = await openPeer().catch((error) => console.error(`${PEER} is left out: ${error.message}`));
  if (!peer) return [];
  await using server = await startServer();
  await using tmux = await connect({ socketPath: server.socketPath });
  const pane = tmux.panes[0] as Pane;
  await pane.waitForIdle();

  let serial = 0;
  const { theirs, ours } = await inTurns(100, {
    theirs: () =>
      timed(() => {
        peer.submit(`echo done-''${++serial}.`);
        return peer.getByText(`done-${serial}.`).resolve(5000);
      }),
    ours: () =>
      timed(async () => {
        await pane.submit(`echo done-''${++serial}.`);
        await pane.waitForText(`done-${serial}.`);
      }),
  }).finally(() => peer.kill());
  return [reported('Typed echo until the wait for its text ends', ours, theirs, PEER)];
}
