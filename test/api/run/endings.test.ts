// A run ends when its shell is back at the prompt, with the status and the output that typing the command gives.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { nextEvent } from '../../support/connected.ts';
import { MORE_SHELLS, outcome, personsShell, shellCommand, spawnShell } from '../../support/shells.ts';

describe.each([true, false])('with the probe %s', (probe) => {
  const connect = probe ? {} : { probe };

  test.each(['bash', 'zsh', 'fish', 'dash'])('%s that replaces itself by an alias gives 0', async (shell) => {
    const { pane, server } = await spawnShell(shell, { connect });
    await pane.run(`alias reload='exec ${shellCommand(server.dir, shell).join(' ')}'`);
    await pane.run('false');
    expect(await outcome(pane, 'echo going; reload')).toEqual(['going', 0]);
    expect(await outcome(pane, 'echo new')).toEqual(['new', 0]);
  });

  test('a shell that the command starts is part of it', async () => {
    const { pane, server } = await spawnShell('bash', { connect });
    const running = pane.run(`${shellCommand(server.dir, 'dash', "PS1='inner$ '").join(' ')}; echo after $?`);
    await pane.waitForText('inner$ ');
    // Without the probe, the inner shell is asked who it is.
    if (!probe) await nextEvent(pane, 'output', ({ data }) => Buffer.from(data).includes(';answer;'));
    await pane.submit('exit 3');
    expect((await running).output).toMatch(/exit 3\nafter 3$/);
  });

  test.each([
    ['bash', 'source ~/.bashrc', "PROMPT_COMMAND=:; PS1='top\\n$ '"],
    ['bash', 'unset PROMPT_COMMAND', "PS1='top\\n$ '"],
    ['bash', 'source ~/.bashrc', 'export PROMPT_COMMAND=:'],
    ['zsh', 'precmd_functions=()', ''],
    ['dash', '. ~/.dashrc', ''],
  ])('in %s, Ctrl-C after `%s` gives 130 (%s)', async (shell, command, rc) => {
    const { pane } = await spawnShell(shell, { rc, connect });
    const running = outcome(pane, `${command}; sh -c 'echo begun; exec sleep 600'`);
    await pane.waitForOutput('begun');
    await pane.press('Ctrl-c');
    expect(await running).toEqual(['begun\n^C', 130]);
    expect(await outcome(pane, 'echo $?')).toEqual(['130', 0]);
  });
});

test('a nested shell that is killed gives the status that the outer one reports', async () => {
  const { pane, server } = await spawnShell('bash');
  await pane.submit(shellCommand(server.dir, 'dash', 'echo inner up').join(' '));
  await pane.waitForOutput(/inner up[\s\S]*\$ /);
  expect((await pane.run('kill -9 $$')).exitCode).toBe(137);
  expect(await outcome(pane, 'echo ${BASH_VERSION:+bash}')).toEqual(['bash', 0]);
});

test.each([
  ['bash', "read -e -p 'Name ' a"],
  ['zsh', "a=; vared -p 'Name ' a"],
  ['fish', "read -P 'Name ' a"],
])("in %s, the shell's own editor is not taken for its prompt", async (shell, command) => {
  const { pane } = await spawnShell(shell);
  const running = pane.run(`${command}; echo "[$a]"`);
  await pane.waitForOutput('Name ');
  await pane.waitForStable({ quietMs: 600 });
  await pane.submit('Ada');
  expect((await running).output).toMatch(/\[Ada\]$/);
});

test.each([
  ['dash', 'echo about to exit; exit 3', 'about to exit', 3],
  ['zsh', 'echo exit; exit 3', 'exit', 3],
  ['bash', 'set -e; echo forced logout; false', 'forced logout', 1],
  ['bash', 'set -e; echo exit; false', 'exit', 1],
  ['bash', 'set -e; echo a; exit 3', 'a', 3],
  ['bash', 'echo exit; exit 3', 'exit', 3],
  ['bash', 'printf unfinished; exit 3', 'unfinished', 3],
])("in %s, only the shell's own farewell is left out of `%s`", async (shell, command, ...expected) => {
  const { pane } = await personsShell(shell);
  expect(await outcome(pane, command)).toEqual(expected);
});

test.each([
  ['zsh', 1],
  ['bash', 1],
  ['dash', 2],
  ['mksh', 1],
])('in %s, an error that ends the line gives its status and its message', async (shell, status) => {
  const { pane } = await spawnShell(shell);
  for (let round = 0; round < 2; round++)
    expect(await outcome(pane, ': ${NOPE:?needed}')).toEqual([
      expect.stringMatching(/^.*NOPE: needed$/),
      status,
    ]);
});

describe.each(['bash', 'zsh', 'dash', ...MORE_SHELLS])('in %s', (shell) => {
  test('`set -e` ends the shell only where typing the command would', async () => {
    const { pane } = await spawnShell(shell, { rc: 'set -e' });
    for (let round = 0; round < 2; round++) expect(await outcome(pane, 'false && true')).toEqual(['', 1]);
    expect(await outcome(pane, 'echo alive')).toEqual(['alive', 0]);
  });

  test("a background job's notices are in no output", async () => {
    const { pane, server } = await spawnShell(shell);
    const job = 'for i in 1; do until [ -e go ]; do sleep 0.02; done; done &';
    expect(await outcome(pane, job)).toEqual(['', 0]);
    expect(await outcome(pane, 'touch go; wait; /bin/echo x')).toEqual(['x', 0]);
    writeFileSync(join(server.dir, 'log'), '[1]+  Done                    make\n');
    expect(await outcome(pane, 'cat log')).toEqual(['[1]+  Done                    make', 0]);
  });

  test('a signal gives 128 plus its number', async () => {
    const { pane } = await spawnShell(shell);
    expect((await pane.run("sh -c 'kill $$'")).exitCode).toBe(143);
  });
});

test.each(['bash', 'zsh', ...MORE_SHELLS])('in %s, an ERR trap fires once', async (shell) => {
  const { pane } = await spawnShell(shell, { rc: "trap 'echo failed; echo >>count' ERR" });
  for (let round = 0; round < 2; round++) expect(await outcome(pane, 'false')).toEqual(['failed', 1]);
  expect(await outcome(pane, 'wc -l <count')).toEqual([expect.stringMatching(/^ *2$/), 0]);
});

test('tcsh is refused by name, with nothing typed', async () => {
  for (const connect of [{}, { probe: false }]) {
    const { tmux } = await spawnShell('dash', { connect });
    const pane = await tmux.spawn(['tcsh', '-f']);
    await expect(pane.run('echo typed')).rejects.toMatchObject({
      code: 'PANE_BUSY',
      reason: 'unsupported-shell',
      sent: false,
      message: expect.stringContaining('runs tcsh'),
    });
    expect((await pane.screen()).text).toMatch(/^\S+$/);
  }
});

test('a run that times out says whether its command was sent, and that is true', async () => {
  const { pane, server } = await spawnShell('bash', { rc: "PS0='$(until [ -e go ]; do sleep 0.02; done)'" });
  const stop = async (command) => {
    let typed = false;
    const error = await pane.run(command, { timeout: 1500, onTyped: () => (typed = true) }).catch((e) => e);
    writeFileSync(join(server.dir, 'go'), '');
    await pane.run('rm go');
    return [typed, error.code, error.sent];
  };
  await pane.waitForIdle();
  expect(await stop('touch first')).toEqual([true, 'TIMEOUT', false]);
  expect(await stop('touch second')).toEqual([true, 'TIMEOUT', true]);
  expect(['first', 'second'].map((name) => existsSync(join(server.dir, name)))).toEqual([false, true]);
});
