// After a run, a person's shell is as it was: their draft, hooks, traps, statuses and history.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { connectTo, nextEvent } from '../../support/connected.ts';
import { MORE_SHELLS, outcome, personsShell, promptOf, SHELLS, spawnShell } from '../../support/shells.ts';

/** Types as a person does, from outside. */
async function typeOutside({ pane, server }, text) {
  await pane.waitForIdle();
  server.run('send-keys', '-t', pane.id, '-l', text);
  await pane.waitForText(text.trim());
}

async function lines(pane) {
  await pane.waitForIdle();
  return (await pane.screen()).lines;
}

describe.each([...SHELLS, ...MORE_SHELLS])('in %s', (shell) => {
  test('a draft is kept, whatever it and the prompt end in', async () => {
    const made = await personsShell(shell, { rc: promptOf(shell, '➜  dir ') });
    for (const draft of ['cat notes | ', 'echo costs 5$ ', 'touch made > ']) {
      await typeOutside(made, draft);
      expect(await outcome(made.pane, 'echo one')).toEqual(['one', 0]);
      await made.pane.waitForIdle();
      // fish's suggestion may follow the cursor.
      const { lines: rows, cursor } = await made.pane.screen();
      expect(rows[cursor.y].padEnd(cursor.x).slice(0, cursor.x)).toBe(`➜  dir ${draft}`);
      await made.pane.press('Ctrl-c');
    }
    expect(existsSync(join(made.server.dir, 'made'))).toBe(false);
  });

  test('the screen shows commands and their output, and nothing of ours', async () => {
    const { pane } = await personsShell(shell, { rc: `${promptOf(shell, '[me@host dir]$ ')}; clear` });
    const commands = ['echo one', 'echo two', `echo ${'x'.repeat(40)}`];
    for (const command of commands) await pane.run(command);
    await pane.run('true', { hidden: true });
    const shown = commands.flatMap((command) => [`[me@host dir]$ ${command}`, command.slice(5)]);
    expect(await lines(pane)).toEqual([...shown, '[me@host dir]$']);
  });

  test('the last status reaches the first run, a long one, and one after a hidden run', async () => {
    const { pane } = await spawnShell(shell);
    const show = `echo ${shell === 'fish' ? '$status' : '$?'}`;
    await pane.waitForIdle();
    await pane.submit("sh -c 'exit 3'");
    expect(await outcome(pane, `${show}; sh -c 'exit 4'`)).toEqual(['3', 4]);
    expect(await outcome(pane, `${show}; sh -c 'exit 5' ${'x'.repeat(400)}`)).toEqual(['4', 5]);
    expect((await pane.run('false', { hidden: true })).exitCode).toBe(1);
    await pane.type('draft');
    expect(await outcome(pane, show)).toEqual(['5', 0]);
  });
});

test.runIf(MORE_SHELLS.includes('ksh'))(
  'in ksh, runs in quick succession leave nothing of ours',
  async () => {
    const { pane } = await spawnShell('ksh');
    for (let round = 0; round < 100; round++) await pane.run('true');
    expect(await pane.history()).not.toContain('__pw_');
  },
);

test.each(SHELLS)('in %s, a line that has just been entered is never taken for a draft', async (shell) => {
  const { pane } = await spawnShell(shell);
  await pane.waitForIdle();
  for (let round = 1; round <= 8; round++) {
    await pane.type(`echo ${round} >>entered`);
    if (round % 2) await pane.run('true');
    await pane.press('Enter');
    expect(await outcome(pane, 'tail -n 1 entered')).toEqual([`${round}`, 0]);
  }
});

test.each([
  ['true', ''],
  ['printf out', ''],
  ['printf out', 'echo 日本 5$ '],
])(
  'in dash, what the line %j left by being entered ahead is no part of the draft %j',
  async (line, draft) => {
    const made = await spawnShell('dash');
    const { pane, server } = made;
    const first = pane.run("sh -c 'echo begun; until [ -e go ]; do sleep 0.02; done'");
    await pane.waitForText(/^begun$/m);
    server.run('send-keys', '-t', pane.id, '-l', `${line}\r`);
    await pane.waitForText(new RegExp(`^${line}$`, 'm'));
    writeFileSync(join(server.dir, 'go'), '');
    await first;
    await pane.waitForText(/^\$ (?:out)?\$/m);
    if (draft) await typeOutside(made, draft);
    expect(await outcome(pane, 'echo next')).toEqual(['next', 0]);
    expect((await lines(pane)).at(-1)).toBe(`$ ${draft}`.trimEnd());
  },
);

