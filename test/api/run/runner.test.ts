import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { MORE_SHELLS, outcome, SHELLS, spawnShell } from '../../support/shells.ts';

const numbers = (count) => Array.from({ length: count }, (_, index) => index + 1).join('\n');

describe.each([...SHELLS, ...MORE_SHELLS])('in %s', (shell) => {
  const fish = shell === 'fish';

  test('gives the exact output and status of awkward commands', async () => {
    const { pane } = await spawnShell(shell);
    const heredoc = fish ? "echo 'a\tb\n  c '" : 'cat <<END\na\tb\n  c \nEND';
    expect(await outcome(pane, heredoc)).toEqual(['a\tb\n  c ', 0]);
    expect(await outcome(pane, 'echo a # c')).toEqual(['a', 0]);
    expect(await outcome(pane, 'false')).toEqual(['', 1]);
    expect(await outcome(pane, fish ? 'echo $status' : 'echo $?')).toEqual(['1', 0]);
    expect(await outcome(pane, 'false')).toEqual(['', 1]);
    expect(await outcome(pane, 'sleep 0.05 &')).toEqual(['', 0]);
    expect(await outcome(pane, 'sleep 0.1; echo later')).toEqual(['later', 0]);
    expect(await outcome(pane, 'echo "a!b"')).toEqual(['a!b', 0]);
    expect(await outcome(pane, 'printf x')).toEqual(['x', 0]);
    expect(await outcome(pane, '')).toEqual(['', 0]);
    const open = await pane.run('echo "open');
    expect(open.output).toMatch(/quot|match/);
    expect(open.exitCode).not.toBe(0);
    expect(await outcome(pane, 'echo é日本 😀')).toEqual(['é日本 😀', 0]);
    expect(await outcome(pane, String.raw`printf '1%%\r50%%\r100%%\n%0300d\n' 7`)).toEqual([
      `100%\n${'7'.padStart(300, '0')}`,
      0,
    ]);
    const words = [
      'a b',
      "it's",
      '$HOME',
      '\\',
      '\\n',
      '*',
      '',
      '~',
      '#{pid}',
      '=ls',
      'x\ny',
      '"',
      '!!',
      '%s',
    ];
    expect(await outcome(pane, ['printf', '<%s>', ...words])).toEqual([
      words.map((w) => `<${w}>`).join(''),
      0,
    ]);
  });

  test('keeps the directory and variables, and queues calls', async () => {
    const { pane } = await spawnShell(shell);
    const results = await Promise.all(
      [
        fish ? 'cd /usr; set kept 1' : 'cd /usr; kept=1',
        fish ? "sh -c 'exit 3'" : '(exit 3)',
        'seq 100000',
        'clear; echo C',
        'echo $PWD $kept',
      ].map((command) => outcome(pane, command)),
    );
    expect(results).toEqual([
      ['', 0],
      ['', 3],
      [numbers(100_000), 0],
      ['C', 0],
      ['/usr 1', 0],
    ]);
  });

  test('takes a command far longer than a terminal line', async () => {
    const { pane, server } = await spawnShell(shell);
    const text = 'é\t"0123456789" $x '.repeat(3000);
    await pane.run('true');
    expect(await outcome(pane, `printf %s '${text}' >got; echo ok`)).toEqual(['ok', 0]);
    expect(readFileSync(join(server.dir, 'got'), 'utf8')).toBe(text);
  });

  test('gives 130 for Ctrl-C, and can be answered meanwhile', async () => {
    const { pane } = await spawnShell(shell);
    const interrupted = pane.run("sh -c 'echo begun; exec sleep 600'");
    await pane.waitForOutput('begun');
    await pane.press('Ctrl-c');
    expect(await interrupted).toMatchObject({ output: 'begun\n^C', exitCode: 130 });

    const asking = pane.run(`sh -c 'printf "Name? "; read name; echo "hello $name"'`);
    await pane.submit('Ada');
    expect((await asking).output).toMatch(/hello Ada$/);
  });

  test('is not ended by replayed markers, the history or the variables', async () => {
    const { pane, server } = await spawnShell(shell);
    const stream = [];
    pane.on('output', ({ data }) => stream.push(Buffer.from(data)));
    await pane.run('true');
    await pane.run('false');
    const markers = Buffer.concat(stream)
      .toString()
      .match(/\x1b\]7771;[^\x07]*\x07/g);
    writeFileSync(join(server.dir, 'replay'), markers.join(''));
    const listing = fish ? 'set; functions __pw_mark' : 'set; env';
    const { output, exitCode } = await pane.run(
      `cat replay; history 2>&1 | cat; ${listing}; sleep 0.05; echo last; sh -c 'exit 5'`,
    );
    expect(output).toMatch(/__pw_n.*\nlast$/s);
    expect(exitCode).toBe(5);
  });

  test('refuses a pane that is at a question, and types nothing', async () => {
    const { pane, server } = await spawnShell(shell);
    await pane.run('true');
    await pane.submit(fish ? "read -P 'Proceed? [y/N] ' a" : "printf 'Proceed? [y/N] '; read a");
    await expect(pane.run('touch typed')).rejects.toMatchObject({
      code: 'PANE_BUSY',
      message: expect.stringContaining('Proceed?'),
    });
    await pane.submit('n');
    expect(await outcome(pane, 'echo "[$a]"')).toEqual(['[n]', 0]);
    expect(existsSync(join(server.dir, 'typed'))).toBe(false);
  });

  test('times out on a pager with its screen, refuses, and works once it is left', async () => {
    const { pane, server } = await spawnShell(shell);
    writeFileSync(join(server.dir, 'f'), `first line\n${numbers(200)}`);
    await pane.run('true');
    const stop = new AbortController();
    const paging = pane.run('less f', { signal: stop.signal });
    await pane.waitForText('first line');
    const queued = pane.run('touch typed', { timeout: 1 });
    await expect(queued).rejects.toMatchObject({
      code: 'TIMEOUT',
      screen: expect.stringContaining('first line'),
    });
    stop.abort('enough');
    await expect(paging).rejects.toBe('enough');
    await expect(pane.run('echo next')).rejects.toMatchObject({ code: 'PANE_BUSY' });
    await pane.press('q');
    expect(await outcome(pane, 'echo next')).toEqual(['next', 0]);
    expect(existsSync(join(server.dir, 'typed'))).toBe(false);
  });

  test('gives the status of a shell that exits', async () => {
    const { pane } = await spawnShell(shell);
    expect(await outcome(pane, 'seq 3000; exit 7')).toEqual([numbers(3000), 7]);
    await expect(pane.run('true')).rejects.toMatchObject({ code: 'PANE_GONE' });
  });

  test.skipIf(fish)('gives the status of a shell that `set -e` ends', async () => {
    const { pane } = await spawnShell(shell);
    expect(await outcome(pane, shell === 'dash' ? 'set -eu' : 'set -euo pipefail')).toEqual(['', 0]);
    expect(await outcome(pane, 'echo ok')).toEqual(['ok', 0]);
    expect(await outcome(pane, 'echo last; false; echo never')).toEqual(['last', 1]);
  });
});

