import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { layoutPanes } from '../../../src/control/protocol/layout.ts';
import { connected, connectTo, nextEvent } from '../../support/connected.ts';
import { startServer, tmuxVersion } from '../../support/server.ts';
import { treeOfModel, treeOfServer } from '../../support/tree.ts';

/** Resolves at the first event after which the model equals the server. */
async function caughtUp(tmux, server) {
  const expected = treeOfServer(server);
  const signal = AbortSignal.timeout(20_000);
  const events = tmux.events({ signal, types: ['pane', 'window', 'session'].flatMap(kindsOfChange) });
  while (`${treeOfModel(tmux)}` !== `${expected}` && !signal.aborted) await events.next().catch(() => {});
  await events.return();
  expect(treeOfModel(tmux)).toEqual(expected);
}

const kindsOfChange = (kind) => ['added', 'changed', 'removed'].map((change) => `${kind}-${change}`);

const OPERATIONS = [
  ({ session }) => ['new-window', '-d', '-t', `${session()}:`, 'cat'],
  ({ n }) => ['new-session', '-d', '-s', `s${n}`, 'cat'],
  ({ pane }) => ['split-window', '-d', '-t', pane(), 'cat'],
  ({ pane }) => ['split-window', '-h', '-t', pane(), 'cat'],
  ({ pane }) => ['kill-pane', '-t', pane()],
  ({ pane }) => ['swap-pane', '-s', pane(), '-t', pane()],
  ({ pane }) => ['join-pane', '-d', '-s', pane(), '-t', pane()],
  ({ pane }) => ['resize-pane', '-Z', '-t', pane()],
  ({ pane }) => ['select-pane', '-t', pane()],
  ({ pane }) => ['respawn-pane', '-k', '-t', pane()],
  ({ pane, n }) => ['select-pane', '-t', pane(), '-T', `title ${n}`],
  ({ window, n }) => ['rename-window', '-t', window(), `name ${n}`],
  ({ window, n }) => ['resize-window', '-t', window(), '-x', `${60 + (n % 50)}`],
  ({ window }) => ['rotate-window', '-t', window()],
  ({ window }) => ['select-layout', '-t', window(), 'tiled'],
  ({ window }) => ['swap-window', '-s', window(), '-t', window()],
  ({ window }) => ['set-option', '-w', '-t', window(), 'pane-border-status', 'top'],
  ({ window, session }) => ['link-window', '-d', '-s', window(), '-t', `${session()}:`],
  ({ window, session }) => ['move-window', '-d', '-s', window(), '-t', `${session()}:`],
  ({ window }) => ['unlink-window', '-t', window()],
  ({ session }) => ['move-window', '-r', '-t', session()],
  ({ session, n }) => ['rename-session', '-t', session(), `r${n}`],
];

test.each([11, 12])('follows a random run of outside operations (seed %i)', async (seed) => {
  const { server, tmux } = await connected({ config: 'set -g automatic-rename off', command: ['cat'] });
  server.run('new-session', '-d', '-s', 'busy', 'cat');
  const known = new Set(tmux.panes);
  tmux.on('pane-added', ({ pane }) => known.add(pane)).on('pane-removed', ({ pane }) => known.delete(pane));
  const dice = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 1000 });
  const pick = (items) => items[dice.pop() % items.length];

  for (let n = 1; n <= 150; n++) {
    // The first session is left alone, so that the server stays.
    const rows = treeOfServer(server).map((row) => row.match(/[$@%]\d+/g));
    const others = rows.filter(([session]) => session !== '$0');
    const of = (column) => () => pick(others)?.[column] ?? 'none';
    try {
      server.run(...pick(OPERATIONS)({ n, session: of(0), window: of(1), pane: of(2) }));
    } catch {
      // tmux refuses some, such as a split with no room.
    }
    await tmux.command('has-session');
    if (n % 50 === 0) await caughtUp(tmux, server);
  }
  expect(treeOfModel(tmux)).toEqual(treeOfServer(server));
  expect(tmux.panes.length).toBeGreaterThan(5);
  expect(known).toEqual(new Set(tmux.panes));
});

test.each([true, false])('sees what tmux never announces (guard: %s)', async (guard) => {
  const { server, tmux } = await connected({}, { guard });
  const [pane] = tmux.panes;
  const moved = nextEvent(pane, 'pane-changed', () => pane.cwd === '/' && pane.command === 'cat');
  server.run('send-keys', 'cd /; cat', 'Enter');
  await moved;
  expect(pane.activity.state).toBe('unknown');
});

test('sees a change that is undone before tmux has reported it', async () => {
  const { server, tmux } = await connected({ config: 'set -g automatic-rename off', command: ['cat'] });
  const [pane] = tmux.panes;
  const titled = (title) => {
    server.run('select-pane', '-T', title);
    return nextEvent(pane, 'pane-changed', () => pane.title === title);
  };
  await titled('first');
  await Promise.all([titled('second'), tmux.sync()]);
  await titled('first');
  expect(pane.title).toBe('first');
});

test('gives events for a whole model, parents first, and one handle for a linked window', async () => {
  const { server, tmux } = await connected({ config: 'set -g automatic-rename off' });
  const seen = [];
  for (const kind of ['session', 'window', 'pane']) {
    tmux.on(`${kind}-added`, (event) => seen.push(`+${event[kind].id}`, tmux.panes.length));
    tmux.on(`${kind}-removed`, (event) => seen.push(`-${event[kind].id}`));
  }
  const other = await tmux.newSession({ name: 'other' });
  server.run('link-window', '-s', '@0', '-t', 'other:9');
  await tmux.sync();
  expect(other.windows[1]).toBe(tmux.window('@0'));
  expect(other.indexOf(tmux.window('@0'))).toBe(9);
  expect(tmux.window('@0').sessions.map(({ name }) => name)).toEqual(['main', 'other']);
  await other.kill();
  expect(seen).toEqual(['+$1', 2, '+@1', 2, '+%1', 2, '-%1', '-@1', '-$1']);
});

test('reads every field right with no locale', async () => {
  for (const name of ['LANG', 'LC_ALL', 'LC_CTYPE']) vi.stubEnv(name, undefined);
  onTestFinished(() => void vi.unstubAllEnvs());
  const server = startServer();
  const cwd = join(server.dir, 'tab\there\n%exit $x é');
  mkdirSync(cwd);
  const tmux = await connectTo(server);
  const pane = await tmux.spawn(undefined, { name: 'café', cwd });
  await pane.waitForIdle();
  expect([pane.window.name, pane.cwd, pane.command]).toEqual(['café', cwd, 'bash']);

  const reported = new Promise((resolve) => tmux.subscribe('#{pane_current_path}', resolve, { scope: pane }));
  expect((await reported).value).toBe(cwd);
});

test.skipIf(tmuxVersion < '3.7')('holds floating panes', async () => {
  const { server, tmux } = await connected();
  const changed = nextEvent(tmux, 'layout');
  server.run('new-pane', 'echo afloat; cat');
  const { window, layout } = await changed;
  const floating = layoutPanes(layout).filter((cell) => cell.floating);
  expect(floating.map(({ paneId }) => paneId)).toEqual(['%1']);
  await window.panes[1].waitForText('afloat');
  await window.panes[1].kill();
  await caughtUp(tmux, server);
});
