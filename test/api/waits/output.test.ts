import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { connected } from '../../support/connected.ts';
import { SHELLS, spawnShell } from '../../support/shells.ts';

/** Silent until the file `go` exists, which it then removes. */
const GATE = `sh -c 'until [ -e go ]; do sleep 0.02; done; rm go'`;

const open = (server) => writeFileSync(join(server.dir, 'go'), '');

/** Checks that nothing on the finished screen matches, and that the wait ends once the gate opens. */
async function expectOnlyAfterGate(pane, server, pattern) {
  let early = true;
  const waited = pane.waitForOutput(pattern).then((text) => ({ text, early }));
  await pane.waitForStable({ quietMs: 60 });
  early = false;
  open(server);
  const result = await waited;
  expect(result.early, JSON.stringify(result.text)).toBe(false);
  return result.text;
}

describe.each(SHELLS)('in %s', (shell) => {
  const ways = {
    submit: (pane, line) => pane.submit(line),
    send: (pane, line) => pane.send(`${line}{Enter}`),
    type: (pane, line) => pane.type(`${line}\r`),
    pieces: async (pane, line) => {
      for (const piece of line.match(/.{1,9}/g)) await pane.type(piece);
      await pane.press('Enter');
    },
  };

  test('neither the echo nor older text matches, however the line is sent', async () => {
    const { pane, server } = await spawnShell(shell);
    for (const enter of Object.values(ways)) {
      for (const padding of ['', `; true ${'word '.repeat(30)}`]) {
        await pane.waitForIdle();
        await enter(pane, `${GATE}${padding}; echo FINI`);
        expect(await expectOnlyAfterGate(pane, server, /FINI|word|until|\$ /)).toMatch(/^FINI/);
      }
    }
  });

  test('type-ahead matches at neither of its echoes', async () => {
    const { pane, server } = await spawnShell(shell);
    await pane.waitForIdle();
    await pane.submit('sleep 0.3');
    await pane.type(`echo second; ${GATE}; echo FINI\r`);
    await pane.waitForText(/second$/m);
    expect(await expectOnlyAfterGate(pane, server, /FINI|until/)).toMatch(/second\nFINI/);
  });

  test('input to a shell that is still starting does not match', async () => {
    const { pane, server } = await spawnShell(shell, { rc: 'sleep 0.2' });
    await pane.type(`echo up; ${GATE}; echo FINI\r`);
    await pane.waitForText(/up$/m);
    expect(await expectOnlyAfterGate(pane, server, 'FINI')).toMatch(/up\nFINI/);
  });

  test('a recalled line does not match', async () => {
    const { pane, server } = await spawnShell(shell);
    await pane.waitForIdle();
    await pane.submit(`${GATE}; echo FINI`);
    await expectOnlyAfterGate(pane, server, 'FINI');
    if (shell === 'dash') return;
    await pane.waitForIdle();
    await pane.press('Up', 'Enter');
    expect(await expectOnlyAfterGate(pane, server, 'FINI')).toMatch(/^FINI/);
  });

  test("a run's command does not match, nor does the next prompt before it comes", async () => {
    const { pane, server } = await spawnShell(shell);
    for (const _ of ['first', 'later']) {
      const waited = pane.waitForOutput('FINI');
      const running = pane.run(`${GATE}; echo FINI`);
      expect(await expectOnlyAfterGate(pane, server, /FINI|\$ /)).toMatch(/^FINI/);
      expect(await waited).toMatch(/^FINI/);
      await running;
      await pane.submit('true');
    }
  });

  test('a prompt without a newline matches, and so does text that is printed back', async () => {
    const { pane } = await spawnShell(shell);
    await pane.waitForIdle();
    await pane.submit(`sh -c 'printf "Name? "; cat'`);
    expect(await pane.waitForOutput('Name? ')).toBe('Name? ');
    for (const enter of Object.values(ways)) {
      await enter(pane, 'hello there');
      expect(await pane.waitForOutput('hello there\n')).toBe('hello there\n');
    }
  });
});

test('a program without echo can say what it got', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn('stty -echo; echo ready; while read -r line; do echo "got: $line"; done');
  await pane.waitForOutput('ready');
  await pane.submit('some secret');
  expect(await pane.waitForOutput('got: some secret')).toMatch(/^got: some secret/);
});

test.each([
  [['python3', '-q'], "import time; time.sleep(0.1); print('FI' + 'NI', 6 * 7) # FINI"],
  [['node'], "void setTimeout(() => console.log('FI' + 'NI', 6 * 7), 100) // FINI"],
])('the echo of the REPL %j does not match', async (repl, line) => {
  const { tmux } = await connected();
  const pane = await tmux.spawn(repl);
  await pane.waitForOutput('> ');
  await pane.submit(line);
  const text = await pane.waitForOutput(/FINI.*\n/);
  expect(text).toContain('FINI 42');
  expect(text).not.toContain('sleep');
});

test('text matches in passing, in colour, and at either end of a flood', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn(
    String.raw`read go; printf '5\033[1m0%%\033[m\r100%%\n'; seq 60000; echo end; cat`,
  );
  const waited = pane.waitForOutput(/^30000\n30001$/m);
  await pane.press('Enter');
  expect(await waited).toContain('30001');
  await pane.waitForOutput('end\n');
  expect(await pane.waitForOutput('50%')).toMatch(/^100%\n1\n2\n.*\nend\n$/s);
  await pane.type('x');
  await expect(pane.waitForOutput(/end|x/, { timeout: 100 })).rejects.toMatchObject({ code: 'TIMEOUT' });
});

test('a program that has ended still has its output, and other waits fail at once', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn('echo boom');
  await pane.waitForExit();
  expect(await pane.waitForOutput('boom')).toBe('boom\n');
  await expect(pane.waitForOutput('other', { timeout: 0 })).rejects.toMatchObject({ code: 'PANE_GONE' });
  await expect(pane.waitForOutput(7)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
});

test('a prompt that zsh draws again as it takes the line is no output', async () => {
  const rc = "PS1='ready-app $ '; enter() { zle reset-prompt; zle .accept-line }; zle -N accept-line enter";
  const { pane } = await spawnShell('zsh', { rc });
  await pane.waitForIdle();
  await pane.submit('sleep 0.2; echo now rea""dy; sleep 600');
  expect(await pane.waitForOutput('ready')).toMatch(/^\s*now ready\s*$/);
});

test('a backspace draws over what came before it', async () => {
  const { pane } = await spawnShell('bash');
  await pane.waitForIdle();
  await pane.submit(String.raw`printf 'step 1\b2\b3\n'; sleep 600`);
  expect(await pane.waitForOutput(/step.*\n/)).toBe('step 3\n');
});

test.each([
  ['discards input', `sleep 1; python3 -c 'import termios; termios.tcflush(0, termios.TCIFLUSH)'`],
  ['asks for one key', "read -n 1 -t 1 -p 'Update? [Y/n] '; echo"],
])('a message for a shell whose start-up file %s waits for the first prompt', async (_, rc) => {
  const { pane } = await spawnShell('bash', { rc });
  expect(await pane.submit('echo $((6 * 7))')).toEqual({ confirmed: true });
  await pane.waitForText(/^\$ echo .*\n42$/m);
});

test("a command is no answer to a start-up file's yes-or-no question that is already showing", async () => {
  const { pane } = await spawnShell('bash', { rc: "read -n 1 -t 2 -p 'Update? [Y/n] '; echo" });
  await pane.waitForText('Update?');
  expect(await pane.submit('echo $((6 * 7))')).toEqual({ confirmed: true });
  await pane.waitForText(/^\$ echo .*\n42$/m);
});