test('a run that times out leaves its command running', async () => {
  const { pane } = await spawnShell('bash');
  await pane.run('true');
  await expect(pane.run('read line', { timeout: 500 })).rejects.toMatchObject({ code: 'TIMEOUT' });
  await pane.submit('still here');
  expect(await outcome(pane, 'echo $line')).toEqual(['still here', 0]);
});

test('offers live output, colours and a size limit', async () => {
  const { pane } = await spawnShell('bash');
  let live = '';
  const onOutput = (text) => {
    live += text;
    if (live === 'one\nGo? ') void pane.submit('y');
  };
  await pane.run('echo one; read -p "Go? "; echo two', { onOutput });
  expect(live).toBe('one\nGo? y\ntwo\n');

  const red = String.raw`printf '\033[31mred\033[0m\n'`;
  expect((await pane.run(red, { colors: true })).output).toBe('\x1b[31mred\x1b[0m');
  expect(await pane.run(red)).toMatchObject({ output: 'red', truncated: false, paneId: pane.id });

  const { output, truncated } = await pane.run('seq 50000', { maxOutput: 200 });
  expect(output).toMatch(/^1\n2\n.*bytes left out.*\n50000$/s);
  expect(truncated).toBe(true);
});

test('onStart comes once for each run, in its turn and before its output, and never for a refused one', async () => {
  const { pane } = await spawnShell('bash');
  const calls = [];
  const run = (command) =>
    pane.run(command, { onStart: (id) => calls.push(id), onOutput: (text) => calls.push(text.trim()) });
  await Promise.all([run('printf a'), run('printf b')]);
  await pane.submit("read -p 'Proceed? [y/N] '");
  await expect(run('printf c')).rejects.toMatchObject({ code: 'PANE_BUSY' });
  expect(calls).toEqual([pane.id, 'a', pane.id, 'b']);
});

test('rejects with what onOutput throws, and the next run works', async () => {
  const { pane } = await spawnShell('bash');
  const onOutput = () => {
    throw new Error('mine');
  };
  await expect(pane.run('echo a', { onOutput })).rejects.toThrow('mine');
  expect(await outcome(pane, 'echo b')).toEqual(['b', 0]);
});

test('refuses bad arguments, and a pane that runs no shell', async () => {
  const { pane, tmux } = await spawnShell('dash');
  for (const [command, options] of [
    [[]],
    [7],
    ['a\0b'],
    ['true', { maxOutput: 1 }],
    ['true', { timeout: -1 }],
  ])
    await expect(pane.run(command, options)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  await expect(pane.run('x'.repeat(2 ** 21))).rejects.toMatchObject({ code: 'LIMIT' });
  const sleeper = await tmux.spawn('sleep 600');
  await expect(sleeper.run('true')).rejects.toMatchObject({ code: 'PANE_BUSY' });
  expect((await sleeper.screen()).text).toBe('');
});
