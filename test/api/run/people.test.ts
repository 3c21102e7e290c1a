import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { personsShell, SHELLS, shellCommand, spawnShell } from '../../support/shells.ts';

/** A two-line coloured prompt that shows the last status through the person's own hook, and vi keys. */
const HEAVY = {
  bash: String.raw`set -o vi -u; last=0; PROMPT_COMMAND='last=$?'; PS1='\[\e[32m\]top $last\[\e[0m\]\n\[\e[1m\]❯\[\e[0m\] '`,
  zsh: `bindkey -v; setopt prompt_subst no_unset; precmd() { last=$? }; PS1=$'%F{green}top $last%f\\n%B❯%b '; RPS1=right`,
  fish: `fish_vi_key_bindings; function fish_mode_prompt; end
    function fish_prompt; set -l last $status; set_color green; echo top $last; set_color normal; printf '❯ '; end`,
  dash: `set -u; PS1='top $?\n❯ '`,
};

const output = async (pane, command) => (await pane.run(command)).output;

async function screenOf(pane, ending) {
  await pane.waitForText(ending);
  await pane.waitForIdle();
  return (await pane.screen()).lines.map((line) => line.replace(/ +right$/, ''));
}

describe.each(SHELLS)('in %s', (shell) => {
  test('a person sees their own prompt, its status and a readable command', async () => {
    const { pane } = await personsShell(shell, { rc: HEAVY[shell] });
    expect(await output(pane, "echo 'one'")).toBe('one');
    expect(await pane.run("sh -c 'exit 3'")).toMatchObject({ output: '', exitCode: 3 });
    expect(await screenOf(pane, 'top 3')).toEqual([
      'top 0',
      "❯ echo 'one'",
      'one',
      'top 0',
      "❯ sh -c 'exit 3'",
      'top 3',
      '❯',
    ]);
  });

  test('a half-typed line is never joined, and comes back', async () => {
    const { pane, server } = await personsShell(shell);
    await pane.waitForIdle();
    server.run('send-keys', '-t', pane.id, '-l', 'touch half');
    await pane.waitForText('touch half');
    expect(await output(pane, 'echo one')).toBe('one');
    expect(await output(pane, 'echo two')).toBe('two');
    expect(existsSync(join(server.dir, 'half'))).toBe(false);
    await pane.press('Enter');
    expect(await output(pane, 'ls half')).toMatch(/^half$/);
  });

  test.skipIf(shell === 'dash')("vi's command mode is no obstacle, with or without text", async () => {
    const { pane, server } = await personsShell(shell, { rc: HEAVY[shell] });
    await pane.run('true');
    await pane.press('Escape');
    expect(await output(pane, 'echo one')).toBe('one');
    await pane.waitForIdle();
    await pane.send('touch half{Escape}0');
    expect(await output(pane, 'echo two')).toBe('two');
    expect(existsSync(join(server.dir, 'half'))).toBe(false);
  });

  test('a pane that closes with its shell still gives the output and status', async () => {
    const { pane } = await personsShell(shell);
    expect(await pane.run('echo bye; exit 7')).toMatchObject({ output: 'bye', exitCode: 7 });
  });

  test('a slow start-up file that flushes input delays the run, which happens once', async () => {
    const flush = `python3 -c 'import termios; termios.tcflush(0, termios.TCIFLUSH)'`;
    const { pane, server } = await spawnShell(shell, { rc: `echo Welcome; sleep 2; ${flush}` });
    expect(await output(pane, 'echo ran >>count; echo ok')).toBe('ok');
    expect(readFileSync(join(server.dir, 'count'), 'utf8')).toBe('ran\n');
  });

  test.each([true, false])(
    'runs work nested in another shell and after it, with the probe %s',
    async (probe) => {
      const outer = shell === 'bash' ? 'fish' : 'bash';
      const { pane, server } = await spawnShell(outer, { connect: probe ? {} : { probe } });
      const pid = (name) => output(pane, name === 'fish' ? 'echo $fish_pid' : 'echo $$');
      const outerPid = await pid(outer);
      await pane.submit(shellCommand(server.dir, shell, 'echo inner up').join(' '));
      await pane.waitForOutput(/inner up[\s\S]*\$ /);
      expect(await pid(shell)).toMatch(new RegExp(`^(?!${outerPid}$)\\d+$`));
      expect(await pane.run('exit 4')).toMatchObject({ output: '', exitCode: 4 });
      expect(await pid(outer)).toBe(outerPid);
    },
  );

  test('runs go on after one that replaces the shell', async () => {
    const { pane, server } = await spawnShell('bash');
    expect((await pane.run(`exec ${shellCommand(server.dir, shell).join(' ')}`)).exitCode).toBe(0);
    expect(await output(pane, 'echo new')).toBe('new');
  });

  test('Ctrl-C ends a loop of the shell itself with 130', async () => {
    const { pane } = await spawnShell(shell);
    const looping = pane.run(`echo begun; ${shell === 'fish' ? 'while true; end' : 'while :; do :; done'}`);
    await pane.waitForOutput('begun');
    await pane.press('Ctrl-c');
    expect((await looping).exitCode).toBe(130);
    expect(await output(pane, 'echo next')).toBe('next');
  });
});

