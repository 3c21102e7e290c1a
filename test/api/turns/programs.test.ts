import { describe, expect, test } from 'vitest';
import { connected } from '../../support/connected.ts';
import { fixture } from '../../support/processes.ts';

async function started(command, options = {}) {
  const { server, tmux } = await connected();
  return tmux.spawn(command, { cwd: server.dir, cols: 80, rows: 24, ...options });
}

const numbered = (count) => Array.from({ length: count }, (_, index) => index + 1).join('\n');

describe('a REPL', () => {
  test.each([
    ['python', ['python3', '-q'], "print(*range(1, 301), sep='\\n')"],
    ['node', ['node'], "Array.from({ length: 300 }, (_, n) => console.log(n + 1)).length && 'end'"],
  ])('%s gives each reply once, also one that is taller than the pane', async (name, command, tall) => {
    const pane = await started(command);
    const turns = await Promise.all([pane.ask('6 * 7'), pane.ask('6 * 7'), pane.ask(tall)]);
    expect(turns.map(({ reply }) => reply)).toEqual([
      '42',
      '42',
      numbered(300) + (name === 'node' ? "\n'end'" : ''),
    ]);
    for (const turn of turns)
      expect(turn).toMatchObject({ state: 'waiting', waitingIn: 'repl', truncated: false });
  });

  test('echo and prompts are left out of long, many-line and silent turns', async () => {
    const pane = await started(['python3', '-q']);
    expect((await pane.ask(`x = '${'a'.repeat(300)}'`)).reply).toBe('');
    expect((await pane.ask('x')).reply).toBe(`'${'a'.repeat(300)}'`);
    expect((await pane.ask('def f():\r\n    return 1\r\n\r\nf()\r\nf() + 1\r\n')).reply).toBe('1\n2');
    expect((await pane.ask("print('>>> x')")).reply).toBe('>>> x');
    for (const word of ['no', 'newline'])
      expect((await pane.ask(`print('${word}', end='')`)).reply).toBe(word);
  });

  test('a turn that outlasts its timeout goes on, and its reply can still be had', async () => {
    const pane = await started(['python3', '-q']);
    await pane.ask('import os, time');
    const waiting = "while not os.path.exists('go'): time.sleep(0.02)\n\nprint('late')";
    await expect(pane.ask(waiting, { timeout: 1500 })).rejects.toMatchObject({ code: 'TIMEOUT', sent: true });
    await expect(pane.ask('1', { timeout: 50 })).rejects.toMatchObject({ code: 'TIMEOUT', sent: false });
    await (await pane.split({ command: 'touch go' })).waitForExit();
    expect((await pane.waitForReply()).reply).toBe('late');
    expect((await pane.ask('2')).reply).toBe('2');
  });

  test('a turn can end at a question, which no later message answers, or with the program', async () => {
    const pane = await started(['python3', '-q']);
    const turn = await pane.ask("print('careful'); input('Delete all? [y/N] ')");
    expect(turn).toMatchObject({ reply: 'careful', promptKind: 'yes-no' });
    await expect(pane.ask('you there?')).rejects.toMatchObject({ code: 'PANE_BUSY', reason: 'dialog' });
    expect((await pane.choose('no')).reply).toBe("'n'");
    await expect(pane.choose('no')).rejects.toMatchObject({ code: 'NOT_FOUND' });
    expect(await pane.ask("print('bye'); exit()")).toMatchObject({ state: 'exited', reply: 'bye' });
    await expect(pane.ask('1')).rejects.toMatchObject({ code: 'PANE_GONE' });
  });
});

test('a debugger', async () => {
  const pane = await started(['python3', '-c', 'x = 41; breakpoint(); pass']);
  expect((await pane.ask('p x + 1')).reply).toBe('42');
  expect((await pane.ask('p "(Pdb)"')).reply).toBe("'(Pdb)'");
});

test.each([['bash', '--norc'], ['dash']])('a shell: %s', async (...command) => {
  const pane = await started(command);
  expect(await pane.ask('echo one; echo two')).toMatchObject({ state: 'idle', reply: 'one\ntwo' });
  expect((await pane.ask('seq 100')).reply).toBe(numbered(100));
  expect((await pane.ask('echo a\necho b')).reply).toBe('a\nb');
});

test('a reply that goes to a pager is marked as cut', async () => {
  const pane = await started(['bash', '--norc']);
  expect(await pane.ask('seq 100 | less')).toMatchObject({ reply: numbered(23), truncated: true });
});

test('a message is not typed into a pager', async () => {
  const pane = await started('seq 100 | less');
  await expect(pane.ask('quit now')).rejects.toMatchObject({ code: 'PANE_BUSY' });
});

describe('a menu', () => {
  const boxed = (program) =>
    `x=$(${program} --menu 'Which fruit?' 12 40 4 Apple '' Pear '' 'Pear tart' '' Plum '' 3>&1 1>&2 2>&3); echo "got $x"; read x`;
  test.each([
    ['inquirer', [process.execPath, fixture('turns/menu.mjs'), 'inquirer']],
    ["inquirer's numbered list", [process.execPath, fixture('turns/menu.mjs'), 'rawlist']],
    ['clack', [process.execPath, fixture('turns/menu.mjs'), 'clack']],
    ['whiptail', boxed('whiptail')],
    ['dialog', boxed('dialog --keep-tite')],
    [
      'select',
      ['bash', '-c', 'select x in Apple Pear "Pear tart" Plum; do break; done; echo "got $x"; read x'],
    ],
  ])('of %s', async (_, command) => {
    const pane = await started(command);
    for (const wrong of ['Cherry', 'P', /^Pear/]) {
      await expect(pane.choose(wrong)).rejects.toMatchObject({
        code: 'NOT_FOUND',
        message: expect.stringContaining('"Apple", "Pear", "Pear tart", "Plum"'),
      });
    }
    await expect(pane.ask('hello')).rejects.toMatchObject({ code: 'PANE_BUSY' });
    expect(await pane.choose('pear t')).toMatchObject({ reply: 'got Pear tart', truncated: false });
  });

  test('that takes a single key gets no Enter, which would answer the next question', async () => {
    const script = 'read -n 1 -p "Go on? [y/N] " a; sleep 2; echo; echo "got $a"; read -p "Sure? [Y/n] " b';
    const pane = await started(['bash', '-c', script]);
    expect(await pane.choose('yes')).toMatchObject({ state: 'waiting', reply: 'got y' });
  });

  test('that dialog leaves on the screen is no part of the reply', async () => {
    const pane = await started(`dialog --menu Fruit 12 40 4 1 Apple 2 Pear 2>/dev/null; echo "status $?"`);
    expect((await pane.choose('Pear')).reply).toBe('status 0');
  });

  test.each(['whiptail', 'dialog --keep-tite'])('of buttons in %s leads to the next one', async (program) => {
    const ask = (question) => `${program} --yesno '${question}' 8 40; echo "status $?"`;
    const pane = await started(`${ask('Format the disk?')}; ${ask('Sure?')}`);
    expect(await pane.choose('no')).toMatchObject({ state: 'waiting', prompt: 'Sure?', reply: 'status 1' });
    expect(await pane.choose(/^Y/)).toMatchObject({ state: 'exited', reply: 'status 0' });
  });
});