test.each(SHELLS)('in %s, what is typed during one run is a draft to the next', async (shell) => {
  const { pane, server } = await spawnShell(shell);
  const first = pane.run("printf out; sh -c 'until [ -e go ]; do sleep 0.02; done'");
  await pane.waitForOutput('out');
  await pane.type('echo kept >ahead');
  writeFileSync(join(server.dir, 'go'), '');
  await first;
  expect(await outcome(pane, 'echo next')).toEqual(['next', 0]);
  await pane.press('Enter');
  expect(await outcome(pane, 'cat ahead')).toEqual(['kept', 0]);
});

test.each([
  ['in silence', 'true'],
  ['with a carriage return, as bash now and then does', String.raw`printf "\r"; sleep 0.2`],
])('a shell that drops a Ctrl-C %s is sent another', async (_, reaction) => {
  const onInterrupt = `if set -q dropped; commandline -f cancel-commandline; else; ${reaction}; end`;
  const rc = String.raw`bind \cc '${onInterrupt}; set -g dropped 1'`;
  const { pane } = await spawnShell('fish', { rc });
  await pane.run('true');
  await pane.type('echo kept >draft');
  expect(await outcome(pane, 'echo $dropped')).toEqual(['1', 0]);
  await pane.press('Enter');
  expect(await outcome(pane, 'cat draft')).toEqual(['kept', 0]);
});

test('a draft comes back after a run that was given up', async () => {
  const made = await personsShell('bash');
  await typeOutside(made, 'my draft');
  const stop = new AbortController();
  const running = made.pane.run('read line', { signal: stop.signal, onStart: () => stop.abort('enough') });
  await expect(running).rejects.toBe('enough');
  await made.pane.press('Enter');
  expect((await made.pane.waitForText(/my draft$/)).lines.at(-1)).toBe('$ my draft');
});

test.each(['bash', 'zsh'])('in %s, a draft of several lines comes back whole', async (shell) => {
  const { pane } = await spawnShell(shell);
  await pane.run('true');
  await pane.paste('touch a\ntouch b');
  expect(await outcome(pane, 'echo ?')).not.toEqual(['a b', 0]);
  await pane.press('Enter');
  expect(await outcome(pane, 'echo ?')).toEqual(['a b', 0]);
});

test('a prompt with a clock and no sign leaves the status alone', async () => {
  const { pane } = await spawnShell('bash', { rc: "PS1='$(date +%S.%N) ${PWD##*/} '" });
  await pane.run('cd /usr; false');
  expect(await outcome(pane, 'echo $?; false')).toEqual(['1', 1]);
  expect(await outcome(pane, 'echo $?')).toEqual(['1', 0]);
});

test.each([
  ['zsh', 'junk() { touch junk }; zle -N junk; for k in U A E K W; bindkey "^$k" junk'],
  ['zsh', 'bindkey -v; bindkey -a i vi-put-after; zle-line-init() { zle -K vicmd }; zle -N zle-line-init'],
  ['bash', String.raw`stty kill undef; for k in u a e k w; do bind -x "\"\C-$k\": touch junk"; done`],
  ['bash', `set -o vi; bind -m vi-command -x '"i": touch junk'`],
  ['fish', String.raw`bind \cu 'touch junk'`],
  ...MORE_SHELLS.map((shell) => [shell, 'set -o vi']),
])('no key binding of %s is assumed: %s', async (shell, rc) => {
  const { pane, server } = await personsShell(shell, { rc });
  const before = readdirSync(server.dir).filter((name) => !name.startsWith('.'));
  for (const word of ['one', 'two']) {
    await pane.waitForIdle();
    if (rc.includes('-o vi')) await pane.press('Escape');
    expect(await outcome(pane, `echo ${word}`)).toEqual([word, 0]);
  }
  expect(readdirSync(server.dir).filter((name) => !name.startsWith('.'))).toEqual(before);
  expect((await pane.screen()).text).not.toMatch(/not found|__pw/);
});

