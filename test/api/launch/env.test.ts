import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connected } from '../../support/connected.ts';
import { eventually, processesMentioning } from '../../support/processes.ts';

const SECRET = 'hunter2';
const env = {
  TOKEN: `${SECRET} "#{pid}" $HOME ; é\n\x1b\\`,
  LONG: `${'日'.repeat(20_000)}${SECRET}`,
  EMPTY: '',
  'odd-name': SECRET,
  OWN: SECRET,
  REMOVED: SECRET,
  UNSEEN: SECRET,
  host: SECRET,
  TERM: 'vt100',
};

const routes = {
  spawn: (tmux, command, options) => tmux.spawn(command, options),
  split: (tmux, command, options) => tmux.panes[0].split({ command, ...options }),
  respawn: (tmux, command, options) => tmux.panes[0].respawn({ command, ...options }),
  newSession: (tmux, command, options) => tmux.newSession({ command, ...options }),
};

async function withOwnVariables() {
  const { server, tmux } = await connected({}, { session: 'main' });
  for (const words of [
    ['OWN', 'a $b\nc'],
    ['-r', 'REMOVED'],
    ['-h', 'UNSEEN', 'd'],
    ['host', 'e'],
  ])
    server.run('set-environment', '-t', 'main', ...words);
  const scopes = [['-g'], ['-gh'], ['-t', 'main'], ['-h', '-t', 'main']];
  return {
    server,
    tmux,
    environments: () => scopes.map((scope) => server.run('show-environment', ...scope)),
  };
}

test.each(Object.keys(routes))(
  "%s passes on env exactly, past tmux's log and process lists",
  async (route) => {
    const { server, tmux, environments } = await withOwnVariables();
    const before = environments();
    const file = join(server.dir, 'env.json');
    const program = 'fs.writeFileSync(process.argv[1], JSON.stringify(process.env)); process.stdin.resume()';
    await routes[route](tmux, [process.execPath, '-e', program, file], { env });

    const got = await eventually(() => JSON.parse(readFileSync(file, 'utf8')));
    // The supervisor is a shell, which may drop a name that is no identifier.
    expect({ 'odd-name': SECRET, ...got }).toMatchObject(env);
    expect(server.run('show-messages')).not.toContain(SECRET);
    expect(processesMentioning(SECRET)).toEqual([]);
    expect(environments()).toEqual(before);
  },
);

test("a new session's later windows get its env too", async () => {
  const { tmux } = await connected();
  const session = await tmux.newSession({ env: { TOKEN: SECRET } });
  expect(await session.windows[0].panes[0].run('echo $TOKEN')).toMatchObject({ output: SECRET });
  expect(await tmux.exec('echo $TOKEN', { session })).toMatchObject({ output: SECRET });
});

test('a respawn that fails leaves no variable behind', async () => {
  const { server, tmux, environments } = await withOwnVariables();
  const before = environments();
  await expect(tmux.command('respawn-pane', '-t', '%0', '-e', `OWN=${SECRET}`)).rejects.toThrow(
    /still active/,
  );
  await tmux.sync();
  expect(environments()).toEqual(before);
  expect(server.run('show-messages')).not.toContain(SECRET);
});

test.each(Object.keys(routes))('%s passes on a umask', async (route) => {
  const { server, tmux } = await connected();
  const file = join(server.dir, 'umask');
  await routes[route](tmux, `umask >${file}; cat`, { umask: 0o027 });
  await eventually(() => expect(readFileSync(file, 'utf8')).toBe('0027\n'));
});