describe.each(['bash', 'zsh', 'dash'])('in %s', (shell) => {
  test('`set -x` traces the command alone', async () => {
    const { pane } = await spawnShell(shell, { rc: 'set -x' });
    for (const word of ['one', 'two']) {
      let live = '';
      const result = await pane.run(`echo ${word}`, { onOutput: (text) => (live += text) });
      expect(result.output).toMatch(new RegExp(`^\\+\\S* echo ${word}\\n${word}$`));
      expect(live).toBe(`${result.output}\n`);
    }
  });

  test("a person's exit trap is left alone", async () => {
    const { pane, server } = await spawnShell(shell, { rc: `trap 'echo kept >"$HOME/trapped"' EXIT` });
    expect((await pane.run('exit 2')).exitCode).toBe(2);
    expect(readFileSync(join(server.dir, 'trapped'), 'utf8')).toBe('kept\n');
  });

  test('a shell that exits under its own trap gives its status, and no earlier text', async () => {
    const { server, tmux } = await spawnShell(shell);
    // tmux drops the whole run from the stream in about one round of three.
    for (let round = 0; round < 8; round++) {
      const pane = await tmux.spawn(shellCommand(server.dir, shell, 'trap : EXIT'));
      await pane.run('echo earlier');
      const { output, exitCode, truncated } = await pane.run('echo last; exit 2');
      expect(exitCode).toBe(2);
      expect(output).not.toContain('earlier');
      expect(truncated || output === 'last').toBe(true);
    }
  });

  test('runs survive a lost PATH, a new prompt, exported variables and redirected output', async () => {
    const { pane } = await spawnShell(shell);
    await pane.run(`set -a; PATH=/none; PS1='new$ '; PROMPT_COMMAND=; precmd_functions=`);
    expect(await output(pane, `echo ${'x'.repeat(2000)}`)).toBe('x'.repeat(2000));
    expect(await pane.run('exec >/dev/null; false')).toMatchObject({ exitCode: 1 });
    expect(await output(pane, 'echo still >&2')).toBe('still');
  });
});

test.each([
  ['bash', ''],
  ['bash', 'HISTCONTROL=ignoreboth; readonly PROMPT_COMMAND'],
  ['zsh', ''],
])('the history of %s holds the commands, not their wrappers (%s)', async (shell, rc) => {
  const { pane } = await spawnShell(shell, { rc });
  await pane.run('echo "one!"');
  await pane.run('echo two');
  const history = await output(pane, 'history');
  expect(history).toMatch(/\d {2}echo "one!"\n +\d {2}echo two/);
  expect(history).not.toContain('__pw');
});

test('a prompt without a sign is tested with Ctrl-C only once', async () => {
  const { pane } = await spawnShell('bash', { rc: "PS1='➜ home '" });
  for (const word of ['a', 'b', 'c']) expect(await output(pane, `echo ${word}`)).toBe(word);
  expect((await pane.screen()).text.match(/\^C/g)).toHaveLength(1);
});

test('runs work in a tiny pane, and without bracketed paste', async () => {
  const { pane } = await spawnShell('bash', {
    cols: 20,
    rows: 3,
    rc: "bind 'set enable-bracketed-paste off'",
  });
  for (const word of ['a', 'b']) expect(await output(pane, `echo ${word}`)).toBe(word);
});

test.each(['bash', 'fish', 'dash'])(
  'runs work in %s beyond a relay that hides it, as ssh does',
  async (shell) => {
    const { pane, server } = await spawnShell('zsh', { connect: { probe: false } });
    await pane.run('true');
    await pane.submit(`script -qc '${shellCommand(server.dir, shell, 'echo inner up').join(' ')}' /dev/null`);
    await pane.waitForOutput(/inner up[\s\S]*\$ /);
    expect(await output(pane, `echo ${'x'.repeat(6000)}`)).toBe('x'.repeat(6000));
    expect((await pane.run("sh -c 'exit 3'")).exitCode).toBe(3);
  },
);

test('a long command still arrives after a program has left the terminal raw', async () => {
  const { pane } = await spawnShell('bash');
  await pane.run('stty raw -echo');
  expect(await output(pane, `echo ${'x'.repeat(500)}`)).toBe('x'.repeat(500));
});

test('a program that takes the place of the shell gives its status and last words', async () => {
  const { pane } = await spawnShell('bash');
  expect(await pane.run(`exec sh -c 'echo last words; exit 9'`)).toMatchObject({
    output: 'last words',
    exitCode: 9,
  });
});
