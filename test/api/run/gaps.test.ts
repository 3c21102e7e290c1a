import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connected } from '../../support/connected.ts';
import { tmuxVersion } from '../../support/server.ts';
import { SHELLS, spawnShell } from '../../support/shells.ts';

/** Prints `early`, then `late` once the file `go` exists. */
const GATED = `sh -c 'echo early; until [ -e go ]; do sleep 0.02; done; echo late; exit 5'`;

/** Drops the connections, and blocks this process until `over` says that the command has ended unseen. */
function cutOff(server, over) {
  for (const name of server.run('list-clients', '-F', '#{client_name}').split('\n'))
    server.run('detach-client', '-t', name);
  writeFileSync(join(server.dir, 'go'), '');
  // No timer can end a test that blocks the process.
  for (const deadline = Date.now() + 50_000; !over(); ) expect(Date.now()).toBeLessThan(deadline);
}

test.each(SHELLS)(
  'in %s, a run whose end was skipped gives its true status, and says truncated',
  async (shell) => {
    const { pane, server } = await spawnShell(shell);
    const running = pane.run(GATED);
    await pane.waitForOutput('early');
    cutOff(server, () => /\nlate\n\$/.test(server.run('capture-pane', '-p', '-t', pane.id)));
    const { output, exitCode, truncated } = await running;
    expect(output).toMatch(/^early\n.*output skipped.*\nlate$/s);
    expect([exitCode, truncated]).toEqual([5, true]);
    expect(await pane.run('echo next')).toMatchObject({ output: 'next', truncated: false });
  },
);

test.each(['bash', 'dash'])('in %s, a question asked during a gap is left for its caller', async (shell) => {
  const { pane, server } = await spawnShell(shell);
  const running = pane.run(`${GATED}; printf 'Name? '; read name; echo "[$name]"`);
  await pane.waitForOutput('early');
  cutOff(server, () => /\nName\?/.test(server.run('capture-pane', '-p', '-t', pane.id)));
  await new Promise((resolve) => pane.on('activity', ({ state }) => state === 'waiting' && resolve()));
  await pane.submit('Ada');
  expect(await running).toMatchObject({
    output: expect.stringMatching(/Name\? Ada\n\[Ada\]$/),
    truncated: true,
  });
});

// tmux 3.2 keeps no dead pane to ask.
test.skipIf(tmuxVersion.startsWith('3.2'))('an exec whose end was skipped does too', async () => {
  const { tmux, server } = await connected();
  let id = '';
  let heard = () => {};
  const early = new Promise((resolve) => {
    heard = resolve;
  });
  const onStart = (paneId) => {
    id = paneId;
  };
  const running = tmux.exec(GATED, { cwd: server.dir, onStart, onOutput: heard });
  await early;
  cutOff(server, () => /late/.test(server.run('capture-pane', '-p', '-t', id)));
  expect(await running).toMatchObject({
    output: expect.stringMatching(/late$/),
    exitCode: 5,
    truncated: true,
  });
});

/** Prints 1 to 40 and half a line, then up to 100 once the file `go` exists: more than a screen on each side. */
const COUNTING = `sh -c 'seq 40; printf 4; until [ -e go ]; do sleep 0.02; done; echo 1; seq 42 100; exit 5'`;

test.each([
  ['run', 'the pane is back at its prompt'],
  ...(tmuxVersion.startsWith('3.2') ? [] : [['exec', 'the pane has died']]),
])('after a gap in a %s, each line comes once, although %s', async (call) => {
  const { tmux, pane, server } = await spawnShell('bash');
  let id = '';
  let live = '';
  let resolve = () => {};
  const halfway = new Promise((done) => (resolve = done));
  const onOutput = (text) => {
    live += text;
    if (live.endsWith('40\n4')) resolve();
  };
  const options = { onStart: (paneId) => (id = paneId), onOutput };
  const running =
    call === 'run' ? pane.run(COUNTING, options) : tmux.exec(COUNTING, { ...options, cwd: server.dir });
  await halfway;
  cutOff(server, () => {
    if (!/\n100\n/.test(server.run('capture-pane', '-p', '-t', id))) return false;
    // A supervisor that hears nothing gives up after 10 s. Its token ends that wait.
    const [, token] =
      /;([\da-f]{12})\b/.exec(server.run('display-message', '-p', '-t', id, '#{pane_start_command}')) ?? [];
    if (call === 'exec') server.run('send-keys', '-t', id, token, 'Enter');
    return call === 'run' || server.run('display-message', '-p', '-t', id, '#{pane_dead}') === '1';
  });
  const { output, exitCode } = await running;
  const numbers = Array.from({ length: 100 }, (_, index) => `${index + 1}`);
  expect([output.split('\n'), exitCode]).toEqual([numbers.toSpliced(41, 0, '[... output skipped ...]'), 5]);
  expect(live.match(/^\d+$/gm)).toEqual(numbers);
});