describe.each(['', 'export PROMPT_COMMAND', "trap ': $((count++))' DEBUG"])('in bash (%s)', (rc) => {
  test('PROMPT_COMMAND can be added to', async () => {
    const { pane } = await spawnShell('bash', { rc });
    await pane.run('true');
    await pane.submit('PROMPT_COMMAND="${PROMPT_COMMAND:+$PROMPT_COMMAND; }seen=yes"');
    expect(await outcome(pane, 'echo "$seen $PROMPT_COMMAND"')).toEqual(['yes seen=yes', 0]);
    expect((await pane.screen()).text).not.toContain('syntax error');
  });

  test("the person's prompt and the next run see a pipeline's statuses", async () => {
    const { pane } = await spawnShell('bash', {
      rc: `PROMPT_COMMAND='last=\${PIPESTATUS[*]}'; PS1='[$last]\\n$ '; ${rc}`,
    });
    await pane.run('true');
    await pane.submit('false | true');
    expect((await lines(pane)).at(-2)).toBe('[1 0]');
    await pane.run('true | false | true');
    expect(await outcome(pane, 'echo ${PIPESTATUS[*]}')).toEqual(['0 1 0', 0]);
  });
});

test.each([
  ['zsh', 'setopt histignorespace histignoredups; zshaddhistory() { [[ $1 != *hush* ]] }; SAVEHIST=99'],
  ['bash', "HISTCONTROL=ignoreboth; HISTIGNORE='*hush*'"],
])("%s's rules for its history hold", async (shell, rc) => {
  const { pane, server } = await spawnShell(shell, { rc: `${rc}; HISTFILE=~/history` });
  for (const command of [' export KEY=x', 'echo a', 'echo a', 'echo hush', ' export KEY=y', 'echo b'])
    await pane.run(command);
  await pane.run('echo set up', { hidden: true });
  await pane.run(' exit');
  expect(readFileSync(join(server.dir, 'history'), 'utf8')).toBe('echo a\necho b\n');
});

test.each([
  ['bash', "bind 'set enable-bracketed-paste off'; PS1='top\\n$ '"],
  ['zsh', 'unset zle_bracketed_paste'],
  ['mksh', ''],
])('%s without bracketed paste needs the loader only once', async (shell, rc) => {
  const { pane } = await spawnShell(shell, { rc });
  let printed = '';
  pane.on('output', ({ data }) => (printed += Buffer.from(data)));
  for (const word of ['a', 'b', 'c', 'd']) expect(await outcome(pane, `echo ${word}`)).toEqual([word, 0]);
  expect(printed.match(/\x1b\]7771;\w+;feed;/g)).toHaveLength(1);
});

describe('an interrupted loader', () => {
  const isFeed = ({ data }) => /\x1b\]7771;\w+;feed;/.test(Buffer.from(data).toString());
  /** A shell whose loader is reading, and whose caller has gone. */
  async function stranded(shell) {
    const { tmux, pane, server } = await personsShell(shell);
    await pane.waitForIdle();
    // Input that is switched off stands for a caller that dies: the script never arrives.
    pane.on('output', (event) => isFeed(event) && server.run('select-pane', '-d', '-t', pane.id));
    await expect(pane.run('touch ran')).rejects.toThrow();
    await tmux.close();
    server.run('select-pane', '-e', '-t', pane.id);
    return { server, pane: (await connectTo(server)).pane(pane.id) };
  }

  test.each([
    ['bash', 'by itself'],
    ['dash', 'at Ctrl-C'],
  ])('gives %s back %s, with its echo', async (shell, how) => {
    const { pane, server } = await stranded(shell);
    if (how === 'at Ctrl-C') await pane.press('Ctrl-c');
    await pane.waitForText(/\n\$$/);
    expect((await pane.run('stty -a')).output).toMatch(/ icanon .* echo /);
    expect(existsSync(join(server.dir, 'ran'))).toBe(false);
  });

  test('leaves a shell that works, when one of two grouped sessions is killed just before a run', async () => {
    const { pane, server } = await personsShell('bash');
    await pane.waitForIdle();
    server.run('new-session', '-d', '-t', 'main', '-s', 'twin', ';', 'kill-session', '-t', 'main');
    // Whether this run gets through depends on when the connection is found to be lost.
    await pane.run('true').catch((error) => expect(error.code).toBe('DISCONNECTED'));
    expect((await pane.run('stty -a')).output).toMatch(/ icanon .* echo /);
  });

  test('is typed again if its marker was skipped', async () => {
    const { pane, server } = await personsShell('bash', {
      rc: "PS0='$(until [ -e go ]; do sleep 0.02; done)'",
    });
    const running = outcome(pane, 'echo ran >>count; cat count');
    await pane.waitForText('__panewire');
    for (const name of server.run('list-clients', '-F', '#{client_name}').split('\n'))
      server.run('detach-client', '-t', name);
    server.run('run-shell', `touch ${server.dir}/go; sleep 0.5`);
    await nextEvent(pane, 'gap');
    expect(await running).toEqual(['ran', 0]);
  });
});
