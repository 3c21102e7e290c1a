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
  while (!over());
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
